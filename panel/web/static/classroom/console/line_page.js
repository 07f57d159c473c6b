// The console's page of lines: each running one live, with its graph, and the form that makes new ones.

import { button, html, setText } from "../../dom.js";
import { language, t } from "../../texts.js";
import { graph } from "../line/graph.js";
import { liveParts } from "../line/live.js";
import { graphLink } from "../line/timetable.js";
import { clock, lineTitle, MINUTE } from "../line/words.js";
import { ask, inLanguage } from "../requests.js";
import { LineSetup, select } from "./line_setup.js";

/**
 * @import {Line, Station, Summary} from "../line/words.js"
 * @typedef {{number: number, name: string, phase: string, is_online: boolean, line?: object, awaits_station: string | null}} Desk
 * @typedef {{command: (message: object) => Promise<void>, try: (job: () => unknown) => Promise<void>}} Console
 */

const SPEEDS = [1, 2, 5, 10, 30, 60];
const PATIENCE = 4000;
const WHEN = new Intl.DateTimeFormat(language === "cs" ? "cs" : "en-GB", { dateStyle: "short", timeStyle: "short" });
/** @type {Record<string, string>} */
const PHASES = { briefing: t("Not yet started"), paused: t("Paused"), running: "", ended: "" };

export class LinePage {
  node;
  #console;
  #setup;
  #running = html("div");
  #earlier = html("section", { hidden: true });
  /** @type {Map<number, LiveLine>} */
  #lines = new Map();
  #shownEarlier = "";
  #wasInView = false;

