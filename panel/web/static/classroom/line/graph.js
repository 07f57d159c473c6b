// The time-distance graph (nákresný jízdní řád): time runs to the right, and the stations lie one under another.

import { html, svg, through } from "../../dom.js";
import { t } from "../../texts.js";
import { clock, MINUTE } from "./words.js";

/** @import {Line, Planned, Point} from "./words.js" */

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [1200, 130, 24, 26, 12];
const [LOWEST_ROW, HEIGHT] = [52, 330];

/** As in the railway's own graphs, goods trains are blue. @param {string} name */
const kindOf = (name) => (name.startsWith("Pn") ? "is-goods" : "is-passenger");

class Scale {
  /** @param {Line} line */
  constructor(line) {
    const [first, last] = line.edges;
    this.minutes = Math.ceil(Math.max(line.minutes, line.now / MINUTE) / 5) * 5;
    this.first = first;
    this.row = Math.max(LOWEST_ROW, HEIGHT / (last - first));
    this.bottom = this.y(last);
  }

  /** @param {number} time */
  x(time) {
    return LEFT + ((WIDTH - LEFT - RIGHT) * time) / (this.minutes * MINUTE);
  }

  /** @param {number} position */
  y(position) {
    return TOP + (position - this.first) * this.row;
  }

  /** @param {Point[]} points */
  path(points) {
    return through(points.map(([time, at]) => `${this.x(time).toFixed(1)} ${this.y(at).toFixed(1)}`));
  }
}

/** @param {Line} line */
export function graph(line) {
  const scale = new Scale(line);
  const present = new Map((line.trains ?? []).map((train) => [train.name, train.at]));
  const actual = Object.entries(line.runs).map(([name, points]) => {
    const at = present.get(name);
    const d = scale.path(at === undefined ? points : [...points, [line.now, at]]);
    return svg("path", { class: `actual ${kindOf(name)}`, d }, svg("title", {}, name));
  });
  const plans = line.planned.filter((train) => train.points.length > 1).map((train) => planned(train, line, scale));
  const now = !line.is_over && svg("path", { class: "now", d: `M${scale.x(line.now)} ${TOP}V${scale.bottom}` });
  const box = { viewBox: `0 0 ${WIDTH} ${scale.bottom + BOTTOM}`, role: "img", "aria-label": t("Time-distance graph") };
  const sample = (/** @type {string} */ kind, /** @type {string} */ label) =>
    html("span", {}, svg("svg", { viewBox: "0 0 30 6" }, svg("path", { class: kind, d: "M0 3H30" })), label);
  return html(
    "figure",
    { class: "graph" },
    svg("svg", box, grid(line, scale), actual, plans, now),
    html(
      "figcaption",
      {},
      sample("planned is-passenger", t("as planned")),
      sample("actual is-passenger", t("as it ran")),
      sample("actual is-goods", t("goods train")),
      html("span", {}, t("A small figure is the last digit of the planned minute.")),
    ),
  );
}

/**
 * @param {Line} line
 * @param {Scale} scale
 */
function grid(line, scale) {
  const minutes = Array.from({ length: scale.minutes + 1 }, (_, minute) => {
    const [x, isLabelled] = [scale.x(minute * MINUTE), minute % 5 === 0];
    return [
      svg("path", { class: isLabelled ? "rule" : "rule is-fine", d: `M${x} ${TOP}V${scale.bottom}` }),
      isLabelled && svg("text", { x, y: TOP - 8, "text-anchor": "middle" }, clock(line.clock + minute)),
    ];
  });
  const stations = line.names.map((name, index) => {
    const isOuter = index === 0 || index === line.names.length - 1;
    const y = scale.y(isOuter ? line.edges[Number(index > 0)] : index - 1);
    return [
      svg("path", { class: isOuter ? "rule" : "rule is-station", d: `M${LEFT} ${y}H${WIDTH - RIGHT}` }),
      svg("text", { class: isOuter ? "outer" : "station", x: LEFT - 10, y: y + 5, "text-anchor": "end" }, name),
    ];
  });
  return [minutes, stations];
}

/**
 * @param {Planned} train
 * @param {Line} line
 * @param {Scale} scale
 */
function planned({ name, direction, points, calls }, line, scale) {
  /** In the acute angle between the train's path and the station's line. */
  const digit = (/** @type {number | null} */ minute, /** @type {number} */ place, /** @type {number} */ side) =>
    minute !== null &&
    svg(
      "text",
      { class: "digit", x: scale.x(minute * MINUTE) + side * 13, y: scale.y(place) + 4 + side * direction * 7 },
      String((line.clock + minute) % 10),
    );
  const digits = calls.map(({ place, arrives, departs }) => [
    arrives !== departs && digit(arrives, place, -1),
    digit(departs, place, 1),
  ]);
  const legs = points.slice(1).map((end, index) => [points[index], end]);
  const longest = legs.toSorted((one, other) => span(other) - span(one))[0];
  const [[x1, y1], [x2, y2]] = longest.map(([time, at]) => [scale.x(time), scale.y(at)]);
  const angle = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
  const transform = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${angle})`;
  return svg(
    "g",
    { class: kindOf(name) },
    svg("path", { class: "planned", d: scale.path(points) }),
    digits,
    svg("text", { class: "train", transform, y: -6 }, name),
  );
}

/** @param {Point[]} leg */
function span([start, end]) {
  return Math.round(Math.abs(end[1] - start[1]) * 100);
}
