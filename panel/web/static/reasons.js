// Why a signal is at danger or a route was refused: a line in the hand's bar, and the live part of the card.

import { button, html } from "./dom.js";
import { t } from "./texts.js";

/**
 * @typedef {{element: string, end?: string | null, emergency?: boolean, cancel?: boolean, through?: string[]}} Question
 * @typedef {{text: string, article: string}} Cited
 * @typedef {Cited & {reasons: Cited[]}} Statement
 * @typedef {{element: string, statements: Statement[]}} Answer
 * @typedef {{text: string, question: Question}} Refusal
 * @typedef {{
 *   description: {elements: Record<string, object>, diagram?: {labels: Record<string, string>} | null},
 *   hand: import("./hand.js").Hand,
 *   link: import("./link.js").Link,
 * }} App
 */

export class Reasons {
  #app;
  /** The panel says so in its first state. In an exam or a replay it does not. */
  #mayAsk = false;
  /** @type {{question: Question, node: HTMLElement} | null} */
  #open = null;
  /** @type {HTMLElement | null} */
  #why = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    app.link.on("state", (/** @type {{why?: Answer | null, refusal?: Refusal | null}} */ state) => {
      if (state.why !== undefined) this.#take(state.why);
      if (state.refusal !== undefined) this.#notice(state.refusal);
    });
    app.link.on("lost", () => {
      this.#mayAsk = false;
      this.#open?.node.replaceChildren();
    });
  }

  /**
   * The node follows the panel's answers until `signal` aborts.
   * @param {{id: string, question?: Question}} element
   * @param {AbortSignal} signal
   * @returns {HTMLElement}
   */
  about(element, signal) {
    const node = html("div", { class: "reasons" });
    this.#open = { question: element.question ?? { element: element.id }, node };
    signal.addEventListener("abort", () => {
      this.#open = null;
      this.#ask();
    });
    this.#ask();
    return node;
  }

  #ask() {
    if (this.#mayAsk) this.#app.link.send({ type: "why", element: null, ...this.#open?.question });
  }

  /** @param {Answer | null} answer */
  #take(answer) {
    if (!this.#mayAsk) {
      this.#mayAsk = true;
      if (this.#open) this.#ask();
    }
    if (answer && answer.element === this.#open?.question.element) {
      const labels = this.#app.description.diagram?.labels ?? {};
      this.#open.node.replaceChildren(...answer.statements.flatMap(statement), ...engraved(answer, labels));
    }
  }

  /** @param {Refusal | null} refusal */
  #notice(refusal) {
    const { description, hand } = this.#app;
    if (refusal) {
      const { text, question } = refusal;
      const explain = () => hand.explain({ ...description.elements[question.element], question });
      this.#why = button(t("Why?"), explain, { class: "ask-why" });
      hand.advise(null, [text, " ", this.#why], { isRefusal: true });
    } else if (this.#why?.isConnected) {
      hand.advise(null, "");
    }
  }
}

/**
 * Reasons name things by their ids, and the desk by their labels. An id that is a bare number is taken for a number.
 * @param {Answer} answer
 * @param {Record<string, string>} labels
 */
function engraved({ statements }, labels) {
  const texts = statements.flatMap((each) => [each, ...each.reasons]).map((each) => each.text);
  const words = new Set(texts.join(" ").split(/[\s,.:;–/()]+/));
  const others = [...words].filter((id) => Object.hasOwn(labels, id) && labels[id] !== id && /\D/.test(id));
  const names = others.map((id) => t("{id} as {label}", { id, label: labels[id] })).join(", ");
  return names ? [html("small", {}, t("Engraved on the desk: {names}.", { names }))] : [];
}

/** @param {Statement} said */
function statement(said) {
  const items = said.reasons.map((reason) => html("li", {}, cited(reason)));
  return [html("p", {}, cited(said)), ...(items.length ? [html("ul", {}, items)] : [])];
}

/** @param {Cited} said */
function cited({ text, article }) {
  return article ? [text, " ", html("cite", {}, article)] : [text];
}
