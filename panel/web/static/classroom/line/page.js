// One line on paper: who worked it, its time-distance graph, and its timetable beside the actual times.

import { button, html } from "../../dom.js";
import { language, t } from "../../texts.js";
import { ask } from "../requests.js";
import { graph } from "./graph.js";
import { clock, lineTitle, MINUTE, WORKINGS } from "./words.js";

/** @import {Call, Line, Planned} from "./words.js" */

const WHEN = new Intl.DateTimeFormat(language === "cs" ? "cs" : "en-GB", { dateStyle: "long", timeStyle: "short" });

/**
 * @param {Line} line
 * @param {Planned} train
 * @param {Call | undefined} call
 */
function times(line, train, call) {
  if (!call) return [];
  const points = line.runs[train.name] ?? [];
  const here = points.filter(([, at]) => at === call.place);
  const hasLeft = here.length > 0 && points.at(-1)?.[1] !== call.place;
  /** @type {(label: string, planned: number | null, actual: number | undefined) => Element | false} */
  const row = (label, planned, actual) => {
    if (planned === null) return false;
    const late = actual === undefined ? null : Math.floor(actual / MINUTE) - planned;
    const difference = late === null ? "–" : late > 0 ? `+${late}` : String(late).replace("-", "−");
    const kind = late !== null && late > 0 ? "is-late" : "";
    return html("div", {}, html("small", {}, label), ` ${clock(line.clock + planned)} `, html("b", { class: kind }, difference));
  };
  const left = hasLeft ? here.at(-1)?.[0] : undefined;
  if (call.arrives === call.departs) return [row(t("pass"), call.departs, left)];
  return [row(t("arr."), call.arrives, here[0]?.[0]), row(t("dep."), call.departs, left)];
}

/** @param {Line} line */
function table(line) {
  const stations = line.names.slice(1, -1);
  const head = stations.map((name, place) =>
    html("th", {}, name, html("small", {}, line.worked_by[place].join(", ") || t("The model dispatcher"))),
  );
  const rows = line.planned.map((train) =>
    html(
      "tr",
      {},
      html("th", {}, `${train.name} ${train.direction > 0 ? "→" : "←"}`),
      stations.map((_, place) => html("td", {}, times(line, train, train.calls.find((call) => call.place === place)))),
    ),
  );
  return html(
    "table",
    { class: "results" },
    html("thead", {}, html("tr", {}, html("th", {}, t("Train")), head)),
    html("tbody", {}, rows),
  );
}

/** @param {Line} line */
function sheet(line) {
  const stretches = line.workings.map((working, index) => `${line.names[index]} – ${line.names[index + 1]}: ${WORKINGS[working]}`);
  return [
    html("p", { class: "small" }, t("Time-distance graph"), line.began && ` · ${WHEN.format(line.began * 1000)}`),
    html("h2", {}, lineTitle(line)),
    html("p", { class: "small" }, stretches.join(" · ")),
    graph(line),
    table(line),
    html("p", { class: "small" }, t("Beside each planned time stand the minutes by which the train was late (+) or early (−).")),
  ];
}

document.getElementById("controls")?.append(button(t("Print"), () => print()));
const paper = document.getElementById("line");
ask("state").then(
  (line) => paper?.replaceChildren(...sheet(line)),
  (refusal) => paper?.replaceChildren(html("p", { class: "refusal", role: "alert" }, refusal.message)),
);
