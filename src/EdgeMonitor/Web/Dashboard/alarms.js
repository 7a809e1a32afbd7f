"use strict";

/** @typedef {{kind: string, subject: string, severity: string, state: string, active: boolean, raised: string, shelved_for_s: ?number, message: string}} Alarm */

/** The list of alarms, with acknowledging and shelving. */
class AlarmList {
  static #mostShown = 100;
  static #shelvings = { "30m": "30 minutes", "2h": "2 hours", "8h": "8 hours", "1d": "1 day" };

  #onActed;

  /** @param {() => void} onActed */
  constructor(onActed) {
    this.#onActed = onActed;
    $("operator").value = localStorage.getItem("operator") ?? "";
    $("operator").addEventListener("input", () => localStorage.setItem("operator", $("operator").value));
  }

  /** @param {Alarm[]} alarms */
  show(alarms) {
    const steady = alarms.map((alarm) => ({ ...alarm, shelved_for_s: alarm.shelved_for_s && Math.ceil(alarm.shelved_for_s / 60) * 60 }));
    const [active, ended] = [steady.filter((alarm) => alarm.active), steady.filter((alarm) => !alarm.active)];
    const rest = active.length - AlarmList.#mostShown;
    const notes = active.length === 0 ? ["No active alarms."] : rest > 0 ? [`And ${rest} more.`] : [];
    showAll($("alarms"), [...active.slice(0, AlarmList.#mostShown), ...notes], (item) =>
      typeof item === "string" ? element("p", { className: "card quiet" }, item) : this.#card(item));
    showAll($("ended"), ended.slice(0, AlarmList.#mostShown), (alarm) => this.#card(alarm));
    $("ended-box").hidden = ended.length === 0;
    $("ended-count").textContent = `${countText(ended.length, "alarm")} over, but shelved or not yet acknowledged`;

    const waiting = active.filter((alarm) => alarm.state === "unacknowledged");
    const tone = ["critical", "warning"].find((severity) => waiting.some((alarm) => alarm.severity === severity));
    $("verdict").className = `pill ${tone ?? (active.length > 0 ? "info" : "good")}`;
    $("verdict").textContent = active.length > 0 ? countText(active.length, "active alarm") : "All clear";
  }

  /** @param {Alarm} alarm */
  #card(alarm) {
    const act = (action, span) => this.#act({ action, for: span, subject: alarm.subject, kind: alarm.kind, by: $("operator").value.trim() });
    const isNew = alarm.state === "unacknowledged";
    const state = alarm.state === "shelved" ? `shelved for ${durationText(alarm.shelved_for_s)}` : alarm.active ? alarm.state : "over";
    const shelve = element("select", { ariaLabel: "Shelve", onchange: () => act("shelve", shelve.value).then(() => (shelve.value = "")) },
      element("option", { value: "" }, "Shelve…"),
      ...Object.entries(AlarmList.#shelvings).map(([value, text]) => element("option", { value }, text)));
    return element("article", { className: `card alarm ${alarm.severity} ${isNew ? "" : "handled"}` },
      element("div", {},
        element("span", { className: `pill ${isNew ? "" : "info"}` }, alarm.kind),
        element("h3", {}, alarm.subject),
        element("span", { className: "quiet state" }, `${alarm.severity}, raised ${timeText(alarm.raised)}, ${state}`),
        element("p", {}, alarm.message)),
      element("span", { className: "controls" },
        (isNew || alarm.state === "returned") && element("button", { className: isNew ? "main" : "", onclick: () => act("acknowledge") }, "Acknowledge"),
        alarm.state === "shelved" ? element("button", { onclick: () => act("unshelve") }, "Unshelve") : shelve));
  }

  /** @param {object} command */
  async #act(command) {
    $("refusal").textContent = await ask("commands", [], command).then(() => "", (error) => `That did not work: ${error.message}`);
    $("refusal").hidden = !$("refusal").textContent;
    this.#onActed();
  }
}
