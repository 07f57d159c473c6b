// What a new train may have where a line is worked: a number, a timetable, and something amiss.

import { html } from "../dom.js";
import { t } from "../texts.js";
import { fold } from "./controls.js";

const MINUTES = {
  arrives: t("Arrives in"),
  departs: t("Departs in"),
  dwell: t("Stops for"),
  late: t("Late by"),
};
const MISHAPS = { "tail=missing": t("It has no tail signal"), "announced=no": t("The neighbour sends it without a word") };

export class TrainPlan {
  node;
  /** @type {HTMLInputElement} */
  #name = html("input", { type: "text", maxlength: 32, pattern: "[\\p{L}\\p{N}_][\\p{L}\\p{N}_ \\-]*", placeholder: t("the next free one"), autocomplete: "off" });
  /** @type {HTMLSelectElement} */
  #to;
  /** @type {HTMLInputElement[]} */
  #minutes = Object.keys(MINUTES).map((name) => html("input", { type: "number", name, min: 0, max: 600, step: 0.5, placeholder: t("minutes") }));
  /** @type {HTMLInputElement[]} */
  #mishaps = Object.keys(MISHAPS).map((value) => html("input", { type: "checkbox", role: "switch", value }));

  /** @param {{id: string, neighbour: string}[]} lines */
  constructor(lines) {
    this.#to = html("select", {}, new Option("–", ""), lines.map(({ id, neighbour }) => new Option(`${neighbour} (${id})`, id)));
    const fields = [[t("Its name"), this.#name], [t("Bound for"), this.#to], ...Object.values(MINUTES).map((label, index) => [label, this.#minutes[index]])];
    this.node = fold(t("Timetable and mishaps"), [
      html("div", { class: "form" }, fields.map((field) => html("label", {}, field))),
      Object.values(MISHAPS).map((label, index) => html("div", { class: "toggle is-fault" }, html("label", {}, this.#mishaps[index], html("span", {}, label)))),
    ]);
  }

  /** The words to add to the step `train`. */
  get keys() {
    return [
      this.#to.value && `to=${this.#to.value}`,
      ...this.#minutes.map((input) => input.value && `${input.name}=${input.valueAsNumber}min`),
      ...this.#mishaps.map((input) => input.checked && input.value),
    ].filter(Boolean).join(" ");
  }

  /** And if not, it says what is wrong. */
  isValid() {
    const wrong = [this.#name, ...this.#minutes].find((input) => !input.checkValidity());
    if (wrong) this.node.open = true;
    return wrong?.reportValidity() ?? true;
  }

  /** The next train needs another. */
  takeName() {
    const name = this.#name.value.replace(/\s/g, "");
    this.#name.value = "";
    return name;
  }
}
