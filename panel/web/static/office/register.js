// The train register, open over the desk like the other books. It fills itself in; only a note is written by hand.

import { button, html } from "../dom.js";
import { language, t } from "../texts.js";
import { stepOf } from "./forms.js";

/** @import { App } from "./line/types.js" */
/**
 * @typedef {{columns: number[], width: number, title: string, upper: string, lower: string}} Heading
 * @typedef {{text: string, is_red: boolean}} Note
 * @typedef {{train: string, upper: string[], lower: (string | null)[], notes: Note[], is_struck: boolean}} Row
 */

const COLUMNS = 17;
const UNUSED = "/";
const NOTE = { words: ["note", { name: "train" }, { name: "text" }] };

export class Register {
  /** @type {HTMLElement | null} */
  opener = null;
  /** @type {HTMLElement} */
  #node;
  /** @type {HTMLTableElement} */
  #table;
  /** @type {HTMLElement} */
  #page;
  /** @type {HTMLSelectElement} */
  #train = html("select", { name: "train", required: true });
  /** @type {HTMLInputElement} */
  #text;
  #mayWrite;
  #isTrainChosen = false;
  #isSent = false;
  #shown = "";

  /**
   * @param {App} app
   * @param {{headings: Heading[], max_length: number}} form
   */
  constructor(app, { headings, max_length: longest }) {
    const title = "Dopravní deník";
    this.#mayWrite = app.description.may_work && !app.isReplay;
    this.#text = html("input", { name: "text", type: "text", required: true, maxlength: longest, autocomplete: "off", pattern: ".*\\S.*" });
    this.#table = html("table", {}, head(headings));
    this.#page = html("div", { class: "page", tabindex: 0 }, this.#table);
    const print = html("a", { href: `books?lang=${language}`, target: "_blank" }, t("Print"));
    this.#node = html(
      "section",
      { class: "book register", hidden: true, role: "dialog", "aria-label": title, tabindex: -1 },
      html("header", {}, html("h2", {}, title), !app.isReplay && print, button("×", () => this.close(), { "aria-label": t("Close") })),
      this.#page,
      this.#mayWrite && this.#pen(app),
    );
    this.#node.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    document.body.append(this.#node);
  }

  /** @param {HTMLElement} opener */
  open(opener) {
    this.opener = opener;
    opener.ariaExpanded = "true";
    this.#node.hidden = false;
    this.#node.focus();
    this.#page.scrollTop = this.#page.scrollHeight;
  }

  close() {
    if (!this.opener) return;
    this.#node.hidden = true;
    this.opener.ariaExpanded = "false";
    this.opener.focus({ preventScroll: true });
    this.opener = null;
  }

  /** @param {{register: Row[], expected: {name: string}[]}} view */
  show({ register: rows, expected }) {
    this.#offerTrains(rows.map((row) => row.train).reverse(), expected.map((each) => each.name));
    if (this.#shown === JSON.stringify(rows)) return;
    this.#shown = JSON.stringify(rows);
    const page = this.#page;
    const isAtTheEnd = page.scrollHeight - page.scrollTop - page.clientHeight < 40;
    for (const body of [...this.#table.tBodies]) body.remove();
    this.#table.append(...(rows.length ? rows.map((row) => this.#body(row)) : [across(t("A train's row begins with its first entry."))]));
    if (isAtTheEnd) page.scrollTop = page.scrollHeight;
    // Words that were refused stay on the line.
    if (this.#isSent) this.#text.value = "";
    this.#isSent = false;
  }

  /** @param {App} app */
  #pen({ link }) {
    const write = (/** @type {Event} */ event) => {
      event.preventDefault();
      this.#isSent = true;
      link.steps(stepOf(NOTE, { train: this.#train.value, text: this.#text.value }));
    };
    return html(
      "form",
      { class: "pen", onsubmit: write, oninput: () => (this.#isTrainChosen = true) },
      html("label", {}, t("Train"), this.#train),
      html("label", {}, t("Note for column 17"), this.#text),
      html("button", {}, t("Write it in")),
    );
  }

  /** @type {(entered: string[], listed: string[]) => void} */
  #offerTrains(entered, listed) {
    const chosen = this.#isTrainChosen ? this.#train.value : "";
    const names = [...new Set([...entered, ...listed, chosen].filter(Boolean))];
    if (names.join() === [...this.#train.options].map((each) => each.value).join()) return;
    this.#train.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  }

  /** @param {Row} row */
  #body({ train, upper, lower, notes, is_struck: isStruck }) {
    const written = notes.map((note) => [html("span", { class: note.is_red && "is-red" }, note.text), " "]);
    if (!train) return across(written);
    const choose = () => {
      this.#train.value = train;
      this.#isTrainChosen = true;
      this.#text.focus();
    };
    const pencil = this.#mayWrite && button("✎", choose, { "aria-label": t("Write a note on train {train}", { train }) });
    const cell = (/** @type {string | null} */ text, /** @type {number} */ index) => {
      const isUnused = index > 0 && text === UNUSED;
      const attributes = { rowspan: lower[index] === null && 2, class: isUnused && "is-unused" };
      return text !== null && html("td", attributes, !isUnused && text && html(isStruck ? "s" : "span", {}, text));
    };
    return html(
      "tbody",
      { class: isStruck && "is-struck", "data-train": train },
      html("tr", {}, upper.map(cell), html("td", { class: "notes", rowspan: 2 }, pencil, written)),
      html("tr", {}, lower.map(cell)),
    );
  }
}

/** @param {unknown} content */
function across(content) {
  return html("tbody", { class: "is-across" }, html("tr", {}, html("td", { colspan: COLUMNS }, content)));
}

/** @param {Heading[]} headings */
function head(headings) {
  const widths = headings.flatMap(({ columns, width }) =>
    columns.map(() => {
      const column = html("col");
      column.style.width = `${width}%`;
      return column;
    }),
  );
  const top = headings.map(({ columns, title, upper }) =>
    html("th", { colspan: columns.length, rowspan: upper ? (title ? 1 : 2) : 3 }, title || upper),
  );
  const cells = (/** @type {unknown[]} */ texts) => html("tr", {}, texts.map((text) => text && html("th", {}, String(text))));
  return [
    html("colgroup", {}, widths),
    html(
      "thead",
      {},
      html("tr", {}, top),
      cells(headings.map(({ title, upper }) => title && upper)),
      cells(headings.map(({ lower }) => lower)),
      cells(headings.flatMap(({ columns }) => columns)),
    ),
  ];
}
