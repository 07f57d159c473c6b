// The fault book and the telephone log. An open book lies over the desk's lower edge, and the lamps above stay live.

import { button, html, setText } from "../dom.js";
import { language, t } from "../texts.js";
import { formsOf } from "./forms.js";
import { Pen } from "./pen.js";
import { Register } from "./register.js";

export class Books {
  node;
  #faultBook;
  #log;
  #register;
  #unrepaired = html("span", { class: "count", title: t("Not yet written off") });

  constructor(app, groups) {
    const titleOf = (id) => groups.find((group) => group.id === id)?.title;
    const closeBoth = () => [this.#faultBook, this.#log, this.#register].forEach((book) => book?.close());
    const cover = (id, book, firstForm) => {
      const toggle = () => {
        const wasOpen = book.opener === node;
        closeBoth();
        if (!wasOpen) book.open(node, firstForm);
      };
      const node = button(html("span", {}, titleOf(id)), toggle, {
        class: `cover is-${id}`,
        "aria-expanded": "false",
      });
      return titleOf(id) && node;
    };
    this.#faultBook = new Book(app, "Záznamník poruch", formsOf(groups, "fault_book"), FAULT_HEADINGS);
    this.#log = new Book(app, "Telefonní zápisník", formsOf(groups, "log", "handover"), LOG_HEADINGS);
    const register = groups.find((group) => group.id === "register");
    if (register) this.#register = new Register(app, register);
    const covers = [
      cover("fault_book", this.#faultBook),
      cover("log", this.#log),
      app.description.may_work && cover("handover", this.#log, "handover"),
    ];
    covers[0]?.append(this.#unrepaired);
    this.node = html("section", { class: "covers" }, cover("register", this.#register), covers);
  }

  show(view) {
    const { fault_book: faults, log } = view;
    this.#register?.show(view);
    this.#faultBook.show(faults, ({ number, left, right }) => [side(left, number), side(right)]);
    this.#log.show(log, (entry) => [side(entry, `${entry.number}.`)]);
    setText(this.#unrepaired, String(faults.filter((fault) => !fault.right).length || ""));
  }
}

const FAULT_HEADINGS = [t("The fault, by the dispatcher"), t("Its cause and repair, by the maintainer")];
const LOG_HEADINGS = [t("Entries are added, and never changed")];

/** One entry's part on one page. */
function side(page, number) {
  if (!page) return html("div", { class: "side is-blank" });
  return html(
    "div",
    { class: "side" },
    html(
      "p",
      { class: "margin" },
      number && html("b", {}, number),
      html("span", {}, page.date),
      html("span", {}, page.time),
    ),
    html("p", {}, page.text, page.remark && html("q", {}, page.remark), html("cite", {}, page.name)),
  );
}

class Book {
  opener = null;
  #entries = html("ol", { tabindex: 0 });
  #node;
  #pen;
  #shown = "";

  constructor(app, title, forms, headings) {
    this.#pen = app.description.may_work && forms.length ? new Pen(app.link, forms) : null;
    const print = html("a", { href: `books?lang=${language}`, target: "_blank" }, t("Print"));
    this.#node = html(
      "section",
      {
        class: `book pages-${headings.length}`,
        hidden: true,
        role: "dialog",
        "aria-label": title,
        tabindex: -1,
      },
      html(
        "header",
        {},
        html("h2", {}, title),
        !app.isReplay && print,
        button("×", () => this.close(), { "aria-label": t("Close") }),
      ),
      html(
        "div",
        { class: "headings" },
        headings.map((text) => html("h3", {}, text)),
      ),
      this.#entries,
      this.#pen?.node,
    );
    this.#node.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    document.body.append(this.#node);
  }

  open(opener, firstForm) {
    this.opener = opener;
    opener.ariaExpanded = "true";
    this.#node.hidden = false;
    this.#node.focus();
    this.#pen?.take(firstForm);
    this.#entries.scrollTo(0, this.#entries.scrollHeight);
  }

  close() {
    if (!this.opener) return;
    this.#node.hidden = true;
    this.opener.ariaExpanded = "false";
    this.opener.focus({ preventScroll: true });
    this.opener = null;
  }

  show(entries, sidesOf) {
    if (this.#shown === JSON.stringify(entries)) return;
    this.#shown = JSON.stringify(entries);
    this.#entries.replaceChildren(...entries.map((entry) => html("li", {}, sidesOf(entry))));
    this.#entries.scrollTo(0, this.#entries.scrollHeight);
    this.#pen?.blot();
  }
}
