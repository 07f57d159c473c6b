// Where the teacher joins desks into lines. It starts from a seating of the whole class, which can be changed.

import { button, html, setText } from "../../dom.js";
import { t } from "../../texts.js";
import { WORKINGS } from "../line/words.js";
import { MODES } from "../outcomes.js";
import { ask } from "../requests.js";

/**
 * @typedef {{number: number, name: string, phase: string}} Desk
 * @typedef {{desks: (number | null)[], workings: string[]}} Seating
 * @typedef {{id: string, name: string, file: string | null, working: string, has_crossings: boolean}} Station
 */

const [FEWEST, USUAL] = [2, 5];
const MINUTES = [15, 20, 30, 45, 60, 90];
const DENSITIES = { 1: t("Light: every 30 min"), 2: t("Medium: every 20 min"), 3: t("Heavy: every 15 min") };

/**
 * @param {[string | number, string][]} options
 * @param {string | number} value
 * @param {object} attributes
 * @returns {HTMLSelectElement}
 */
export function select(options, value, attributes = {}) {
  const node = html("select", attributes, options.map(([each, label]) => html("option", { value: each }, label)));
  node.value = String(value);
  return node;
}

export class LineSetup {
  node;
  /** @type {Station[]} */
  #stations = [];
  /** @type {Desk[]} */
  #desks = [];
  /** @type {Seating[]} */
  #lines = [];
  #most = USUAL;
  #isArrangedByHand = false;
  #station = select([], "");
  #size = select([], "");
  #working = select(Object.entries(WORKINGS), "telephone");
  #minutes = select(MINUTES.map((each) => [each, `${each} min`]), 30);
  #density = select(Object.entries(DENSITIES), 2);
  #mode = select(Object.entries(MODES), "practice");
  #seatings = html("div");
  #note = html("p");

