"use strict";

/**
 * @typedef {{name: string, zone: ?string, unit: ?string, value: ?number, age_s: ?number, alarm: boolean, absent: boolean, note: ?string,
 *   low_limit: ?number, high_limit: ?number, usual_low: ?number, usual_high: ?number, envelope_low: ?number, envelope_high: ?number}} Sensor
 * @typedef {{type: string, subject: string, time: string, sequence: string, data: Record<string, any>}} GatewayEvent
 */

/** One sensor's card: its value, and a chart with its limits, what it has learned, its defrosts and its outliers. */
class SensorCard {
  /** @type {[number, number][]} Unix milliseconds and °C. */
  points = [];
  /** The time up to which the points are complete. */
  loadedUntil = 0;

  #value = element("b");
  #note = element("p", { className: "quiet" });
  #holder = element("div", { className: "plot" });
  #plot;
  /** @type {Sensor} */
  #sensor;
  /** @type {GatewayEvent[]} */
  #events = [];
  #from = 0;

  /** @param {Sensor} sensor */
  constructor(sensor) {
    this.#sensor = sensor;
    this.card = element("article", {}, element("div", { className: "bar" }, element("h3", {}, sensor.name), this.#value), this.#note, this.#holder);
    const axis = { stroke: () => colour("quiet"), grid: { stroke: () => colour("rule"), width: 1 }, ticks: { show: false }, font: "11px system-ui" };
    const label = (time, step) => new Date(time).toISOString().slice(...(step >= 86400000 ? [5, 10] : [11, 16]));
    this.#plot = new uPlot({
      width: 300, height: 170, padding: [6, 4, 0, 0], legend: { show: false }, cursor: { y: false, drag: { x: false } },
      scales: { x: { time: false, range: () => [this.#from, gatewayClock.now].map((time) => time + gatewayClock.offset) }, y: { range: (_, low, high) => this.#range(low, high) } },
      axes: [
        { ...axis, size: 24, space: 60, incrs: [5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880].map((minutes) => minutes * 60000), values: (_, ticks, __, ___, step) => ticks.map((time) => label(time, step)) },
        { ...axis, size: 38, space: 24 },
      ],
      series: [{}, { stroke: () => colour("accent"), width: 1.5, points: { size: 4 } }],
      hooks: { drawAxes: [() => this.#drawBehind()], draw: [() => this.#drawOutliers()], setCursor: [() => this.#showNote()] },
    }, [[], []], this.#holder);
    new ResizeObserver(() => this.#holder.clientWidth && this.#plot.setSize({ width: this.#holder.clientWidth, height: 170 })).observe(this.#holder);
  }

  /** @param {Sensor} sensor @param {GatewayEvent[]} events @param {number} from @param {number} step */
  show(sensor, events, from, step) {
    [this.#sensor, this.#from] = [sensor, from];
    this.#events = events.filter((event) => event.type.endsWith(".noted") && !event.data.action && (event.data.sensor ?? event.subject) === sensor.name);
    this.card.className = `card sensor ${sensor.absent ? "info" : sensor.alarm ? "critical" : ""}`;
    this.#value.textContent = sensor.value === null ? "–" : this.#valueText(sensor.value);
    this.points = this.points.filter(([time]) => time >= from);

    // The line breaks where the sensor was silent, since a gap is never filled in.
    const intervals = this.points.slice(1).map(([time], index) => time - this.points[index][0]).sort((a, b) => a - b);
    const gap = Math.max(120000, 3 * step, 4 * (intervals[intervals.length >> 1] ?? 0));
    const [times, values] = [[], []];
    for (const [time, celsius] of this.points) {
      const local = time + gatewayClock.offset;
      if (local - times.at(-1) > gap) times.push(local - 1), values.push(null);
      times.push(local), values.push(sensor.unit === "°F" ? celsius * 1.8 + 32 : celsius);
    }
    this.#plot.setData([times, values]);
    this.#showNote();
  }

  destroy() {
    this.#plot.destroy();
  }

  #valueText(value) {
    return this.#sensor.unit ? `${value.toFixed(1)} ${this.#sensor.unit}` : `${+value.toPrecision(5)}`;
  }

  #showNote() {
    const { zone, note, age_s: age } = this.#sensor;
    const [time, value] = this.#plot?.data.map((column) => column[this.#plot.cursor.idx]) ?? [];
    this.#note.textContent = typeof value === "number" ? `${this.#valueText(value)} at ${timeText(time - gatewayClock.offset)}`
      : [zone, note, age === null ? "no reading yet" : age < 60 ? null : `read ${durationText(age)} ago`].filter(Boolean).join(" · ");
  }

  #range(low, high) {
    const levels = [low, high, this.#sensor.low_limit, this.#sensor.high_limit].filter((level) => level !== null);
    const [least, most] = levels.length > 0 ? [Math.min(...levels), Math.max(...levels)] : [0, 1];
    const margin = (most - least) * 0.1 || 0.5;
    return [least - margin, most + margin];
  }

  /** @param {(pen: CanvasRenderingContext2D, x: (time: number) => number, y: (value: number) => number) => void} draw */
  #inPlot(draw) {
    const { ctx: pen, bbox } = this.#plot;
    pen.save();
    pen.beginPath();
    pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    pen.clip();
    pen.lineWidth = 1.5 * devicePixelRatio;
    draw(pen, (time) => this.#plot.valToPos(time + gatewayClock.offset, "x", true), (value) => this.#plot.valToPos(value, "y", true));
    pen.restore();
  }

  #drawBehind() {
    const [sensor, { width, height }] = [this.#sensor, this.#plot.ctx.canvas];
    this.#inPlot((pen, x, y) => {
      pen.fillStyle = colour("usual");
      // A sensor can get used to a level beyond its limit, which must not look approved.
      const [low, high] = [Math.max(sensor.usual_low, sensor.low_limit ?? -Infinity), Math.min(sensor.usual_high, sensor.high_limit ?? Infinity)];
      if (sensor.usual_low !== null && low < high) pen.fillRect(0, y(high), width, y(low) - y(high));
      pen.fillStyle = colour("defrost");
      for (const { time, data } of this.#events.filter((event) => event.type.includes(".defrost."))) {
        const start = Date.parse(data.since ?? time);
        pen.fillRect(x(start), 0, Math.max(3, x(start + 1000 * (data.duration_s ?? data.usual_length_s ?? 0)) - x(start)), height);
      }
      for (const [tone, dashes, levels] of [["warning", [2, 3], [sensor.envelope_low, sensor.envelope_high]], ["critical", [6, 4], [sensor.low_limit, sensor.high_limit]]]) {
        pen.strokeStyle = colour(tone);
        pen.setLineDash(dashes.map((length) => length * devicePixelRatio));
        for (const level of levels.filter((one) => one !== null)) pen.stroke(new Path2D(`M0 ${y(level)}H${width}`));
      }
    });
  }

  #drawOutliers() {
    this.#inPlot((pen, x, y) => {
      pen.strokeStyle = colour("isolated");
      for (const { time, data } of this.#events.filter((event) => event.type.includes(".outlier."))) {
        pen.beginPath();
        pen.arc(x(Date.parse(data.since ?? time)), y(data.value), 4 * devicePixelRatio, 0, 2 * Math.PI);
        pen.stroke();
      }
    });
  }
}

/** The cards of the sensors on show. After the first load, only what is new is fetched. */
class SensorGrid {
  static most = 12;
  static #steps = 360;

