// The timeline: an axis of minutes, a row for each entry, and the buttons that add one.

import { button, html } from "../../dom.js";
import { t } from "../../texts.js";
import { newCall, newIncident, newOverrun, newTrain, overrunOrigins } from "./entries.js";
import { Row } from "./row.js";

/**
 * @typedef {import("./entries.js").Entry} Entry
 * @typedef {import("./entries.js").Choices} Choices
 */

const MOST_ENTRIES = 100;
const LONGEST = 4 * 3600;
const TIME_TO_HANDLE = 10 * 60; // left after a new entry: a failure's repair, or a train's whole run
const TIME_TO_AGREE = 5 * 60; // more, where a train is first agreed with a neighbour
const MOST_TICKS = 10;

export class TimelineView {
  /** @type {HTMLElement} */
  node;
  timeline;
  choices;
  #onChange;
  /** @type {Row[]} */
  #rows;
  #axis = html("div", { class: "axis", "aria-hidden": "true" });
  #list = html("ol", { class: "entries" });
  #empty = html("p", { class: "empty" });
  #adding;
  #undo = html("span");

  /**
   * It changes `timeline` in place.
   * @param {import("./entries.js").Timeline} timeline
   * @param {Choices} choices
   * @param {() => void} onChange
   */
  constructor(timeline, choices, onChange) {
    this.timeline = timeline;
    this.choices = choices;
    this.#onChange = onChange;
    this.#rows = timeline.entries.map((entry) => new Row(entry, this));
    /** @type {[string, string, (entries: Entry[], choices: Choices) => Entry, number][]} */
    const kinds = [
      [t("Train"), "train", newTrain, choices.origins.length],
      [t("Fault or alarm"), "incident", newIncident, choices.incidents.length],
      [t("Overrun"), "incident", newOverrun, overrunOrigins(choices).length],
      [t("Telephone call"), "call", newCall, 1],
    ];
    this.#adding = kinds
      .filter((kind) => kind[3])
      .map(([label, kind, make]) =>
        button(`+ ${label}`, () => this.#add(make(timeline.entries, choices)), { "data-kind": kind }),
      );
    this.#empty.append(
      choices.origins.length
        ? t(
            "Add what happens: a fault and a train make a good start. The student's duties follow by themselves.",
          )
        : t(
            "This station has no track layout, and so no trains. Add a fault or an alarm. The student's duties follow by themselves.",
          ),
    );
    const adding = html("div", { class: "actions adding" }, this.#adding, this.#undo);
    this.node = html(
      "section",
      { class: "timeline", "aria-label": t("Timeline") },
      adding,
      this.#axis,
      this.#list,
      this.#empty,
    );
    this.show();
  }

  show() {
    const { limit, entries } = this.timeline;
    const minutes = [1, 2, 5, 10, 15, 30].find((each) => limit / 60 / each <= MOST_TICKS) ?? 30;
    const ticks = Array.from({ length: Math.floor(limit / 60 / minutes) + 1 }, (_, number) => {
      const tick = html("span", {}, number ? String(number * minutes) : "0 min");
      tick.style.setProperty("--from", String((number * minutes * 60) / limit));
      return tick;
    });
    this.#axis.replaceChildren(html("div", {}, ticks));
    this.node.style.setProperty("--tick", String((minutes * 60) / limit));
    this.#empty.hidden = entries.length > 0;
    for (const each of this.#adding) each.disabled = entries.length >= MOST_ENTRIES;
    for (const row of this.#rows) row.show();
    if (this.#rows.some((row, number) => row.node !== this.#list.children[number])) {
      const focused = document.activeElement;
      this.#list.replaceChildren(...this.#rows.map((row) => row.node));
      if (focused instanceof HTMLElement) focused.focus();
    }
  }

  /** @param {Row | null} chosen */
  choose(chosen) {
    for (const row of this.#rows) row.showForm(row === chosen);
    chosen?.node.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} number in the timeline's entries */
  pointAt(number) {
    this.choose(this.#rows[number] ?? null);
  }

  /** @param {Row} row */
  remove(row) {
    row.node.remove();
    this.#rows = this.#rows.filter((each) => each !== row);
    this.noteChange(true);
    this.#undo.replaceChildren(button(t("Undo the removal"), () => this.#add(row.entry)));
  }

  /** @param {boolean} isSettled a row that is being dragged keeps its place */
  noteChange(isSettled) {
    if (isSettled) this.#rows.sort((one, other) => one.entry.at - other.entry.at);
    this.timeline.entries = this.#rows.map((row) => row.entry);
    this.show();
    this.#onChange();
  }

  /** @param {Entry} entry */
  #add(entry) {
    const row = new Row(entry, this);
    const time = TIME_TO_HANDLE + (this.choices.worked.length ? TIME_TO_AGREE : 0);
    const needed = Math.ceil((entry.at + time) / 300) * 300;
    this.timeline.limit = Math.max(this.timeline.limit, Math.min(LONGEST, needed));
    this.#rows.push(row);
    this.#undo.replaceChildren();
    this.noteChange(true);
    this.choose(row);
  }
}
