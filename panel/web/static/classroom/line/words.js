// What the pages about a line of desks share. A position is counted in stations, from 0 at the first.

import { t } from "../../texts.js";

/**
 * @typedef {[number, number]} Point milliseconds, and a position
 * @typedef {{place: number, arrives: number | null, departs: number | null, track: string}} Call
 * @typedef {{name: string, direction: number, points: Point[], calls: Call[]}} Planned
 * @typedef {{number: number, name: string}} Student
 * @typedef {{train: string, direction: number, stage: string, is_offer: boolean}} Run
 * @typedef {{is_by_telephone: boolean, block: string | null, consent: number, runs: Run[]}} Track
 * @typedef {{name: string, at: number, direction: number, is_moving: boolean}} Train
 * @typedef {{student: Student | null, waiting: Student | null, has_failed: boolean}} Station
 * @typedef {{number: number, title: number, names: string[], began: number | null, is_over: boolean}} Summary
 * @typedef {Summary & {
 *   phase: string, workings: string[], clock: number, minutes: number, now: number, edges: number[],
 *   planned: Planned[], runs: Record<string, Point[]>, worked_by: string[][],
 *   speed?: number, trains?: Train[], stations?: Station[], stretches?: Track[][],
 * }} Line the last four only while it runs
 */

export const MINUTE = 60_000;

/** @type {Record<string, string>} */
export const WORKINGS = { telephone: t("By telephone"), rpb: "RPB", ah83: "AH-83", ah88: "AH-88A" };

/** @param {number} minute since midnight */
export function clock(minute) {
  return `${Math.floor(minute / 60) % 24}:${String(Math.floor(minute % 60)).padStart(2, "0")}`;
}

/** @param {Summary} line */
export function lineTitle({ title, names }) {
  return t("Line {number}: {first} – {last}", { number: title, first: names[1], last: names.at(-2) });
}

/** @param {number} direction */
export const arrow = (direction) => (direction > 0 ? "→" : "←");
