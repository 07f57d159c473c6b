// Chooses a message for one line. Every message is always on offer, also one that would be a mistake.

import { button, html } from "../../dom.js";
import { t } from "../../texts.js";
import { stepOf } from "../forms.js";
import { Draft } from "./draft.js";
import { minuteOf, Suggestions } from "./suggestions.js";

/** @import { App, Form, Line, LineForms, View } from "./types.js" */

const HEADINGS = {
  ours: { sending: t("Our train"), receiving: t("The neighbour's train") },
  his: { sending: t("His train"), receiving: t("Our train") },
};

export class Composer {
  /** @type {HTMLElement} */
  node = html("div", { class: "composer" });
  #app;
  #line;
  #isOurs;
  #longest;
  #menu;
  /** @type {Draft | null} */
  #draft = null;
  /** @type {HTMLElement | null} */
  #chosenKey = null;
  /** @type {View | null} */
  #view = null;
  #clock = "";

  /**
   * Build it before the first `show`.
   * @param {App} app
   * @param {LineForms} forms
   * @param {Line} line
   * @param {boolean} isOurs Whether we speak. If not, an instructor speaks for the neighbour.
   */
  constructor(app, forms, line, isOurs) {
    this.#app = app;
    this.#line = line;
    this.#isOurs = isOurs;
    this.#longest = forms.max_length;
    const usable = forms.messages.filter((form) => (line.block || !form.needs_block) && (isOurs || form.words.some(isTheLine)));
    const keys = (/** @type {string} */ group) =>
      html("div", { class: "messages" }, usable.filter((form) => form.group === group).map((form) => this.#key(form)));
    this.#menu = html(
      "div",
      { class: "message-menu" },
      Object.entries(HEADINGS[isOurs ? "ours" : "his"]).map(([group, heading]) => [html("h4", {}, heading), keys(group)]),
      html("details", {}, html("summary", {}, line.block ? t("The block, and other messages") : t("Other messages")), keys("other")),
    );
    this.node.append(this.#menu);
    // The second half of a double click would land on whatever has taken the first one's place, and say it.
    this.node.addEventListener("click", ignoreSecondClick, { capture: true });
    this.node.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || !this.#draft) return;
      event.stopPropagation();
      this.#back();
    });
    app.link.on("wording", (/** @type {{step: string}} */ answer) => this.#draft?.takeWording(answer));
  }

  /** @param {{clock: string, view?: View}} office */
  show({ clock, view }) {
    if (!view && clock === this.#clock) return;
    this.#view = view ?? this.#view;
    this.#clock = clock;
    this.#draft?.refresh();
  }

  /** @param {Form} form */
  #key(form) {
    const key = button(form.key, () => this.#begin(form, key), { title: form.title, "data-message": form.id });
    return key;
  }

  /** @type {(form: Form, key: HTMLElement) => void} */
  #begin(form, key) {
    const { link } = this.#app;
    const { id, neighbour } = this.#line;
    const words = this.#isOurs ? form.words : ["neighbour", { name: "line" }, ...form.words.filter((word) => !isTheLine(word))];
    this.#chosenKey = key;
    this.#draft = new Draft(form, {
      suggestions: () => new Suggestions(/** @type {View} */ (this.#view), id, this.#isOurs),
      now: () => minuteOf(this.#clock) ?? 0,
      step: (answers) => stepOf({ words }, { ...answers, line: id, neighbour }),
      ask: (step) => link.send({ type: "wording", step }),
      say: (step) => {
        link.steps(step);
        this.#back();
      },
      back: () => this.#back(),
      longest: this.#longest,
    });
    this.#menu.hidden = true;
    this.node.append(this.#draft.node);
    this.#draft.focus();
  }

  #back() {
    this.#draft?.node.remove();
    this.#draft = null;
    this.#menu.hidden = false;
    this.#chosenKey?.focus({ preventScroll: true });
  }
}

/** @param {Form["words"][number]} word */
function isTheLine(word) {
  return typeof word !== "string" && word.name === "line";
}

/** @param {MouseEvent} event */
function ignoreSecondClick(event) {
  const key = /** @type {Element} */ (event.target).closest("button:not(.is-repeatable)");
  if (!key || event.detail < 2) return;
  event.preventDefault();
  event.stopPropagation();
}
