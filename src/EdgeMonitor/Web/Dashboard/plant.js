"use strict";

/** Draws a plant as a graph: eyes and locations from left to right, and a button on each segment. */
class PlantGraph {
  static #tones = { clear: "good", learning: "info", stopped: "info", queueing: "warning", blocked: "critical", jam: "critical" };
  static #rowPixels = 52;
  static #buttonPixels = 104;
  static #letterPixels = 7.5;

  /** @type {Map<string, {column: number, row: number}>} */
  #places = new Map();
  /** @type {Map<Segment, number>} The row in which each segment's button lies. */
  #rows = new Map();
  /** The segments that close a loop. */
  #returns = new Set();
  #segments;
  #namePixels;

  /** @param {Segment[]} segments */
  constructor(segments) {
    this.#segments = segments.toSorted((a, b) => a.to.localeCompare(b.to, "en", { numeric: true }));
    const names = [...new Set(segments.flatMap((one) => [one.from, one.to]))];
    this.#namePixels = 14 + PlantGraph.#letterPixels * Math.max(...names.map((name) => name.length));
    const starts = names.filter((name) => !segments.some((one) => one.to === name));
    this.#assignColumns([...starts, ...names]);
    this.#assignRows([...starts, ...names]);
  }

  /** @param {Segment} segment @param {boolean} isStopped The whole plant stands. */
  static wordFor(segment, isStopped) {
    if (segment.head) return "jam";
    if (segment.state !== "blocked" && (isStopped || !segment.running)) return "stopped";
    return segment.state;
  }

  /** @param {boolean} isStopped @param {(segment: Segment) => void} onPick */
  draw(isStopped, onPick) {
    const lines = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    const floor = element("div", { className: "floor" }, lines);
    floor.style.width = `${Math.max(...[...this.#places.keys()].map((name) => this.#centreOf(name).x)) + this.#namePixels / 2}px`;
    floor.style.height = `${(Math.max(...this.#rows.values()) + 1) * PlantGraph.#rowPixels}px`;
    for (const segment of this.#segments) {
      const word = PlantGraph.wordFor(segment, isStopped);
      const className = `${PlantGraph.#tones[word]} ${word}`;
      const middle = this.#middleOf(segment);
      lines.append(this.#pathOf(segment, middle, className));
      const text = segment.waiting > 0 ? `${word} (${segment.waiting})` : word;
      const properties = { className, title: segment.name, ariaLabel: `${segment.name}: ${text}`, ariaCurrent: `${segment.isCurrent}`, onclick: () => onPick(segment) };
      floor.append(PlantGraph.#put(element("button", properties, this.#returns.has(segment) ? `‹ ${text}` : `${text} ›`), middle));
    }
    for (const name of this.#places.keys()) floor.append(PlantGraph.#put(element("span", {}, name), this.#centreOf(name)));
    return floor;
  }

  static #put(node, { x, y }) {
    node.style.left = `${x}px`;
    node.style.top = `${y}px`;
    return node;
  }

  #from(name) {
    return this.#segments.filter((one) => one.from === name);
  }

  /** A place lies one column beyond the furthest that leads to it, leaving out the ways back. */
  #assignColumns(names) {
    const open = new Set();
    const finished = [];
    const visit = (name) => {
      if (this.#places.has(name)) return;
      this.#places.set(name, { column: 0, row: -1 });
      open.add(name);
      for (const segment of this.#from(name)) {
        if (open.has(segment.to)) this.#returns.add(segment);
        visit(segment.to);
      }
      open.delete(name);
      finished.push(name);
    };
    names.forEach(visit);
    for (const name of finished.reverse()) {
      for (const segment of this.#from(name).filter((one) => !this.#returns.has(one))) {
        const next = this.#places.get(segment.to);
        next.column = Math.max(next.column, this.#places.get(name).column + 1);
      }
    }
  }

  /** The first way on from a place stays in its row, and each other gets a row of its own. */
  #assignRows(names) {
    let rows = 0;
    const visit = (name, row) => {
      this.#places.get(name).row = row;
      const onward = this.#from(name).toSorted((a, b) => this.#returns.has(a) - this.#returns.has(b));
      onward.forEach((segment, index) => {
        const next = this.#places.get(segment.to);
        const isStraight = index === 0 && !this.#returns.has(segment);
        this.#rows.set(segment, isStraight ? row : rows++);
        if (next.row < 0) visit(segment.to, this.#rows.get(segment));
      });
    };
    for (const name of names) if (this.#places.get(name).row < 0) visit(name, rows++);
  }

  #centreOf(name) {
    const { column, row } = this.#places.get(name);
    return { x: column * this.#columnPixels + this.#namePixels / 2, y: (row + 0.5) * PlantGraph.#rowPixels };
  }

  get #columnPixels() {
    return this.#namePixels + PlantGraph.#buttonPixels + 20;
  }

  #middleOf(segment) {
    const left = Math.min(this.#centreOf(segment.from).x, this.#centreOf(segment.to).x);
    return { x: left + this.#columnPixels / 2, y: (this.#rows.get(segment) + 0.5) * PlantGraph.#rowPixels };
  }

  #pathOf(segment, middle, className) {
    const [from, to] = [this.#centreOf(segment.from), this.#centreOf(segment.to)];
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    path.setAttribute("d", `M${from.x} ${from.y}V${middle.y}H${middle.x}H${to.x}V${to.y}`);
    path.setAttribute("class", className);
    return path;
  }
}
