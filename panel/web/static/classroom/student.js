// A student's page: the desk, and the way from a briefing to a result.

import { html } from "../dom.js";
import { t } from "../texts.js";
import { Adviser } from "./advice.js";
import { demonstrationLink } from "./demonstration.js";
import { failureSheet, waitingSheet } from "./exam_sheets.js";
import { facts, followShift, openFramedDesk } from "./frame.js";
import { ask } from "./requests.js";
import { action, briefingSheet, menuSheet, outcomeSheet, Overlay } from "./sheets.js";
import { Strip } from "./strip.js";

const FREE_DESK_CHOSEN = "#free";

class StudentPage {
  #app;
  #strip;
  #adviser;
  #overlay = new Overlay();
  #actions = html("div", { class: "actions" });
  #shift = null;

  constructor(app, node) {
    this.#app = app;
    this.#strip = new Strip(node, app.clock, facts.student, null, this.#actions);
    this.#adviser = new Adviser(app.link);
    followShift(app, (shift) => this.#show(shift));
    app.link.on("refused", ({ text }) => this.#overlay.kind && this.#overlay.refuse(text));
    addEventListener("keydown", (event) => event.key === "Escape" && this.#overlay.kind && this.#putAway());
  }

  #show(shift) {
    const before = this.#shift;
    this.#shift = shift;
    this.#strip.show(shift, this.#idleNote());
    const isNewPhase = shift.phase !== before?.phase;
    if (isNewPhase || shift.may_choose !== before.may_choose)
      this.#actions.replaceChildren(...this.#stripActions());
    if (isNewPhase) this.#adviser.putAway();
    if (shift.awaits_exam) this.#overlay.show("waiting", waitingSheet());
    else if (shift.exam_failure && shift.exam_failure !== before?.exam_failure)
      this.#overlay.show(
        "failure",
        failureSheet(
          shift.exam_failure,
          action(t("Close"), () => this.#putAway()),
        ),
      );
    else if (this.#overlay.kind === "waiting") this.#putAway();
    else if (shift.phase === "briefing" && this.#overlay.kind !== "menu") this.#showBriefing();
    else if (isNewPhase && shift.phase === "ended") this.#showOutcome();
    else if (!before && shift.phase === "running" && shift.line?.is_taken_over) this.#showBriefing();
    else if (isNewPhase && shift.phase === "running") this.#overlay.close();
    else if (isNewPhase && shift.may_choose && !shift.awaits_station && location.hash !== FREE_DESK_CHOSEN) this.#showMenu();
  }

  #idleNote() {
    const { phase, mode, may_choose: mayChoose, has_crashed: hasCrashed } = this.#shift;
    if (this.#shift.awaits_station)
      return t("You take over {station} as soon as no train is moving there. Keep this page open.", {
        station: this.#shift.awaits_station,
      });
    if (hasCrashed) return t("Your desk crashed, and this is a new one. That was no fault of yours.");
    if (phase === "free")
      return mayChoose
        ? t("Try anything here. Nothing is graded.")
        : t("Try anything here until the teacher sets an exercise.");
    if (phase === "ended") return t("The exercise has ended.");
    return mode === "exam" ? "" : t("Nothing is due just now. Watch the desk, and listen.");
  }

  #stripActions() {
    const { phase, may_choose: mayChoose } = this.#shift;
    const menu = action(mayChoose ? t("Exercises") : t("Your results"), () => this.#showMenu(), mayChoose);
    if (phase === "free") return [menu];
    if (phase === "ended") return [action(t("Result"), () => this.#showOutcome()), menu];
    return [
      ...(phase === "running" && this.#shift.mode === "practice" ? [this.#adviser.key] : []),
      action(this.#shift.line ? t("Timetable") : t("Briefing"), () => this.#showBriefing()),
      action(t("Finish"), () => this.#askToFinish()),
    ];
  }

  #showBriefing() {
    const shift = this.#shift;
    const begin = action(
      shift.is_resumed ? t("Go on") : t("Start"),
      () => this.#app.link.send({ type: "begin" }),
      true,
    );
    begin.disabled = shift.is_paused || shift.line?.is_ready || Object.keys(shift.out_of_place).length > 0;
    const beforeStart = [
      begin,
      shift.is_paused && t("Paused by the teacher"),
      shift.line?.is_ready && t("The line starts when everybody is ready, or when the teacher starts it."),
      shift.demonstration && demonstrationLink("attempt", shift.demonstration),
      shift.may_choose && action(t("Exercises"), () => this.#showMenu()),
    ];
    const actions =
      shift.phase === "briefing" ? beforeStart : action(t("Back to the desk"), () => this.#putAway(), true);
    this.#overlay.show("briefing", briefingSheet(shift, this.#app.description.elements, actions));
  }

  #askToFinish() {
    const finish = action(t("Finish"), () => this.#app.link.steps("finish"), true);
    this.#overlay.show("finish", [
      html("h2", {}, t("Hand it in now?")),
      html(
        "p",
        {},
        t(
          "Whatever is still undone, or has not yet happened, earns nothing. The exercise ends by itself when all is done.",
        ),
      ),
      html(
        "div",
        { class: "actions" },
        finish,
        action(t("Back to the desk"), () => this.#putAway()),
      ),
    ]);
  }

  #showOutcome() {
    const { outcome, may_choose: mayChoose, demonstration } = this.#shift;
    const onwards = [
      outcome.generated
        ? action(t("Another one"), () => this.#generate(outcome.generated, outcome.mode))
        : !outcome.line && action(t("Again"), () => this.#choose(outcome.exercise, outcome.mode)),
      action(t("Exercises"), () => this.#showMenu()),
    ];
    this.#overlay.show(
      "outcome",
      outcomeSheet(outcome, [
        demonstration && demonstrationLink("attempt", demonstration),
        mayChoose && onwards,
        action(t("Close"), () => this.#putAway()),
      ]),
    );
  }

  async #showMenu() {
    try {
      const choose = (exercise, mode) => this.#choose(exercise, mode);
      const generate = (exam, mode) => this.#generate(exam, mode);
      this.#overlay.show(
        "menu",
        menuSheet(await ask("exercises"), choose, () => this.#putAway(), generate, facts.is_alone),
      );
    } catch (refusal) {
      if (this.#overlay.kind) this.#overlay.refuse(refusal.message);
      else this.#app.hand.advise(null, refusal.message, { isRefusal: true });
    }
  }

  #choose(exercise, mode) {
    // The page is about to load again, and must not offer the list to somebody who has just left it.
    history.replaceState(null, "", exercise ? location.pathname + location.search : FREE_DESK_CHOSEN);
    this.#app.link.send({ type: "choose", exercise, mode });
  }

  #generate(exam, mode) {
    history.replaceState(null, "", location.pathname + location.search);
    this.#app.link.send({ type: "generate", exam, mode });
  }

  #putAway() {
    if (this.#shift.awaits_exam) return;
    if (this.#shift.phase === "briefing") this.#showBriefing();
    else this.#overlay.close();
  }
}

openFramedDesk((app, strip) => new StudentPage(app, strip));
