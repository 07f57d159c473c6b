// The exercise editor: a draft as a timeline or as text, and what can be done with it.

import { button, html } from "../../dom.js";
import { language, t } from "../../texts.js";
import { ask, inLanguage } from "../requests.js";
import { emptyTimeline, fits } from "./entries.js";
import { KeptDraft } from "./kept_draft.js";
import { Settings, stationChoice, usualTexts } from "./settings.js";
import { TextView } from "./text_view.js";
import { TimelineView } from "./timeline.js";

/**
 * @typedef {import("./kept_draft.js").Draft} Draft
 * @typedef {import("./entries.js").Choices} Choices
 * @typedef {{station: string, text: string, timeline: import("./entries.js").Timeline | null}} Views
 * @typedef {{text: string, line?: number | null, entry?: number | null}} Problem
 */

const PATIENCE = 300_000; // the model dispatcher plays it several times, and gives way to the desks
/** @type {Choices} */
const NO_CHOICES = { origins: [], lines: {}, worked: [], incidents: [], callers: [] };
const asked = new URLSearchParams(location.search);

class Editor {
  #kept = new KeptDraft(asked.has("id") ? `${asked.get("origin")}/${asked.get("id")}` : "new");
  /** @type {Draft} */
  #draft = { id: asked.get("id"), station: "", content: emptyTimeline() };
  /** @type {import("./settings.js").Station[]} */
  #stations = [];
  /** @type {string[]} */
  #takenTitles = [];
  /** @type {TimelineView | TextView | null} */
  #view = null;
  #isAtRisk = false;
  #body = html("div", { class: "draft" });
  #answer = html("p", { class: "notice", role: "status" });
  #switch = button("", () => this.#try(() => this.#switchView()));
  #actions = html("fieldset", { class: "actions" });

