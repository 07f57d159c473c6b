// One line at the switchboard: its key with what stands agreed, and behind that key all that has been said.

import { button, html, setText } from "../../dom.js";
import { t } from "../../texts.js";
import { Composer } from "./composer.js";

/** @import { App, Call, Dealings, Line, LineForms, Run, View } from "./types.js" */

const STAGES = {
  offer: { named: t("offered"), agreed: t("accepted"), running: t("awaits the odhláška") },
  prediction: { named: t("predicted"), agreed: t("confirmed"), running: t("awaits the odhláška") },
};

export class Handset {
  line;
  /** @type {HTMLElement} */
  key;
  /** @type {HTMLElement} */
  node;
  /** @type {Composer | null} */
  composer;
  #working = html("small");
  #agreed = html("span", { class: "agreed" });
  /** @type {HTMLElement} */
  #said;
  /** @type {Call[]} */
  #calls = [];
  #read = 0;

  /**
   * @param {App} app
   * @param {LineForms} forms
   * @param {Line} line
   * @param {() => void} onPress
   */
  constructor(app, forms, line, onPress) {
    this.line = line;
    const label = [html("span", { class: "name" }, html("b", {}, line.name), " ", this.#working), " ", this.#agreed];
    this.key = button(label, onPress, { class: "key line-key", "aria-pressed": "false", "data-line": line.id });
    const name = t("Calls with {neighbour}", { neighbour: line.name });
    this.#said = html("ol", { class: "calls", role: "log", tabindex: 0, "aria-label": name, "data-empty": t("Nothing has been said yet.") });
    this.composer = app.description.may_work && !app.isReplay ? new Composer(app, forms, line, true) : null;
    this.node = html("div", { class: "handset", hidden: true }, html("div", { class: "said" }, this.#said), this.composer?.node);
    this.#said.addEventListener("animationend", ({ target }) => /** @type {Element} */ (target).classList.remove("is-new"));
    new ResizeObserver(() => this.#scrollToEnd()).observe(this.#said);
  }

  /** Whether its latest call can be read just now. */
  get isInSight() {
    if (!this.#said.checkVisibility()) return false;
    const { left, bottom, width } = this.#said.getBoundingClientRect();
    return this.#said.contains(document.elementFromPoint(left + width / 2, bottom - 20));
  }

  /** The neighbour's question that has been neither read here nor answered. */
  get waiting() {
    const answered = this.#calls.findLast((call) => !call.incoming && call.kind && call.kind !== "understood");
    const since = this.#calls.filter((call) => call.number > Math.max(this.#read, answered?.number ?? 0));
    const isWithdrawn = (/** @type {Call} */ asked) =>
      since.some((call) => call.kind === "withdraw" && call.train === asked.train && call.number > asked.number);
    return since.findLast((call) => call.asks && !isWithdrawn(call));
  }

  markRead() {
    this.#read = this.#calls.at(-1)?.number ?? 0;
  }

  /** @param {boolean} isLifted */
  lift(isLifted) {
    this.node.hidden = !isLifted;
    this.key.ariaPressed = String(isLifted);
  }

  /** @param {View} view */
  show({ lines, calls }) {
    const dealings = /** @type {Dealings} */ (lines.find((each) => each.id === this.line.id));
    setText(this.#working, dealings.is_by_telephone ? t("by telephone") : (this.line.block ?? ""));
    this.#working.classList.toggle("is-instead", dealings.is_by_telephone && Boolean(this.line.block));
    setText(this.#agreed, dealings.runs.map(inWords).join("\n") || t("nothing is agreed"));
    this.#showCalls(calls.filter((call) => call.lines?.includes(this.line.id)));
  }

  /** @param {Call[]} calls */
  #showCalls(calls) {
    const latest = this.#calls.at(-1)?.number ?? 0;
    // A replay may have gone back.
    const hasGoneBack = (calls.at(-1)?.number ?? 0) < latest;
    if (hasGoneBack) {
      this.#said.replaceChildren();
      this.#read = 0;
    }
    const fresh = calls.filter((call) => hasGoneBack || call.number > latest);
    this.#calls = calls;
    this.#said.append(...fresh.map((call) => item(call, !this.node.hidden && !hasGoneBack)));
    while (this.#said.childElementCount > calls.length) this.#said.firstChild?.remove();
    if (fresh.length) this.#scrollToEnd();
  }

  #scrollToEnd() {
    this.#said.scrollTo(0, this.#said.scrollHeight);
  }
}

/** @param {Run} run */
function inWords({ train, is_ours: isOurs, is_offer: isOffer, time, stage }) {
  const whose = isOurs ? t("{train} from us", { train }) : t("{train} to us", { train });
  return `${[whose, time].filter(Boolean).join(" ")}: ${STAGES[isOffer ? "offer" : "prediction"][stage]}`;
}

/** @type {(call: Call, isNew: boolean) => HTMLElement} */
function item({ incoming, party, time, text }, isNew) {
  const kind = incoming ? `is-incoming${isNew ? " is-new" : ""}` : "is-own";
  return html("li", { class: kind }, html("small", {}, html("b", {}, incoming ? party : t("You to: {party}", { party })), time), text);
}
