// A student's own part of a line: the two neighbours, and the station's timetable.

import { html } from "../../dom.js";
import { t } from "../../texts.js";
import { inLanguage } from "../requests.js";
import { WORKINGS } from "./words.js";

/**
 * @typedef {{station: string, student: string | null, working: string}} Neighbour
 * @typedef {Record<"train" | "from" | "to" | "arrives" | "departs" | "track", string | null>} Row
 */

/** @param {{station: string, neighbours: Neighbour[], timetable: Row[]}} line */
export function ownTimetable({ station, neighbours, timetable }) {
  const [left, right] = neighbours.map((each) =>
    html(
      "div",
      {},
      html("b", {}, each.station),
      html("span", {}, each.student ?? t("Simulated neighbour")),
      html("small", {}, WORKINGS[each.working]),
    ),
  );
  const headings = [t("Train"), t("From"), t("Arrival"), t("Departure"), t("Track"), t("To")];
  const row = (/** @type {Row} */ { train, from, to, arrives, departs, track }) => {
    const arrival = arrives === departs ? t("passes") : arrives;
    const cells = [html("b", {}, train), from ?? t("starts here"), arrival, departs, track, to ?? t("ends here")];
    return html("tr", {}, cells.map((cell) => html("td", {}, cell)));
  };
  return [
    html("div", { class: "neighbours" }, left, html("strong", {}, `← ${station} →`), right),
    html(
      "table",
      { class: "own-timetable", "aria-label": t("Timetable") },
      html("thead", {}, html("tr", {}, headings.map((text) => html("th", {}, text)))),
      html("tbody", {}, timetable.map(row)),
    ),
  ];
}

/** @param {number} number */
export function graphLink(number) {
  return html("a", { class: "action", href: inLanguage(`/lines/${number}/`), target: "_blank" }, t("Graph"));
}
