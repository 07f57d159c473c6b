// One message being filled in. The panel words it, so the sentence shown is the one that will be said.

import { button, html, setText } from "../../dom.js";
import { t } from "../../texts.js";
import { clockOf, minuteOf } from "./suggestions.js";

/** @import { Suggestions } from "./suggestions.js" */
/** @import { Blank, Form } from "./types.js" */
/**
 * @typedef {object} Speaker
 * @property {() => Suggestions} suggestions
 * @property {() => number} now The minute on the office's clock.
 * @property {(answers: Record<string, string>) => string} step
 * @property {(step: string) => void} ask For its wording.
 * @property {(step: string) => void} say
 * @property {() => void} back
 * @property {number} longest
 */

const MOST_KEYS = 8;
/** @type {Record<string, string[]>} */
const REASONS = {
  refuse: [t("The line is not free."), t("I have no free track."), t("My own train goes first."), t("Wait about five minutes.")],
  withdraw: [t("The train is delayed."), t("The train has a defect."), t("Another train goes first.")],
};

export class Draft {
  /** @type {HTMLFormElement} */
  node;
  #form;
  #speaker;
  /** @type {Record<string, HTMLInputElement>} */
  #inputs = {};
  /** @type {Record<string, HTMLElement>} */
  #trainKeys = {};
  /** The blanks that the user has set. The others follow the suggestions. */
  #touched = new Set();
  #sentence = html("output", { class: "sentence" });
  #say = html("button", { class: "say" }, t("Say it"));
  #step = "";

