// The sheets of paper that are laid over a student's desk: the briefing, the result, and the list of exercises.

import { button, html } from "../dom.js";
import { inWords, t } from "../texts.js";
import { demonstrationLink } from "./demonstration.js";
import { drillLink } from "./drill_link.js";
import { examSection } from "./exam_sheets.js";
import { ownTimetable } from "./line/timetable.js";
import { attemptLinks, LEVELS, MODES, resultsTable, verdict } from "./outcomes.js";

const ENDINGS = {
  complete: t("All the work was done."),
  limit: t("Time ran out."),
  finish: t("It was handed in."),
  accident: t("It ended in an accident."),
};
const RULES = {
  practice: t("Hints appear above the desk. Radio, telephone and books are in the office beside it."),
  exam: t("There are no hints, and you see only what a dispatcher sees. An unsafe act fails the exam."),
};

export const action = (label, onclick, isFirst = false) =>
  button(label, onclick, { class: `action ${isFirst ? "is-first" : ""}` });

export function briefingSheet(shift, elements, actions) {
  const { title, paragraphs, clock, minutes, origin } = shift.briefing;
  const misplaced = Object.entries(shift.out_of_place).map(
    ([id, value]) => `${elements[id].name}: ${inWords(elements[id], value)}`,
  );
  return [
    html(
      "p",
      { class: "small" },
      t("{mode} · the shift starts at {clock} · at most {minutes} min", {
        mode: MODES[shift.mode],
        clock,
        minutes,
      }),
    ),
    html("h2", {}, title ?? t("Briefing")),
    paragraphs.map((text) => html("p", {}, text)),
    shift.line && ownTimetable(shift.line),
    html("p", { class: "small" }, RULES[shift.mode], " ", origin),
    shift.is_resumed &&
      shift.phase === "briefing" &&
      html("p", {}, html("b", {}, t("Your attempt was interrupted. It goes on from where it stood."))),
    misplaced.length > 0 &&
      html(
        "div",
        { class: "refusal", role: "alert" },
        t("First set these on the real desk:"),
        html(
          "ul",
          {},
          misplaced.map((text) => html("li", {}, text)),
        ),
      ),
    html("div", { class: "actions" }, actions),
  ];
}

const KINDS = {
  unsafe: t("Unsafe"),
  forbidden: t("Forbidden"),
  false_report: t("False report"),
  needless: t("Needless"),
  early: t("Too soon"),
};

export function outcomeSheet(outcome, actions) {
  const { debrief, save, replay, graph } = attemptLinks(outcome);
  if (debrief) debrief.classList.add("is-first");
  const finding = ({ kind, what, right, article }) =>
    html("li", { class: `is-${kind}` }, KINDS[kind] && `${KINDS[kind]}: `, html("b", {}, what), " ", right, " ", html("cite", {}, article));
  return [
    html("p", { class: "small" }, `${MODES[outcome.mode]} · ${outcome.title}`),
    html("h2", {}, verdict(outcome)),
    html("p", {}, ENDINGS[outcome.ended], " ", t("The pass mark is {mark} %.", { mark: outcome.pass_mark })),
    !outcome.passed &&
      !outcome.unsafe &&
      outcome.score >= outcome.pass_mark &&
      html("p", {}, html("b", {}, t("An essential duty was missed, or done at the wrong moment."))),
    outcome.is_staged &&
      html("p", { class: "small" }, t("Events were added by hand, and the result says so.")),
    outcome.findings.length
      ? html("ul", { class: "findings" }, outcome.findings.map(finding))
      : html("p", {}, t("No mistakes.")),
    html("div", { class: "actions" }, debrief, save, replay, graph, actions),
  ];
}

export function menuSheet({ exercises, stations, results }, choose, close, generate, withAnswers) {
  const row = ({ id, title, minutes, station }) => {
    const graded = results.filter((each) => each.exercise === id && each.score !== null);
    const best = graded.toSorted((one, other) => one.passed - other.passed || one.score - other.score).at(-1);
    const about = html(
      "span",
      {},
      html("b", {}, title),
      html("small", {}, `${station} · ${minutes} min · `, demonstrationLink("exercise", id), " ", best && verdict(best)),
    );
    return html(
      "li",
      {},
      about,
      Object.entries(MODES).map(([mode, label]) => action(label, () => choose(id, mode))),
    );
  };
  const byLevel = [...Map.groupBy(exercises, (each) => each.level)].sort(([one], [other]) => one - other);
  const surprise = () => choose(exercises[Math.floor(Math.random() * exercises.length)].id, "exam");
  const more = exercises.length > 0 && [
    action(t("Exam: one of these exercises, at random"), surprise),
    action(t("Free desk"), () => choose(null)),
  ];
  return [
    html(
      "header",
      {},
      html("h2", {}, exercises.length ? t("Exercises") : t("Your results")),
      html("div", { class: "actions" }, more, drillLink(), action(t("Close"), close)),
    ),
    stations.length > 0 && examSection(stations, generate),
    html(
      "div",
      { class: "levels" },
      byLevel.map(([level, members]) =>
        html("section", {}, html("h3", {}, LEVELS[level]), html("ul", {}, members.map(row))),
      ),
    ),
    exercises.length > 0 && results.length > 0 && html("h3", {}, t("Your results")),
    results.length
      ? resultsTable(results, false, withAnswers)
      : !exercises.length && html("p", {}, t("No attempt has ended yet.")),
  ];
}

/** It leaves the header within reach, for the language and the volume. */
export class Overlay {
  kind = null;
  #paper = html("div", { class: "paper", role: "dialog", tabindex: -1 });
  #node = html("div", { class: "overlay", hidden: true }, this.#paper);

  constructor() {
    document.body.append(this.#node);
  }

  show(kind, content) {
    const isNew = kind !== this.kind;
    this.#set(kind);
    this.#paper.dataset.sheet = kind;
    this.#paper.replaceChildren(...content.flat().filter(Boolean));
    this.#paper.ariaLabel = this.#paper.querySelector("h2").textContent;
    if (isNew) this.#node.scrollTo(0, 0);
    if (!this.#paper.contains(document.activeElement)) this.#paper.focus({ preventScroll: true });
  }

  refuse(text) {
    this.#paper.querySelector(".is-answer")?.remove();
    this.#paper.prepend(html("p", { class: "refusal is-answer", role: "alert" }, text));
    this.#node.scrollTo(0, 0);
  }

  close() {
    this.#set(null);
  }

  #set(kind) {
    this.kind = kind;
    this.#node.hidden = !kind;
    for (const covered of document.querySelectorAll("#task, #stage, #side, #hand, .book"))
      covered.inert = Boolean(kind);
  }
}
