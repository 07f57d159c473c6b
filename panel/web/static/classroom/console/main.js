// The instructor's console. It asks for the overview again and again, and shows no lamp that it cannot vouch for.

import { button, html } from "../../dom.js";
import { t } from "../../texts.js";
import { drillLink } from "../drill_link.js";
import { resultsTable } from "../outcomes.js";
import { ask, inLanguage } from "../requests.js";
import { ClassPage } from "./class_page.js";
import { invitation, showInvitation } from "./invitation.js";
import { LinePage } from "./line_page.js";
import { Tiles } from "./tiles.js";
import { Toolbar } from "./toolbar.js";

const POLL = 500;
const POLL_PATIENCE = 4000;

class Console {
  #tiles = new Tiles();
  #toolbar = new Toolbar(this, this.#tiles);
  #classPage = new ClassPage(this);
  #linePage = new LinePage(this);
  #welcome = html("div", { class: "door" });
  #results = html("div");
  #answer = html("p", { class: "answer", role: "status" });
  #seen = {};

  constructor() {
    const csv = html(
      "a",
      { class: "action is-first", href: inLanguage("results.csv"), download: true },
      t("Export CSV"),
    );
    const views = {
      desks: [t("Desks"), this.#toolbar.node, this.#welcome, this.#tiles.node],
      line: [t("Line of desks"), this.#linePage.node],
      results: [
        t("Results"),
        html("div", { class: "sheet" }, html("div", { class: "actions" }, csv), this.#results),
      ],
      class: [t("Class"), this.#classPage.node],
    };
    const tabs = Object.entries(views).map(([id, [label, ...content]]) => ({
      id,
      tab: button(label, () => (location.hash = id)),
      view: html("section", { class: "view", "aria-label": label }, content),
    }));
    const turn = () => {
      const shown = tabs.find(({ id }) => `#${id}` === location.hash) ?? tabs[0];
      for (const each of tabs)
        [each.view.hidden, each.tab.ariaExpanded] = [each !== shown, String(each === shown)];
    };
    const invite = button(t("Invite"), () => this.try(() => showInvitation("link", t("Join the class"))), {
      class: "action is-first",
    });
    document.getElementById("controls").append(...tabs.map(({ tab }) => tab), drillLink(), invite);
    document.getElementById("console").append(...tabs.map(({ view }) => view), this.#answer);
    addEventListener("hashchange", turn);
    turn();
  }

  /** Shows what went wrong, or else the text that `job` returns. */
  async try(job) {
    this.#answer.replaceChildren();
    const say = (text) =>
      this.#answer.replaceChildren(
        text,
        button("×", () => this.#answer.replaceChildren(), { "aria-label": t("Close") }),
      );
    try {
      const text = await job();
      if (typeof text === "string") say(text);
    } catch (refusal) {
      say(refusal.message);
    }
  }

  command(message) {
    return this.try(() => ask("command", message));
  }

  async restock(chosen) {
    this.#toolbar.offer(await ask("exercises"), chosen);
  }

  async poll() {
    try {
      const overview = await ask("overview", null, POLL_PATIENCE);
      await this.#show(overview);
      showState("live", overview.problems);
    } catch (refusal) {
      this.#tiles.darken();
      this.#seen = {};
      showState("lost", [`${t("Connection lost")}. ${refusal.message}`]);
    }
    setTimeout(() => this.poll(), POLL);
  }

  async #show(overview) {
    if (overview.join_code !== this.#seen.join_code) {
      this.#welcome.replaceChildren(await invitation("link", t("Join the class")));
      await this.restock();
    }
    if (overview.results !== this.#seen.results) {
      const results = await ask("results");
      this.#results.replaceChildren(
        results.length ? resultsTable(results, true) : html("p", {}, t("No attempt has ended yet.")),
      );
    }
    this.#seen = overview;
    this.#welcome.hidden = overview.desks.length > 0;
    this.#tiles.show(overview.desks);
    this.#toolbar.show();
    this.#classPage.show(overview);
    await this.#linePage.show(overview);
  }
}

function showState(connection, problems) {
  const list = document.getElementById("problems");
  document.body.dataset.connection = connection;
  if (list.textContent !== problems.join(""))
    list.replaceChildren(...problems.map((problem) => html("p", {}, problem)));
}

new Console().poll();