  /** @type {Map<string, SensorCard>} */
  #cards = new Map();
  #span = 0;

  /** @param {Sensor[]} sensors @param {number} total @param {GatewayEvent[]} events */
  async show(sensors, total, events) {
    const span = $("span").value * 3600000;
    const step = span / SensorGrid.#steps;
    const from = Math.max(0, Math.floor((gatewayClock.now - span) / step) * step);
    for (const [name, card] of this.#cards) {
      if (span === this.#span && card.loadedUntil <= gatewayClock.now && sensors.some((sensor) => sensor.name === name)) continue;
      card.destroy();
      this.#cards.delete(name);
    }
    this.#span = span;
    for (const sensor of sensors) if (!this.#cards.has(sensor.name)) this.#cards.set(sensor.name, new SensorCard(sensor));

    const since = Math.max(from, Math.min(gatewayClock.now, ...[...this.#cards.values()].map((card) => card.loadedUntil)));
    const readings = sensors.length === 0 ? {} : await ask("readings", [["from_ms", since], ["step_ms", step], ...sensors.map((sensor) => ["sensor", sensor.name])]);
    $("sensors-section").hidden = total === 0 && !$("search").value;
    $("search").hidden &&= total <= SensorGrid.most;
    $("more-sensors").textContent = total > sensors.length ? `Showing ${sensors.length} of ${total}, those in alarm first.` : "";
    place($("sensors"), sensors.map((sensor) => this.#cards.get(sensor.name).card));
    for (const sensor of sensors) {
      const card = this.#cards.get(sensor.name);
      card.points = card.points.filter(([time]) => time < since).concat(readings[sensor.name]);
      card.loadedUntil = (Math.floor(gatewayClock.now / step) - 1) * step;
      card.show(sensor, events, from, step);
    }
  }
}