  constructor() {
    const save = (/** @type {string | null} */ id) => () => this.#try(() => this.#save(id));
    const { id } = this.#draft;
    this.#actions.append(
      this.#switch,
      button(id ? t("Discard the changes") : t("Start afresh"), () => this.#discard()),
      button(t("Watch the model dispatcher"), () => this.#try(() => this.#watch()), { class: "watch" }),
      id ? button(t("Save as a new one"), save(null)) : "",
      button(t("Save"), save(id), { class: "action is-first" }),
    );
    document.getElementById("editor")?.append(this.#body, html("footer", {}, this.#answer, this.#actions));
    addEventListener("beforeunload", (event) => this.#isAtRisk && event.preventDefault());
    this.#try(() => this.#open());
  }

  async #open() {
    this.#stations = await ask("stations");
    this.#takenTitles = (await ask("../exercises")).map((/** @type {{title: string}} */ each) => each.title);
    const kept = this.#kept.read();
    if (kept) {
      this.#draft = kept;
      this.#say(t("This is the draft that you had not saved."));
    } else if (this.#draft.id) {
      const origin = asked.get("origin") ?? "upload";
      if (!(await this.#take(await ask(`exercise?${new URLSearchParams({ id: this.#draft.id, origin })}`))))
        this.#say(t("This file holds more than a timeline can show, so you edit it as text."));
    } else {
      this.#draft.station = this.#stations[0].id;
    }
    await this.#draw();
  }

  /**
   * @param {Views} views
   * @returns {Promise<boolean>} whether it went on the timeline
   */
  async #take({ station, text, timeline }) {
    const choices = timeline && (await choicesAt(station));
    const isWhole = timeline && choices && timeline.entries.every((entry) => fits(entry, choices));
    this.#draft = { ...this.#draft, station, content: isWhole ? timeline : text };
    return Boolean(isWhole);
  }

  async #draw() {
    const { content, station } = this.#draft;
    if (typeof content === "string") return this.#drawText(content);
    const choices = this.#stations.some(({ id }) => id === station) ? await choicesAt(station) : NO_CHOICES;
    const picker = stationChoice(this.#stations, station, (id) => {
      this.#change({ station: id });
      this.#try(() => this.#draw()).then(() => this.#body.querySelector("select")?.focus());
    });
    const view = new TimelineView(content, choices, () => {
      settings.show();
      this.#change({});
    });
    const onChange = () => {
      view.show();
      this.#change({});
    };
    const settings = new Settings(content, picker, this.#usualTexts(), onChange, choices.worked.length > 0);
    this.#view = view;
    this.#body.replaceChildren(settings.node, view.node);
    this.#switch.textContent = t("Show the file");
  }

  /** @param {string} text */
  #drawText(text) {
    this.#view = new TextView(text, (typed) => this.#change({ content: typed }));
    this.#body.replaceChildren(this.#view.node);
    this.#switch.textContent = t("Show the timeline");
  }

  /** @param {Partial<Draft>} fields */
  #change(fields) {
    Object.assign(this.#draft, fields);
    this.#isAtRisk = !this.#kept.write(this.#draft);
    // A refusal stays in sight while it is put right in the text, where it is all that the teacher has.
    if (this.#view instanceof TimelineView) this.#say("");
  }

  #usualTexts() {
    const station = this.#stations.find(({ id }) => id === this.#draft.station);
    return usualTexts(station?.name ?? "", this.#takenTitles);
  }

  /** @returns {Draft} with the usual text in place of an empty one */
  #filled() {
    const { content } = this.#draft;
    if (typeof content === "string") return this.#draft;
    const usual = this.#usualTexts();
    const texts = {
      title: content.title.trim() || usual.title,
      briefing: content.briefing.trim() || usual.briefing,
    };
    return { ...this.#draft, content: { ...content, ...texts } };
  }

  /** The timeline stays the draft until its text is changed, so that merely looking cannot cost it. */
  async #switchView() {
    if (this.#view instanceof TimelineView) {
      this.#drawText((await ask("views", this.#filled())).text);
    } else if (
      typeof this.#draft.content !== "string" ||
      (await this.#take(await ask("views", this.#draft)))
    ) {
      await this.#draw();
    } else {
      this.#say(
        t(
          "The text has a mistake, a comment, or more than a timeline can show. Nothing is lost: go on in the text.",
        ),
        true,
      );
    }
  }

  async #watch() {
    // Opened now, while the click still permits it.
    const tab = open("", "_blank");
    try {
      const address = inLanguage((await ask("watch", this.#complete(), PATIENCE)).url);
      if (tab) tab.location.href = address;
      else location.assign(address);
    } catch (refusal) {
      tab?.close();
      throw refusal;
    }
  }

  /** @param {string | null} id */
  async #save(id) {
    this.#say(t("The model dispatcher is trying it…"));
    const saved = await ask("save", { ...this.#complete(), id }, PATIENCE);
    this.#forget();
    location.assign(inLanguage(`../?${new URLSearchParams({ saved: saved.id })}`));
  }

  /** Throws if an entry is left over from another station. */
  #complete() {
    const view = this.#view;
    if (view instanceof TimelineView && view.choices !== NO_CHOICES) {
      const entry = view.timeline.entries.findIndex((each) => !fits(each, view.choices));
      if (entry >= 0) view.pointAt(entry);
      if (entry >= 0) throw new Error(t("An entry does not fit this station. Choose again, or remove it."));
    }
    return this.#filled();
  }

  #discard() {
    if (this.#kept.read() && !confirm(t("Discard all that you have not saved?"))) return;
    this.#forget();
    location.reload();
  }

  #forget() {
    this.#kept.write(null);
    this.#isAtRisk = false;
  }

  /** @param {() => Promise<void>} job */
  async #try(job) {
    this.#say("");
    this.#actions.disabled = true;
    // What was typed during a save would be lost with the page.
    this.#body.inert = true;
    const failure = await job().catch((/** @type {Error} */ error) => error);
    this.#actions.disabled = this.#body.inert = false;
    if (!failure) return;
    const { text, line, entry } = problemIn(failure);
    this.#say(text, true);
    if (this.#view instanceof TextView && line) this.#view.pointAt(line);
    if (this.#view instanceof TimelineView && entry != null) this.#view.pointAt(entry);
  }

  /** @param {string} text */
  #say(text, isRefusal = false) {
    this.#answer.textContent = text;
    this.#answer.classList.toggle("refusal", isRefusal);
  }
}

/**
 * @param {string} station
 * @returns {Promise<Choices>}
 */
function choicesAt(station) {
  return ask(`choices?${new URLSearchParams({ station })}`);
}

/**
 * A refused draft is answered in JSON, with the place. Any other refusal is plain words.
 * @param {Error} failure
 * @returns {Problem}
 */
function problemIn({ message }) {
  return message.startsWith('{"text":') ? JSON.parse(message) : { text: message };
}

const otherLanguage = new URLSearchParams(asked);
otherLanguage.set("lang", language === "cs" ? "en" : "cs");
document.getElementById("language")?.setAttribute("href", `?${otherLanguage}`);
document
  .getElementById("controls")
  ?.append(html("a", { class: "action", href: inLanguage("../") + "#class" }, t("Back to the console")));
new Editor();
