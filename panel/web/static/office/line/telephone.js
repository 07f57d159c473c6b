// The line telephone: a key for each worked line. A neighbour who waits for a word shows in the page's header.

import { button, html, setText } from "../../dom.js";
import { t } from "../../texts.js";
import { ring } from "../calls.js";
import { Handset } from "./handset.js";

/** @import { App, Call, LineForms, View } from "./types.js" */

const RINGS_EVERY = 8000;
const MOST_RINGS = 4;

export class LineTelephone {
  /** @type {HTMLElement} */
  node;
  #app;
  #handsets;
  /** @type {Handset | null} */
  #lifted = null;
  /** @type {HTMLElement} */
  #calling;
  #ringing = { call: 0, count: 0, at: 0 };

  /**
   * @param {App} app
   * @param {LineForms} forms
   */
  constructor(app, forms) {
    this.#app = app;
    this.#handsets = forms.lines.map((line) => {
      /** @type {Handset} */
      const handset = new Handset(app, forms, line, () => this.#lift(handset === this.#lifted ? null : handset));
      return handset;
    });
    const hangUp = button(t("Other calls"), () => this.#hangUp(), { class: "hang-up" });
    this.node = html(
      "section",
      { class: "line-telephone", "aria-label": forms.title, onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === "Escape" && this.#hangUp() },
      html("header", {}, html("h3", {}, forms.title), hangUp),
      html("div", { class: "keys" }, this.#handsets.map((each) => each.key)),
      this.#handsets.map((each) => each.node),
    );
    this.#calling = button("", () => this.#pickUp(), { class: "calling", hidden: true });
    document.getElementById("controls")?.before(this.#calling);
  }

  /** @param {{clock: string, view?: View}} office With each state. */
  follow(office) {
    for (const handset of this.#handsets) {
      if (office.view) handset.show(office.view);
      handset.composer?.show(office);
    }
    this.#showWhoWaits();
  }

  /**
   * Whether that call can be read where it is.
   * @param {Call} call
   */
  shows(call) {
    return Boolean(this.#lifted && call.lines?.includes(this.#lifted.line.id) && this.#lifted.isInSight);
  }

  /**
   * Lifts the line that a message came by. For any other call it hangs up, which uncovers the list of calls.
   * @param {Call} call
   */
  turnTo(call) {
    this.#lift(this.#handsets.find((each) => call.kind && call.lines?.includes(each.line.id)) ?? null);
  }

  /**
   * The caller, with his line where he has two.
   * @param {Call} call
   */
  partyOf({ kind, lines, party }) {
    return this.#handsets.find((each) => kind && lines?.[0] === each.line.id)?.line.name ?? party;
  }

  #hangUp() {
    this.#lifted?.key.focus({ preventScroll: true });
    this.#lift(null);
  }

  #pickUp() {
    this.#app.tabs.show("office");
    this.#app.showSide();
    this.#lift(this.#handsets.find((each) => each.waiting) ?? this.#lifted);
    this.#lifted?.key.focus({ preventScroll: true });
  }

  /** @param {Handset | null} lifted */
  #lift(lifted) {
    this.#lifted = lifted;
    for (const each of this.#handsets) each.lift(each === lifted);
    this.node.classList.toggle("is-lifted", Boolean(lifted));
    lifted?.node.querySelector(".said")?.scrollIntoView({ block: "nearest" });
    lifted?.markRead();
    this.#showWhoWaits();
    if (lifted) this.node.dispatchEvent(new Event("lifted"));
  }

  #showWhoWaits() {
    if (this.#lifted?.waiting && this.#lifted.isInSight) this.#lifted.markRead();
    const waiting = this.#handsets.filter((each) => each.waiting);
    for (const each of this.#handsets) each.key.classList.toggle("is-calling", waiting.includes(each));
    const isOurs = waiting.length > 0 && waiting[0].composer !== null;
    this.#calling.hidden = !isOurs;
    if (!isOurs) return;
    setText(this.#calling, t("Call from: {neighbours}", { neighbours: waiting.map((each) => each.line.name).join(", ") }));
    this.#ringAgain(Math.max(...waiting.map((each) => each.waiting?.number ?? 0)));
  }

  /**
   * The list of calls has given the first ring.
   * @param {number} call
   */
  #ringAgain(call) {
    const now = performance.now();
    if (call !== this.#ringing.call) this.#ringing = { call, count: 1, at: now };
    const { count, at } = this.#ringing;
    if (count >= MOST_RINGS || now - at < RINGS_EVERY || !this.#app.clock.speed) return;
    this.#ringing = { call, count: count + 1, at: now };
    ring(this.#app, "telephone");
  }
}
