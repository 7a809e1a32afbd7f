"use strict";

/** @typedef {{zone: string, reference: ?string, named: ?boolean, unit: ?string, pre_cooled: ?boolean, in_service: boolean, text: string}} Compartment */
/** @typedef {{reference: string, start: string, end: ?string, load: string, by: ?string}} Trip */

/** Starting and ending trips, and the latest ones with their tickets. */
class TripPanel {
  static #mostShown = 3;

  #onActed;
  #listedFor = "";

  /** @param {() => void} onActed */
  constructor(onActed) {
    this.#onActed = onActed;
    $("trip-start").addEventListener("click", () => this.#start());
  }

  /** @param {Compartment[]} compartments @param {string[]} loads @param {GatewayEvent[]} events */
  async show(compartments, loads, events) {
    $("trips-section").hidden = compartments.length === 0;
    if (compartments.length === 0) return;
    showAll($("compartments"), compartments, (compartment) => this.#row(compartment));
    this.#showForm(compartments, loads);

    // The list is read from the store, so it is fetched only when a trip has changed.
    const latest = `${events.findLast((event) => event.type.includes(".trip."))?.id}`;
    if (latest === this.#listedFor) return;
    // A store that cannot be read is shown under Health, and must not keep the rest of the page from updating.
    const trips = await ask("trips").catch(() => null);
    if (!trips) return;
    this.#listedFor = latest;
    showAll($("trips"), trips.slice(0, TripPanel.#mostShown), (trip) => this.#card(trip));
    showAll($("older-trips"), trips.slice(TripPanel.#mostShown), (trip) => this.#card(trip));
    $("older-trips-box").hidden = trips.length <= TripPanel.#mostShown;
  }

  /** @param {Compartment[]} compartments @param {string[]} loads */
  #showForm(compartments, loads) {
    const open = compartments.filter((compartment) => !compartment.named);
    const option = ([value, text]) => element("option", { value }, text);
    const everyZone = open.length === compartments.length ? [["", "All zones"]] : [];
    $("trip-form").hidden = open.length === 0;
    $("trip-zone").hidden = compartments.length === 1;
    showAll($("trip-zone"), [...everyZone, ...open.map(({ zone }) => [zone, zone])], option);
    showAll($("trip-load"), [["", "Load…"], ...loads.map((load) => [load, load])], option);
    $("trip-set-point").placeholder = `Set point ${compartments[0].unit ?? ""}`;
    $("trip-start").textContent = open.every((compartment) => compartment.reference) ? "Name this trip" : "Start trip";
  }

  /** @param {Compartment} compartment */
  #row({ zone, reference, pre_cooled: isPreCooled, in_service: isInService, text }) {
    const stop = () => confirm(`End trip ${reference} in ${zone}?`) && this.#act({ action: "stop_trip", zone });
    return element("div", { className: `trip ${reference || (isPreCooled && !isInService) ? "good" : "info"}` },
      element("p", {}, element("span", { className: "pill" }, zone), ` ${text}`),
      Boolean(reference) && element("button", { onclick: stop }, "End trip"));
  }

  /** @param {Trip} trip */
  #card({ reference, start, end, load }) {
    const query = new URLSearchParams({ trip: reference, before_ms: new Date(start).getTime() + 1 });
    const link = (path, text, className) => element("a", { href: `api/${path}?${query}`, className }, text);
    const when = end ? `${timeText(start)} to ${timeText(end)}` : `since ${timeText(start)}`;
    return element("article", { className: "card trip" },
      element("div", {}, element("h3", {}, reference), element("p", { className: "quiet" }, [when, load].filter(Boolean).join(", "))),
      element("span", { className: "controls" }, link("ticket", "Ticket", "button main"), link("report", "Report", "button")));
  }

  async #start() {
    const written = $("trip-set-point").value.trim().replace(",", ".").replace("−", "-");
    const isDone = await this.#act({
      action: "start_trip",
      zone: $("trip-zone").value || null,
      reference: $("trip-reference").value,
      load: $("trip-load").value,
      // What is no number is sent as it is, for the gateway to refuse.
      set_point: Number.isFinite(Number(written)) ? (written ? Number(written) : null) : written,
    });
    if (isDone) for (const id of ["trip-reference", "trip-load", "trip-set-point"]) $(id).value = "";
  }

  /** @param {object} command @returns {Promise<boolean>} Whether it was carried out. */
  async #act(command) {
    const refusal = await ask("commands", [], { ...command, by: $("operator").value }).then(() => "", (error) => `That did not work: ${error.message}`);
    $("trip-refusal").textContent = refusal;
    $("trip-refusal").hidden = !refusal;
    this.#onActed();
    return !refusal;
  }
}
