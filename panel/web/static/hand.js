// What the user's hand does to buttons and seals, whether by mouse, touch or keyboard.

import { GUARD_TEXTS } from "./desk/guards.js";
import { REMINDERS, tagged } from "./desk/tags.js";
import { t } from "./texts.js";

const MOMENTARY = new Set(["push", "pull", "push_pull"]);
const SWITCH_POSITIONS = ["plus", "centre", "minus"];

export const isMomentary = (element) => MOMENTARY.has(element.action);

/** Dispatches "change" (tools, held buttons), "advice" and "explain". */
export class Hand extends EventTarget {
  /** The tools chosen for the next press: "pull", "keep", "tag", "explain". */
  tools = new Set();
  /** By button: the pointer or key that holds it, and whether it is kept after that lets go. */
  held = new Map();
  /** The buttons whose cover is lifted or whose lock is open. */
  unguarded = new Set();
  #values;
  #send;

  constructor(values, send) {
    super();
    this.#values = values;
    this.#send = send;
  }

  toggleTool(tool) {
    if (!this.tools.delete(tool)) this.tools.add(tool);
    this.#tell("change");
  }

  dropTools() {
    this.tools.clear();
    this.#tell("change");
  }

  /** `by` names the pointer or key. `way` is "push", "pull" or, for the button's usual way, nothing. */
  press(element, by, { way, keep = false, side = 0 } = {}) {
    if (this.#explains(element)) return;
    if (this.tools.has("tag")) return this.#moveTag(element);
    const wish = { way: this.tools.has("pull") ? "pull" : way, keep: keep || this.tools.has("keep") };
    if (this.held.get(element.id)?.isKept) this.release(element.id);
    else if (!this.#mayMove(element)) return;
    else if (element.action === "switch") this.#turn(element, side);
    else if (element.action === "rotary") this.#turnRotary(element, side);
    else if (isMomentary(element)) this.#hold(element, by, wish);
    else this.#latch(element, wish.way);
    this.dropTools();
  }

  /** The pointer or key `by` has come up. Without `by`, all of them have. */
  lift(by) {
    for (const [id, hold] of this.held) {
      if (!hold.isKept && (by === undefined || hold.by === by)) this.release(id);
    }
  }

  release(id) {
    if (this.held.get(id)?.element.guard === "cover") this.unguarded.delete(id);
    this.held.delete(id);
    this.#send(`release ${id}`);
    this.#tell("change");
  }

  cut(element) {
    // The seal's string lies across its button.
    if (this.tools.has("tag") && !this.tools.has("explain")) return this.#moveTag(element);
    if (this.#explains(element) || this.#isOutOfReach(element)) return;
    if (this.#isSealed(element)) this.#send(`cut ${element.id}`);
    this.advise(element, t("The seal is cut. Only the maintainer hangs a new one."));
  }

  /** Opens a button's cover or lock, or shuts it. The panel is told nothing. */
  moveGuard(element) {
    if (this.#explains(element) || this.#isOutOfReach(element) || this.held.has(element.id)) return;
    if (!this.unguarded.delete(element.id)) this.unguarded.add(element.id);
    this.advise(element, GUARD_TEXTS[element.guard].advice);
    this.#tell("change");
  }

  explain(element) {
    this.dropTools();
    this.#tell("explain", element);
  }

  advise(element, text, more = {}) {
    this.#tell("advice", { element, text, ...more });
  }

  /** The panel has already released what this browser held. */
  forget() {
    this.held.clear();
    this.unguarded.clear();
    this.dropTools();
  }

  #explains(element) {
    const isAsked = this.tools.has("explain");
    if (isAsked) this.explain(element);
    return isAsked;
  }

  /** A wired or sealed button takes a tag too. A shared one may carry it under its other id. */
  #moveTag(element) {
    this.dropTools();
    if (element.site !== "desk") return;
    const hung = tagged(this.#values.get(REMINDERS)).filter((id) => [element.id, ...element.stands_for].includes(id));
    for (const id of hung) this.#send(`reminder ${id} off`);
    if (!hung.length) this.#send(`reminder ${element.id} on`);
  }

  #isSealed(element) {
    return element.sealed && this.#values.get(`${element.id}.seal`) === "intact";
  }

  #isOutOfReach(element) {
    if (element.wired) this.advise(element, t("It is wired. Work it on the real desk."), { isRefusal: true });
    else if (!element.workable && element.site === "field")
      this.advise(element, t("This box is out in the field. The instructor works it."), { isRefusal: true });
    return element.wired || !element.workable || this.#values.get(element.id) === undefined;
  }

  #mayMove(element) {
    if (this.#isOutOfReach(element)) return false;
    if (element.guard && !this.unguarded.has(element.id)) {
      const { refusal, offer } = GUARD_TEXTS[element.guard];
      this.advise(element, refusal, { isRefusal: true, guardOffer: offer });
      return false;
    }
    if (!this.#isSealed(element)) return true;
    this.advise(element, t("The button is sealed. Cut its seal first."), {
      isRefusal: true,
      offersCut: true,
    });
    return false;
  }

  #hold(element, by, { way = element.action === "pull" ? "pull" : "push", keep }) {
    if (!element.action.includes(way)) {
      const text =
        way === "pull" ? t("This button can only be pushed.") : t("This button can only be pulled.");
      this.advise(element, text, { isRefusal: true });
    } else if (!this.held.has(element.id)) {
      this.held.set(element.id, { element, by, isKept: keep });
      this.#send(`${way} ${element.id}`);
    }
  }

  #latch(element, way = this.#values.get(element.id) === "pushed" ? "pull" : "push") {
    this.#send(`${way} ${element.id}`);
  }

  /** One position towards `side`; with no side, between the centre and plus. */
  #turn(element, side) {
    const now = SWITCH_POSITIONS.indexOf(this.#values.get(element.id));
    const position = side ? SWITCH_POSITIONS[now + side] : SWITCH_POSITIONS[now === 1 ? 0 : 1];
    if (position) this.#send(`turn ${element.id} ${position}`);
  }

  /** To `side`; with no side, to its other position. */
  #turnRotary(element, side) {
    const isToRight = side ? side > 0 : this.#values.get(element.id) === "left";
    this.#send(`turn ${element.id} ${isToRight ? "right" : "left"}`);
  }

  #tell(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