  /** @param {(message: object) => Promise<void>} send */
  constructor(send) {
    const labelled = (/** @type {string} */ label, /** @type {Element} */ control) => {
      control.ariaLabel = label;
      return html("label", {}, label, control);
    };
    const join = button(t("Join the desks"), () => this.#join(send, join), { class: "action is-first" });
    this.#station.addEventListener("change", () => this.#takeStationsWorking());
    this.#working.addEventListener("change", () => this.#workAllAlike());
    this.#size.addEventListener("change", () => this.#arrange());
    this.node = html(
      "section",
      { class: "line-setup", inert: true },
      html("h2", {}, t("Join desks into a line")),
      html("p", {}, t("Each student works a copy of one station, and has the next desks as neighbours. The model dispatcher works a station that is left empty.")),
      html(
        "div",
        { class: "actions" },
        labelled(t("Layout"), this.#station),
        labelled(t("Working"), this.#working),
        labelled(t("Stations on a line"), this.#size),
        labelled(t("Timetable"), this.#minutes),
        labelled(t("Trains each way"), this.#density),
        labelled(t("Practice or exam"), this.#mode),
      ),
      this.#seatings,
      this.#note,
      html("div", { class: "actions" }, join),
    );
  }

  async refresh() {
    const { stations, most_stations: most } = await ask("/lines/choices");
    const [before, size] = [this.#station.value, this.#size.value];
    [this.#stations, this.#most] = [stations, most];
    this.#station.replaceChildren(
      ...this.#stations.map(({ id, name, file }) => html("option", { value: id }, file ? `${name} (${file})` : name)),
    );
    const sizes = Array.from({ length: most - FEWEST + 1 }, (_, index) => String(index + FEWEST));
    this.#size.replaceChildren(
      html("option", { value: "" }, t("to suit the class")),
      ...sizes.map((each) => html("option", {}, each)),
    );
    this.#size.value = size;
    if (this.#stations.some(({ id }) => id === before)) this.#station.value = before;
    else this.#takeStationsWorking();
    this.node.inert = false;
  }

  /** @param {Desk[]} desks */
  show(desks) {
    const numbers = (/** @type {Desk[]} */ some) => some.map(({ number }) => number).join();
    const hasChanged = numbers(desks) !== numbers(this.#desks) || !this.#lines.length;
    this.#desks = desks;
    if (hasChanged && this.#isArrangedByHand) this.#draw();
    else if (hasChanged) this.#arrange();
  }

  #takeStationsWorking() {
    this.#working.value = this.#stations[this.#station.selectedIndex]?.working ?? "telephone";
    this.#workAllAlike();
  }

  #workAllAlike() {
    for (const line of this.#lines) line.workings.fill(this.#working.value);
    this.#draw();
  }

  /** In the order of joining, and as evenly as can be. */
  #arrange() {
    const left = this.#desks.map(({ number }) => number);
    const count = Math.max(1, Math.ceil(left.length / (Number(this.#size.value) || USUAL)));
    this.#isArrangedByHand = false;
    this.#lines = Array.from({ length: count }, (_, index) => {
      const students = left.splice(0, Math.ceil(left.length / (count - index)));
      const length = Number(this.#size.value) || Math.max(FEWEST, students.length);
      const desks = Array.from({ length }, (_, place) => students[place] ?? null);
      return { desks, workings: Array(length + 1).fill(this.#working.value) };
    });
    this.#draw();
  }

  #draw() {
    const focused = this.#seatings.contains(document.activeElement) && document.activeElement?.ariaLabel;
    const present = new Set(this.#desks.map(({ number }) => number));
    for (const line of this.#lines) line.desks = line.desks.map((each) => (each && present.has(each) ? each : null));
    this.#seatings.replaceChildren(...this.#lines.map((line, index) => this.#seating(line, index + 1)));
    [...this.#seatings.querySelectorAll("select, button")].find((/** @type {Element} */ each) => each.ariaLabel === focused)?.focus();
    const left = this.#desks.filter(({ number }) => !this.#lines.some((line) => line.desks.includes(number)));
    const notes = [
      left.length && t("On no line: {names}.", { names: left.map(({ name }) => name).join(", ") }),
      this.#stations[this.#station.selectedIndex]?.has_crossings === false &&
        t("Trains cannot cross at this station, so they run one way at a time, and the timetable may be longer."),
    ];
    setText(this.#note, notes.filter(Boolean).join(" "));
  }

  /**
   * @param {Seating} line
   * @param {number} number
   */
  #seating(line, number) {
    /** @type {(change: (value: string) => unknown) => (event: Event) => void} */
    const changing = (change) => (event) => {
      change(/** @type {HTMLSelectElement} */ (event.target).value);
      this.#isArrangedByHand = true;
      this.#draw();
    };
    const working = (/** @type {number} */ index) =>
      select(Object.entries(WORKINGS), line.workings[index], {
        class: "working",
        "aria-label": t("Line {number}, stretch {index}", { number, index: index + 1 }),
        onchange: changing((value) => (line.workings[index] = value)),
      });
    /** @type {[string | number, string][]} */
    const people = this.#desks.map((desk) => [desk.number, desk.name]);
    const stations = line.desks.map((desk, place) => [
      select([["", t("The model dispatcher")], ...people], desk ?? "", {
        "aria-label": t("Line {number}, station {index}", { number, index: place + 1 }),
        onchange: changing((value) => this.#seat(line, place, Number(value) || null)),
      }),
      working(place + 1),
    ]);
    const grow = changing(() => [line.desks.push(null), line.workings.push(this.#working.value)]);
    const shrink = changing(() => [line.desks.pop(), line.workings.pop()]);
    return html(
      "div",
      { class: "seating" },
      html("b", {}, t("Line no. {number}", { number })),
      working(0),
      stations,
      html("span", { class: "actions" }, button("+", grow, { "aria-label": t("Add a station to line {number}", { number }), disabled: line.desks.length >= this.#most }),
      button("−", shrink, { "aria-label": t("Take a station off line {number}", { number }), disabled: line.desks.length <= FEWEST })),
    );
  }

  /**
   * A student who sits elsewhere changes places with whoever is here.
   * @param {Seating} line
   * @param {number} place
   * @param {number | null} student
   */
  #seat(line, place, student) {
    const other = student && this.#lines.find((each) => each.desks.includes(student));
    if (other) other.desks[other.desks.indexOf(student)] = line.desks[place];
    line.desks[place] = student;
  }

  /**
   * @param {(message: object) => Promise<void>} send
   * @param {HTMLButtonElement} key
   */
  async #join(send, key) {
    const staffed = this.#lines.filter((line) => line.desks.some(Boolean));
    const lines = staffed.length ? staffed : this.#lines.slice(0, 1);
    const isSeated = (/** @type {Desk} */ desk) => lines.some((line) => line.desks.includes(desk.number));
    const count = this.#desks.filter((desk) => desk.phase === "running" && isSeated(desk)).length;
    if (count && !confirm(t("Attempts under way: {count}. End them, and grade them as they stand?", { count }))) return;
    const [minutes, density] = [Number(this.#minutes.value), Number(this.#density.value)];
    key.disabled = true;
    await send({ type: "lines", station: this.#station.value, lines, minutes, density, mode: this.#mode.value });
    key.disabled = false;
  }
}
