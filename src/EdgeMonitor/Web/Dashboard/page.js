"use strict";

// What every part of the dashboard uses. Text from the gateway is only ever added as text nodes.

/** @param {string} id @returns {HTMLElement} */
const $ = (id) => document.getElementById(id);

/** The gateway's clock and zone, which the page follows instead of the browser's. */
const gatewayClock = { now: 0, offset: 0 };

/** @param {string} tag @param {Record<string, unknown>} properties @param {...(Node | string | null | false)} children */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

/**
 * Makes a parent's children match a list. A child is rebuilt only when its item has changed, so that a button is not
 * replaced under a finger.
 * @template T @param {HTMLElement} parent @param {T[]} items @param {(item: T) => HTMLElement} build
 */
function showAll(parent, items, build) {
  const kept = new Map([...parent.children].map((child) => [child.shows, child]));
  place(parent, items.map((item) => {
    const shows = JSON.stringify(item);
    return kept.get(shows) ?? Object.assign(build(item), { shows });
  }));
}

/** @param {HTMLElement} parent @param {HTMLElement[]} children */
function place(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null));
}

/** @param {string} path @param {[string, string | number][]} query @param {object} [command] Makes it a POST. */
async function ask(path, query = [], command = undefined) {
  const post = command && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(command) };
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, { ...post, signal: AbortSignal.timeout(15000) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** @param {number | string} time @returns {string} The time of day, with the date if it is not today. */
function timeText(time) {
  const local = (moment) => new Date(new Date(moment).getTime() + gatewayClock.offset).toISOString();
  const text = local(time);
  return text.slice(0, 10) === local(gatewayClock.now).slice(0, 10) ? text.slice(11, 19) : text.slice(5, 16).replace("T", " ");
}

/** @param {number} seconds */
function durationText(seconds) {
  if (seconds < 120) return `${+seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${+(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86400)} d`;
}

/** @param {number} count @param {string} noun */
const countText = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} name Of a colour in the style sheet. */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
