// The entries of a timeline: what a new one is like, how it reads, and whether a station has it.

import { t } from "../../texts.js";

/**
 * Times are in seconds. The server's side of these is in panel/exercises/editing/.
 * @typedef {{at: number, spread: number}} Timed
 * @typedef {Timed & {
 *   type: "train", name: string, where: string, place: string, kind: string,
 *   track: string, to: string, dwell: number, radio: string, driver: string,
 *   late?: number, tail?: string, announced?: string,
 * }} Train
 * @typedef {Timed & {type: "incident", steps: string[]}} Incident
 * @typedef {Timed & {type: "call", caller: string, says: string}} Call
 * @typedef {Train | Incident | Call} Entry
 * @typedef {{
 *   title: string, briefing: string, level: number, limit: number,
 *   repair_time: number | null, name_signs: boolean, work_lines?: boolean, entries: Entry[],
 * }} Timeline
 * @typedef {{track: string, to: string}} Way
 * @typedef {{where: string, place: string, section: string, is_watched: boolean, ways: Way[]}} Origin
 * @typedef {{
 *   origins: Origin[],
 *   lines: Record<string, string>,
 *   worked: string[],
 *   incidents: {group: string, label: string, steps: string[], is_usual: boolean}[],
 *   callers: string[],
 * }} Choices
 */

/** @type {Record<string, string>} */
export const NAME_PREFIXES = { passenger: "Os", railcar: "Os", freight: "Pn", shunter: "Lv" };
const FIRST_NUMBER = 7841;

/** @returns {Timeline} */
export function emptyTimeline() {
  return { title: "", briefing: "", level: 1, limit: 900, repair_time: 180, name_signs: false, entries: [] };
}

/**
 * It runs through, and comes from another side than the train before it.
 * @param {Entry[]} entries
 * @param {Choices} choices
 * @returns {Train}
 */
export function newTrain(entries, choices) {
  const arrivals = choices.origins.filter((origin) => origin.where === "from");
  const origins = arrivals.length ? arrivals : choices.origins;
  const count = entries.filter((entry) => entry.type === "train" && entry.where === "from").length;
  const origin = origins[count % origins.length];
  return {
    ...trainFrom(origin, entries),
    ...usualWay(origin, entries),
    at: nextTime(entries, 120),
    spread: 30,
  };
}

/**
 * A train that starts against its signal, which happens whatever the student has set.
 * @param {Entry[]} entries
 * @param {Choices} choices
 * @returns {Train}
 */
export function newOverrun(entries, choices) {
  const watched = overrunOrigins(choices);
  const taken = entries.flatMap((entry) => (entry.type === "train" ? [entry.track, entry.place] : []));
  const inStation = watched.filter((origin) => !(origin.section in choices.lines));
  const origins = inStation.length ? inStation : watched;
  const origin = origins.find(({ section, place }) => !taken.includes(section) && !taken.includes(place));
  const train = trainFrom(origin ?? origins[0], entries);
  return { ...train, driver: "start", dwell: 15, at: nextTime(entries, 240), spread: 30 };
}

/** @param {Choices} choices */
export function overrunOrigins(choices) {
  return choices.origins.filter((origin) => origin.where === "at" && origin.is_watched);
}

/**
 * @param {Entry[]} entries
 * @param {Choices} choices
 * @returns {Incident}
 */
export function newIncident(entries, choices) {
  const staged = entries.flatMap((entry) => (entry.type === "incident" ? [entry.steps.join()] : []));
  const fresh = choices.incidents.filter((each) => !staged.includes(each.steps.join()));
  const { steps } = fresh.find((each) => each.is_usual) ?? fresh[0] ?? choices.incidents[0];
  return { type: "incident", steps, at: nextTime(entries, 90), spread: 30 };
}

/**
 * @param {Entry[]} entries
 * @param {Choices} choices
 * @returns {Call}
 */
export function newCall(entries, choices) {
  return { type: "call", caller: choices.callers[0], says: "", at: nextTime(entries, 30), spread: 0 };
}

/**
 * Through the station if it can, and on a track where no other train stays.
 * @param {Origin} origin
 * @param {Entry[]} entries
 * @returns {Way}
 */
export function usualWay(origin, entries) {
  const held = entries.flatMap((entry) => (entry.type === "train" && !entry.to ? [entry.track] : []));
  const free = origin.ways.filter((way) => !way.track || !held.includes(way.track));
  return free.find((way) => way.to) ?? free[0] ?? origin.ways[0] ?? { track: "", to: "" };
}

/**
 * @param {Origin} origin
 * @param {Entry[]} entries
 * @returns {Train}
 */
function trainFrom({ where, place }, entries) {
  const numbers = entries.map((entry) => (entry.type === "train" ? entry.name.replace(/^\D+/, "") : ""));
  let number = FIRST_NUMBER;
  while (numbers.includes(String(number))) number += 1;
  const usual = { kind: "passenger", track: "", to: "", dwell: 0, radio: "fitted", driver: "obey" };
  return { type: "train", name: `Os${number}`, where, place, at: 0, spread: 0, ...usual };
}

/**
 * @param {Entry[]} entries
 * @param {number} gap
 */
function nextTime(entries, gap) {
  return entries.length ? Math.max(...entries.map((entry) => entry.at)) + gap : 30;
}

/**
 * @param {Train} train
 * @param {Choices} choices
 */
export function originOf(train, choices) {
  return choices.origins.find(({ where, place }) => where === train.where && place === train.place);
}

/**
 * @param {Incident} incident
 * @param {Choices} choices
 */
export function choiceOf(incident, choices) {
  return choices.incidents.find(({ steps }) => steps.join("\n") === incident.steps.join("\n"));
}

/**
 * Whether the station's lists hold it.
 * @param {Entry} entry
 * @param {Choices} choices
 */
export function fits(entry, choices) {
  if (entry.type !== "train") return entry.type === "call" || Boolean(choiceOf(entry, choices));
  const ways = originOf(entry, choices)?.ways;
  if (!ways) return false;
  const isIts = (/** @type {Way} */ { track, to }) =>
    (!entry.track || track === entry.track) && (!entry.to || to === entry.to);
  return !(entry.track || entry.to) || ways.some(isIts);
}

/**
 * With the line's own name only where two lead to the same neighbour.
 * @param {string} line
 * @param {Choices} choices
 */
export function lineName(line, { lines }) {
  const isAlone = Object.values(lines).filter((neighbour) => neighbour === lines[line]).length === 1;
  return isAlone ? lines[line] : `${lines[line]} (${line})`;
}

/**
 * A heading, and a line under it.
 * @param {Entry} entry
 * @param {Choices} choices
 * @returns {[string, string]}
 */
export function summary(entry, choices) {
  if (entry.type === "call") return [t("Call: {caller}", { caller: entry.caller }), entry.says];
  if (!fits(entry, choices)) {
    const heading = entry.type === "train" ? entry.name : t("Incident");
    return [heading, t("It does not fit this station. Choose again.")];
  }
  if (entry.type === "incident") return [choiceOf(entry, choices)?.label ?? "", ""];
  const from =
    entry.where === "from" ? lineName(entry.place, choices) : t("signal {name}", { name: entry.place });
  const way = [from, entry.track, entry.to && lineName(entry.to, choices)].filter(Boolean).join(" → ");
  return [entry.driver === "obey" ? entry.name : t("{train} overruns a signal", { train: entry.name }), way];
}
