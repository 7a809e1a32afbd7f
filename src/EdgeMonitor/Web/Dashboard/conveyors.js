"use strict";

/**
 * @typedef {{name: string, from: string, to: string, state: string, head: boolean, in_use: boolean, running: boolean, waiting: number, usual_s: ?number, items: number, outliers: number, importance: number}} Segment
 * @typedef {{name: string, plant: string, stopped: boolean, segments: Segment[]}} Conveyor
 * @typedef {{start: number, seconds: number, items: number, head: string, segments: string[], isOver: boolean}} Blockage
 */

/** Leads from each belt to its ranked segments, their blockages and the performance spectrum. */
class ConveyorView {
  spectrum = new Spectrum($("spectrum"), (time) => time + gatewayClock.offset, () => {});

  /** @type {{conveyor: string, segment: string} | null} */
  #picked = null;
  /** @type {Blockage | null} */
  #blockage = null;
  #isLive = true;
  #onPicked;

  /** @param {() => void} onPicked */
  constructor(onPicked) {
    this.#onPicked = onPicked;
    this.spectrum.show(0, 15 * 60000);
    $("spectrum").addEventListener("pointerdown", () => this.#setLive(false));
    $("zoom-in").onclick = () => this.spectrum.zoom(0.5, this.#isLive ? 1 : 0.5);
    $("zoom-out").onclick = () => this.spectrum.zoom(2, this.#isLive ? 1 : 0.5);
    $("live").onclick = () => this.#pick(this.#picked);
  }

  /** @param {Conveyor[]} conveyors @param {GatewayEvent[]} events */
  async show(conveyors, events) {
    $("conveyors-section").hidden = conveyors.length === 0;
    const ranked = conveyors.flatMap((conveyor) => conveyor.segments.map((segment) => ({ ...segment, conveyor })))
      .sort((a, b) => (b.state === "blocked") - (a.state === "blocked") || b.importance - a.importance);
    const chosen = ranked.find((one) => one.name === this.#picked?.segment && one.conveyor.name === this.#picked.conveyor) ?? ranked[0];
    if (!chosen) return;
    const blockages = ConveyorView.#blockagesIn(events);
    const isChosen = (conveyor, segment) => conveyor === chosen.conveyor && segment.name === chosen.name;
    this.#showPlants(conveyors, isChosen);

    ConveyorView.#fill($("segments"), ["Segment", "Usual", "Items", "Outliers", "Importance", "Last day"], [1, 5], ranked.map((one) => ({
      cells: [one.name, one.usual_s === null ? "–" : durationText(one.usual_s), one.items, one.outliers, Math.round(one.importance),
        events.findLast((event) => event.type.includes(".day.") && (event.data.raw_subject ?? event.subject) === one.name)?.data.behaviour ?? "–"],
      isCurrent: one === chosen,
      target: { conveyor: one.conveyor.name, segment: one.name },
    })), (target) => this.#pick(target));

    const own = blockages.filter((blockage) => blockage.segments.includes(chosen.name)).reverse();
    $("blockages-title").textContent = `${own.length === 0 ? "No recent blockages" : "Blockages"} on ${chosen.name}`;
    ConveyorView.#fill($("blockages"), own.length === 0 ? [] : ["Start", "Lasted", "Items", "Head of the queue"], [], own.map((blockage) => ({
      cells: [timeText(blockage.start), blockage.isOver ? durationText(blockage.seconds) : "still blocked", blockage.items, blockage.head],
      isCurrent: blockage.start === this.#blockage?.start,
      target: { conveyor: chosen.conveyor.name, segment: chosen.name, blockage },
    })), (target) => this.#pick(target, target.blockage));
    await this.#showSpectrum(chosen);
  }

  /** @param {GatewayEvent[]} events @returns {Blockage[]} */
  static #blockagesIn(events) {
    const byStart = new Map();
    for (const { type, subject, data } of events.filter((event) => event.type.includes(".blockage.") && !event.data.action && event.data.since)) {
      const isOver = type.endsWith(".cleared");
      const earlier = type.endsWith(".raised") ? undefined : [...byStart.values()].findLast((one) => one.subject === subject && !one.isOver);
      const start = earlier?.start ?? Date.parse(data.since);
      byStart.set(`${subject} ${start}`, { subject, start, seconds: data.duration_s, items: data.items, head: data.head ?? subject, segments: data.segments ?? [subject], isOver });
    }
    return [...byStart.values()];
  }

  /** @param {HTMLElement} table @param {string[]} headers @param {number[]} wide Columns that a phone leaves out. */
  static #fill(table, headers, wide, rows, onPick) {
    const cells = (tag, texts) => texts.map((text, index) => element(tag, { className: wide.includes(index) ? "wide" : "" }, `${text}`));
    showAll(table.tHead ?? table.createTHead(), [headers], (texts) => element("tr", {}, ...cells("th", texts)));
    showAll(table.tBodies[0] ?? table.createTBody(), rows, ({ cells: texts, isCurrent, target }) =>
      element("tr", { tabIndex: 0, ariaCurrent: `${isCurrent}`, onclick: () => onPick(target), onkeydown: (event) => event.key === "Enter" && onPick(target) }, ...cells("td", texts)));
  }

  /** Conveyors that are joined share one graph. Ways that only missed reads make are left out of it. */
  #showPlants(conveyors, isChosen) {
    const plants = [...new Set(conveyors.map((conveyor) => conveyor.plant))].map((plant) => {
      const joined = conveyors.filter((conveyor) => conveyor.plant === plant);
      const all = joined.flatMap((conveyor) => conveyor.segments.map((one) => ({ ...one, conveyor: conveyor.name, isCurrent: isChosen(conveyor, one) })));
      const used = all.filter((one) => one.in_use || one.state === "blocked");
      const segments = (used.length > 0 ? used : all).map(({ usual_s, items, outliers, importance, ...drawn }) => drawn);
      return { name: joined.map((conveyor) => conveyor.name).join(" + "), isStopped: joined[0].stopped, segments };
    });
    const scrolls = new Map([...$("belts").querySelectorAll(".belt")].map((belt) => [belt.ariaLabel, belt.scrollLeft]));
    showAll($("belts"), plants, ({ name, isStopped, segments }) => {
      const jams = segments.filter((one) => one.head).map((one) => one.name);
      const floor = new PlantGraph(segments).draw(isStopped, (one) => this.#pick({ conveyor: one.conveyor, segment: one.name }));
      const verdict = jams.length > 0 ? `jam on ${jams.join(", ")}` : isStopped && "stopped";
      return element("div", { className: "card" },
        element("div", { className: "bar" }, element("h3", {}, name), verdict && element("span", { className: "pill critical" }, verdict)),
        element("div", { className: "belt", role: "group", ariaLabel: name }, floor));
    });
    for (const belt of $("belts").querySelectorAll(".belt")) belt.scrollLeft = scrolls.get(belt.ariaLabel) ?? 0;
  }

  /** Shows the chosen segment between its neighbours, so that a queue can be seen to back up. */
  async #showSpectrum(chosen) {
    const busiest = (fits) => chosen.conveyor.segments.filter((one) => one.name !== chosen.name && fits(one)).sort((a, b) => b.items - a.items)[0];
    const before = busiest((one) => one.to === chosen.from);
    const names = [before, chosen, busiest((one) => one.from === chosen.to && one !== before)].filter(Boolean).map((one) => ["segment", one.name]);
    const lanes = await ask("passages", [["conveyor", chosen.conveyor.name], ...names]);
    this.spectrum.lanes = lanes.map((lane) => ({ ...lane, longest: lane.durations.reduce((a, b) => Math.max(a, b), 0) }));
    const [blockage, lane] = [this.#blockage, this.spectrum.lanes.find((one) => one.name === chosen.name)];
    this.spectrum.highlight = blockage && { lane, start: blockage.start, end: blockage.isOver ? blockage.start + blockage.seconds * 1000 : gatewayClock.now };
    const isForgotten = blockage && !(lane.starts[0] <= this.spectrum.highlight.end);
    $("spectrum-title").textContent = `Performance spectrum: ${chosen.name}${blockage ? `, blockage of ${timeText(blockage.start)}` : ""}${isForgotten ? " (its passages are no longer held)" : ""}`;
    if (this.#isLive) this.spectrum.show(gatewayClock.now - (this.spectrum.to - this.spectrum.from), gatewayClock.now);
    this.spectrum.redraw();
  }

  /** @param {{conveyor: string, segment: string} | null} target @param {Blockage | null} blockage */
  #pick(target, blockage = null) {
    [this.#picked, this.#blockage] = [target, blockage];
    this.#setLive(blockage === null);
    if (blockage) {
      const length = Math.max(10000, blockage.isOver ? blockage.seconds * 1000 : gatewayClock.now - blockage.start);
      this.spectrum.show(blockage.start - length / 2, blockage.start + 1.5 * length);
      $("spectrum").scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
    this.#onPicked();
  }

  #setLive(isLive) {
    this.#isLive = isLive;
    $("live").ariaPressed = `${isLive}`;
  }
}