  /**
   * @param {Form} form
   * @param {Speaker} speaker
   */
  constructor(form, speaker) {
    this.#form = form;
    this.#speaker = speaker;
    const blanks = /** @type {Blank[]} */ (form.words.filter((word) => typeof word !== "string"));
    const submit = (/** @type {Event} */ event) => {
      event.preventDefault();
      if (this.#step && !this.#say.disabled) speaker.say(this.#step);
    };
    const edit = (/** @type {Event} */ { target }) => {
      this.#touched.add(/** @type {HTMLInputElement} */ (target).name);
      this.refresh();
    };
    this.node = html(
      "form",
      { class: "draft", "aria-label": form.title, onsubmit: submit, oninput: edit },
      html("header", {}, html("b", {}, form.title), button("×", speaker.back, { "aria-label": t("Back to the messages") })),
      html("div", { class: "blanks" }, blanks.map((blank) => this.#control(blank))),
      html("footer", {}, this.#sentence, this.#say),
    );
    this.refresh();
  }

  focus() {
    const empty = Object.values(this.#inputs).find((input) => input.required && !input.value);
    // On a touch screen that would raise the keyboard over the keys.
    const key = empty && this.#trainKeys[empty.name]?.querySelector("button");
    (key || empty || this.#say).focus({ preventScroll: true });
    this.node.scrollIntoView({ block: "nearest" });
  }

  /** A train that is filled in never changes by itself: the user may be about to say it. */
  refresh() {
    const suggestions = this.#speaker.suggestions();
    for (const name of Object.keys(this.#trainKeys)) {
      const input = this.#inputs[name];
      if (!input.value && !this.#touched.has(name)) input.value = suggestions.train(this.#form.id, name);
      this.#showTrainKeys(name, suggestions.trains);
    }
    const { time, pass, train, offered } = this.#inputs;
    const leaving = (offered ?? train)?.value.trim();
    if (time && !this.#touched.has("time")) time.value = suggestions.time(leaving, this.#speaker.now());
    if (pass && !this.#touched.has("pass")) pass.checked = suggestions.passes(leaving);
    const lack = this.#lack();
    this.#step = lack ? "" : this.#speaker.step(this.#answers());
    this.#say.disabled = Boolean(lack);
    if (lack) this.#show(lack, true);
    else this.#speaker.ask(this.#step);
  }

  /** @param {{step: string, text?: string, error?: string}} answer */
  takeWording({ step, text, error }) {
    if (step !== this.#step) return;
    this.#show(text ?? error ?? "", !text);
    this.#say.disabled = !text;
  }

  /** @type {(words: string, isLacking: boolean) => void} */
  #show(words, isLacking) {
    setText(this.#sentence, words);
    this.#sentence.classList.toggle("is-lacking", isLacking);
  }

  #lack() {
    const { time, text } = this.#inputs;
    if (Object.keys(this.#trainKeys).some((name) => !this.#inputs[name].value.trim()))
      return t("Choose a train, or type its number.");
    if (time && minuteOf(time.value) === null) return t("Write the time like 6:40.");
    return text?.required && !text.value.trim() ? t("Type what you want to say.") : "";
  }

  #answers() {
    const answers = Object.fromEntries(Object.values(this.#inputs).map((input) => [input.name, input.value]));
    // People write Os 4711, and the panel's names are one word.
    for (const name of Object.keys(this.#trainKeys)) answers[name] = answers[name].replace(/\s/g, "");
    if (answers.time) answers.time = clockOf(minuteOf(answers.time) ?? 0);
    answers.pass = this.#inputs.pass?.checked ? "pass" : "";
    return answers;
  }

  /** @param {Blank} blank */
  #control({ name, optional }) {
    const input = (/** @type {object} */ attributes) =>
      (this.#inputs[name] = html("input", { name, type: "text", autocomplete: "off", required: !optional, ...attributes }));
    const row = (/** @type {string} */ label, /** @type {unknown[]} */ ...controls) =>
      html("div", { class: `blank is-${name}` }, html("span", { "aria-hidden": "true" }, label), controls);
    if (name === "train" || name === "offered") {
      const label = name === "train" ? t("Train") : t("Offered train");
      this.#trainKeys[name] = html("span", { class: "train-keys" });
      return row(label, input({ "aria-label": label, maxlength: 32 }), this.#trainKeys[name]);
    }
    if (name === "time") {
      const shift = (/** @type {number} */ by, /** @type {string} */ sign, /** @type {string} */ label) =>
        button(sign, () => this.#set(name, clockOf((minuteOf(this.#inputs.time.value) ?? this.#speaker.now()) + by)), {
          class: "is-repeatable",
          "aria-label": label,
        });
      const field = input({ "aria-label": t("Time"), inputmode: "numeric", maxlength: 5 });
      return row(t("Time"), shift(-1, "−", t("A minute earlier")), field, shift(1, "+", t("A minute later")));
    }
    if (name === "pass") return html("label", { class: "blank is-pass" }, input({ type: "checkbox" }), t("passes through"));
    if (name !== "text") return null;
    const label = optional ? t("Reason") : t("Words");
    const reasons = (REASONS[this.#form.id] ?? []).map((reason) => button(reason, () => this.#addReason(reason), { class: "reason" }));
    return row(label, input({ "aria-label": label, maxlength: this.#speaker.longest }), reasons);
  }

  /** @param {string} reason */
  #addReason(reason) {
    const { value } = this.#inputs.text;
    this.#set("text", (value.includes(reason) ? value.replace(reason, "") : `${value} ${reason}`).trim());
  }

  /** @type {(name: string, value: string) => void} */
  #set(name, value) {
    this.#inputs[name].value = value;
    this.#touched.add(name);
    this.refresh();
  }

  /**
   * Keys are only added, so none moves from under a finger.
   * @type {(name: string, trains: string[]) => void}
   */
  #showTrainKeys(name, trains) {
    const keys = this.#trainKeys[name];
    const shown = [...keys.children].map((key) => key.textContent);
    const fresh = trains.slice(0, MOST_KEYS).filter((train) => !shown.includes(train));
    keys.append(...fresh.map((train) => button(train, () => this.#set(name, train))));
    for (const key of keys.children) key.ariaPressed = String(key.textContent === this.#inputs[name].value);
  }
}