  /** @param {Console} console */
  constructor(console) {
    this.#console = console;
    this.#setup = new LineSetup(async (message) => {
      await console.command(message);
      this.node.scrollTo(0, 0);
    });
    this.node = html("div", { class: "lines" }, this.#running, this.#setup.node, this.#earlier);
  }

  /** @param {{lines: Summary[], desks: Desk[]}} overview */
  async show({ lines, desks }) {
    const isInView = !this.node.closest("[hidden]");
    if (isInView && !this.#wasInView) this.#console.try(() => this.#setup.refresh());
    this.#wasInView = isInView;
    if (!isInView) return;
    this.#setup.show(desks);
    this.#showEarlier(lines.filter((line) => line.is_over));
    const running = lines.filter((line) => !line.is_over).map((line) => line.number);
    // One that has just ended or gone is refused, and the next overview no longer has it.
    const states = await Promise.all(running.map((number) => ask(`/lines/${number}/state`, null, PATIENCE).catch(() => null)));
    for (const [number, shown] of this.#lines) {
      if (running.includes(number)) continue;
      shown.node.remove();
      this.#lines.delete(number);
    }
    for (const [index, number] of running.entries()) {
      const state = states[index];
      if (state?.stations && !this.#lines.has(number)) {
        const shown = new LiveLine(state, this.#console);
        this.#lines.set(number, shown);
        this.#running.append(shown.node);
      }
      this.#lines.get(number)?.show(state, desks);
    }
  }

  /** @param {Summary[]} lines */
  #showEarlier(lines) {
    if (this.#shownEarlier === JSON.stringify(lines)) return;
    this.#shownEarlier = JSON.stringify(lines);
    this.#earlier.hidden = !lines.length;
    const row = (/** @type {Summary} */ line) =>
      html("div", { class: "actions" }, graphLink(line.number), lineTitle(line), line.began && ` · ${WHEN.format(line.began * 1000)}`);
    this.#earlier.replaceChildren(html("h2", {}, t("Earlier lines")), ...lines.toReversed().map(row));
  }
}

class LiveLine {
  node;
  #send;
  #time = html("time");
  #phase = html("span");
  #trains = html("div", { class: "line-trains" });
  #graph = html("div");
  #shownGraph = "";
  #start;
  #pause;
  #speed;
  #stations;
  #stretches;
  /** @type {string[]} */
  #shownStations = [];
  #isPaused = false;

  /**
   * @param {Line} line
   * @param {Console} console
   */
  constructor(line, console) {
    const send = (/** @type {object} */ message) => console.command({ line: line.number, ...message });
    const end = () => confirm(t("End this line, and grade its attempts as at the time limit?")) && send({ type: "finish" });
    this.#send = send;
    this.#start = button(t("Start the line"), () => send({ type: "begin" }), { class: "action is-first" });
    this.#pause = button("", () => send({ type: this.#isPaused ? "resume" : "pause" }));
    this.#speed = select(SPEEDS.map((each) => [each, `${each}×`]), 1, { "aria-label": t("Speed of the clock") });
    this.#speed.addEventListener("change", () => send({ type: "speed", speed: Number(this.#speed.value) }));
    this.#stretches = line.workings.map(() => html("div", { class: "line-stretch" }));
    this.#stations = line.workings.slice(1).map(() => html("div", { class: "line-station" }));
    const cells = this.#stretches.flatMap((stretch, index) => [stretch, this.#stations[index]]).filter(Boolean);
    const actions = [this.#start, this.#pause, this.#speed, button(t("End"), end), graphLink(line.number)];
    this.#trains.style.gridColumn = `1 / span ${cells.length}`;
    this.node = html(
      "section",
      { "aria-label": lineTitle(line) },
      html("header", {}, html("h2", {}, lineTitle(line)), this.#time, this.#phase, html("div", { class: "actions" }, actions)),
      html("div", { class: "line-scroll" }, html("div", { class: "line-row" }, this.#trains, cells)),
      this.#graph,
    );
  }

  /**
   * @param {Line | null} line null if it did not answer
   * @param {Desk[]} desks
   */
  show(line, desks) {
    if (!line?.stations) {
      setText(this.#phase, t("This line does not answer."));
      for (const each of [this.#trains, ...this.#stretches]) each.replaceChildren();
      return;
    }
    const { trains, stretches } = liveParts(line);
    this.#isPaused = line.phase === "paused";
    setText(this.#time, clock(line.clock + line.now / MINUTE));
    setText(this.#phase, PHASES[line.phase]);
    setText(this.#pause, this.#isPaused ? t("Resume") : t("Pause"));
    this.#start.hidden = line.phase !== "briefing";
    if (document.activeElement !== this.#speed) this.#speed.value = String(line.speed);
    this.#trains.replaceChildren(...trains);
    stretches.forEach((parts, index) => this.#stretches[index].replaceChildren(...parts));
    line.stations.forEach((station, place) => this.#showStation(line.names[place + 1], station, place, desks));
    const drawn = JSON.stringify([line.now, line.trains]);
    if (drawn !== this.#shownGraph) this.#graph.replaceChildren(graph(line));
    this.#shownGraph = drawn;
  }

  /**
   * @param {string} name
   * @param {Station} station
   * @param {number} place
   * @param {Desk[]} desks
   */
  #showStation(name, station, place, desks) {
    const { student, waiting, has_failed: hasFailed } = station;
    const isAway = desks.some((desk) => desk.number === (student ?? waiting)?.number && !desk.is_online);
    const idle = desks.filter((desk) => !desk.awaits_station && (desk.phase === "free" || desk.phase === "ended"));
    /** @type {[string | number, string][]} */
    const free = student ? [] : idle.map((desk) => [desk.number, desk.name]);
    const key = JSON.stringify([station, isAway, free]);
    if (this.#shownStations[place] === key) return;
    this.#shownStations[place] = key;
    const relieve = () =>
      confirm(t("Grade the attempt of {name} as it stands, and give the station to the model dispatcher?", { name: student?.name })) &&
      this.#send({ type: "finish", line: null, desks: [student?.number] });
    const seat = select([["", t("Seat a student…")], ...free], "", { "aria-label": t("Seat a student at {station}", { station: name }) });
    seat.addEventListener("change", () => seat.value && this.#send({ type: "seat", place, desk: Number(seat.value) }));
    const parts = [
      html("b", {}, name),
      student
        ? html("a", { href: inLanguage(`desk/${student.number}/`), title: t("Open this desk") }, student.name)
        : html("span", {}, hasFailed ? t("crashed") : t("The model dispatcher")),
      waiting && html("small", {}, t("{name} takes over next", { name: waiting.name })),
      isAway && html("small", {}, t("away")),
      student ? button(t("Relieve"), relieve) : free.length > 0 && seat,
    ];
    this.#stations[place].replaceChildren(...parts.filter(Boolean));
  }
}
