// A finished attempt, as both the student and the instructor see it.

import { html } from "../dom.js";
import { language, minutesAndSeconds, t } from "../texts.js";
import { demonstrationLink } from "./demonstration.js";
import { graphLink } from "./line/timetable.js";
import { inLanguage } from "./requests.js";

export const MODES = { practice: t("Practice"), exam: t("Exam") };
export const LEVELS = { 1: t("First steps"), 2: t("Faults and incidents"), 3: t("Compound cases") };
const WHEN = new Intl.DateTimeFormat(language === "cs" ? "cs" : "en-GB", {
  dateStyle: "short",
  timeStyle: "short",
});

export function verdict({ passed, unsafe, score }) {
  if (score === null) return html("b", { class: "verdict" }, t("No grade: the desk crashed"));
  const words = passed ? t("Passed") : unsafe ? t("Failed: unsafe") : t("Failed");
  return html("b", { class: `verdict ${passed ? "is-passed" : "is-failed"}` }, `${words} · ${score} %`);
}

/** By name, so that each page takes those that it has room for. */
export function attemptLinks({ number, score, generated, line }) {
  const link = (label, path, more) =>
    html("a", { class: "action", href: inLanguage(`/attempts/${number}/${path}`), ...more }, label);
  return {
    debrief: score !== null && link(t("Debrief"), "debrief", { target: "_blank" }),
    save: score !== null && link(t("Save the debrief"), "debrief?save", { download: true }),
    replay: link(t("Replay"), ""),
    scenario: link(t("Scenario"), "scenario", { download: true }),
    exam: (generated || line) && link(line ? t("Exercise file") : t("Exam file"), "exam", { download: true }),
    graph: line && graphLink(line),
  };
}

export function resultsTable(results, withNames, withAnswers = withNames) {
  const headings = [
    withNames && t("Student"),
    t("Exercise"),
    t("Result"),
    t("Began"),
    t("Took"),
    t("Look again"),
  ];
  const row = (result) => {
    const { debrief, replay, scenario, exam, graph } = attemptLinks(result);
    const notes = [
      MODES[result.mode],
      result.generated && t("level {level}", result.generated),
      result.is_staged && t("events added by hand"),
      result.advice > 0 && t("asked for advice {count}×", { count: result.advice }),
    ]
      .filter(Boolean)
      .join(", ");
    const cells = [
      withNames && html("b", {}, result.name),
      [result.title, html("small", {}, notes)],
      verdict(result),
      WHEN.format(result.began * 1000),
      minutesAndSeconds(result.duration),
      html(
        "div",
        { class: "actions" },
        debrief,
        replay,
        scenario,
        graph,
        withAnswers && [!result.line && demonstrationLink("attempt", result.number), exam],
      ),
    ];
    return html(
      "tr",
      {},
      cells.filter(Boolean).map((cell) => html("td", {}, cell)),
    );
  };
  const head = html(
    "tr",
    {},
    headings.filter(Boolean).map((text) => html("th", {}, text)),
  );
  return html(
    "table",
    { class: "results" },
    html("thead", {}, head),
    html("tbody", {}, results.toReversed().map(row)),
  );
}
