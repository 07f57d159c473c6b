// What holds for the whole exercise: its station, its texts and its times.

import { html } from "../../dom.js";
import { t } from "../../texts.js";
import { LEVELS } from "../outcomes.js";
import { choice, durations, field, writing } from "./fields.js";

/**
 * @typedef {import("./entries.js").Timeline} Timeline
 * @typedef {{id: string, name: string, file: string | null}} Station
 * @typedef {{title: string, briefing: string}} Texts
 */

const LIMITS = [5, 10, 15, 20, 25, 30, 45, 60].map((minutes) => minutes * 60);

export class Settings {
  /** @type {HTMLElement} */
  node;
  #timeline;
  #onChange;
  #limit = html("div");
  #shownLimit = 0;

  /**
   * It changes `timeline` in place.
   * @param {Timeline} timeline
   * @param {HTMLElement} station
   * @param {Texts} usual what serves for a text that is left empty
   * @param {() => void} onChange
   * @param {boolean} hasWorkedLine
   */
  constructor(timeline, station, usual, onChange, hasWorkedLine) {
    this.#timeline = timeline;
    this.#onChange = onChange;
    const title = writing("input", timeline.title, (typed) => this.#change({ title: typed }), {
      placeholder: usual.title,
      maxlength: 120,
    });
    const briefing = writing("textarea", timeline.briefing, (typed) => this.#change({ briefing: typed }), {
      placeholder: usual.briefing,
      rows: 6,
    });
    const repair = choice(
      [
        ...durations([60, 120, 180, 300, 600], timeline.repair_time),
        ["never", t("the maintainer does not come")],
      ],
      timeline.repair_time ?? "never",
      (value) => this.#change({ repair_time: value === "never" ? null : Number(value) }),
    );
    const level = choice(Object.entries(LEVELS), timeline.level, (value) =>
      this.#change({ level: Number(value) }),
    );
    const signs = html("input", {
      type: "checkbox",
      checked: timeline.name_signs,
      onchange: () => this.#change({ name_signs: signs.checked }),
    });
    const lines = html("input", {
      type: "checkbox",
      checked: timeline.work_lines ?? true,
      onchange: () => this.#change({ work_lines: lines.checked }),
    });
    this.node = html(
      "section",
      { class: "settings" },
      field(t("Station"), station),
      field(t("Title"), title),
      field(t("Briefing"), briefing),
      html("small", {}, t("Do not give the fault away here. The student gets the list of trains anyway.")),
      html("div", { class: "pair" }, this.#limit, field(t("The repair takes"), repair)),
      field(t("Level"), level),
      html("label", {}, signs, t("The student must name the sign of a crossing's failure")),
      (hasWorkedLine || !lines.checked) && html("label", {}, lines, t("The student works the line too")),
    );
    this.show();
  }

  /** A new entry may have raised the time limit. */
  show() {
    const { limit } = this.#timeline;
    if (limit === this.#shownLimit) return;
    this.#shownLimit = limit;
    const take = (/** @type {string} */ value) => {
      this.#shownLimit = Number(value);
      this.#change({ limit: Number(value) });
    };
    this.#limit.replaceChildren(field(t("Time limit"), choice(durations(LIMITS, limit), limit, take)));
  }

  /** @param {Partial<Timeline>} fields */
  #change(fields) {
    Object.assign(this.#timeline, fields);
    this.#onChange();
  }
}

/**
 * @param {Station[]} stations
 * @param {string} chosen
 * @param {(id: string) => void} take
 */
export function stationChoice(stations, chosen, take) {
  return choice(
    stations.map(({ id, name, file }) => [id, file ? `${name} (${file})` : name]),
    chosen,
    take,
  );
}

/**
 * @param {string} station its name
 * @param {string[]} takenTitles
 * @returns {Texts}
 */
export function usualTexts(station, takenTitles) {
  const titled = (/** @type {number} */ number) => t("{station}: shift {number}", { station, number });
  let number = 1;
  while (takenTitles.includes(titled(number))) number += 1;
  const briefing = t(
    "You are the dispatcher on duty. Let the trains run, and deal with whatever the desk shows.",
  );
  return { title: titled(number), briefing };
}
