// One tile for each desk, with its lamps live. Ticking some makes them the target of the toolbar.

import { html, setText } from "../../dom.js";
import { minutesAndSeconds, t } from "../../texts.js";
import { attemptLinks, MODES, verdict } from "../outcomes.js";
import { ask, inLanguage } from "../requests.js";
import { Miniature } from "./miniature.js";

export class Tiles {
  node = html("div", { class: "tiles" });
  #tiles = new Map();
  #asked = new Set();
  #stations = new Map();

  get ticked() {
    return [...this.#tiles.values()].filter((tile) => tile.tick.checked).map((tile) => tile.desk);
  }

  /** The desks that a command goes to. */
  get chosen() {
    return this.ticked.length ? this.ticked : [...this.#tiles.values()].map((tile) => tile.desk);
  }

  /** By id, the names of the faults that the chosen desks have. */
  get faults() {
    return Object.assign({}, ...this.chosen.map((desk) => this.#stations.get(desk.station)?.faults));
  }

  untick() {
    for (const tile of this.#tiles.values()) tile.tick.checked = false;
  }

  show(desks) {
    for (const [number, tile] of this.#tiles) {
      if (desks.some((desk) => desk.number === number)) continue;
      tile.node.remove();
      this.#tiles.delete(number);
    }
    for (const desk of desks) {
      if (!this.#tiles.has(desk.number)) this.#tiles.set(desk.number, new Tile(desk.number, this.node));
      this.#tiles.get(desk.number).show(desk, this.#stationOf(desk));
    }
  }

  darken() {
    for (const tile of this.#tiles.values()) tile.miniature?.show({});
  }

  #stationOf({ number, station }) {
    if (!this.#stations.has(station) && !this.#asked.has(station)) {
      this.#asked.add(station);
      // The desk may have changed its station meanwhile, so the answer says which it describes.
      ask(`desk/${number}/miniature`)
        .then((answer) => this.#stations.set(answer.station, answer))
        .catch(() => {}) // the next overview asks again
        .finally(() => this.#asked.delete(station));
    }
    return this.#stations.get(station);
  }
}

class Tile {
  node;
  desk;
  miniature = null;
  tick = html("input", { type: "checkbox" });
  #name = html("b");
  #flags = html("small");
  #title = html("p", { class: "tile-title" });
  #state = html("div", { class: "tile-state" });
  #faults = html("p", { class: "tile-faults" });
  #picture;
  #station = null;
  #shownState = "";

  constructor(number, parent) {
    this.#picture = html("a", { href: inLanguage(`desk/${number}/`), title: t("Open this desk") });
    const heading = html("label", {}, this.tick, this.#name, this.#flags);
    this.node = parent.appendChild(
      html("article", { class: "tile" }, heading, this.#picture, this.#title, this.#state, this.#faults),
    );
  }

  show(desk, station) {
    this.desk = desk;
    if (station !== this.#station) {
      this.#station = station;
      this.miniature = station && new Miniature(station);
      this.#picture.replaceChildren(this.miniature?.node ?? "");
    }
    this.miniature?.show(desk.lit);
    this.node.ariaLabel = desk.name;
    this.node.dataset.phase = desk.is_paused ? "paused" : desk.phase;
    this.node.classList.toggle("is-away", !desk.is_online);
    const flags = [
      desk.is_wired && t("wired panel"),
      desk.awaits_station && t("waits for {station}", { station: desk.awaits_station }),
      desk.line?.is_ready && desk.phase === "briefing" && t("ready to start"),
      desk.has_crashed && t("crashed"),
      !desk.is_online && t("away"),
    ];
    const faults = desk.faults.map((id) => station?.faults[id] ?? id).join(", ");
    setText(this.#name, desk.name);
    setText(this.#flags, flags.filter(Boolean).join(" · "));
    setText(this.#title, desk.title ? `${MODES[desk.mode]}: ${desk.title}` : t("Free desk"));
    setText(this.#faults, faults && `⚠ ${faults}`);
    this.#faults.title = faults;
    this.#showState(desk);
  }

  #showState(desk) {
    const exam = desk.awaits_exam ? t("Waiting for the exam") : desk.exam_failure;
    const outcome = !exam && desk.outcome;
    const state = outcome ? `attempt ${outcome.number}` : (exam ?? stateInWords(desk));
    if (state === this.#shownState) return;
    this.#shownState = state;
    const { debrief, replay } = outcome ? attemptLinks(outcome) : {};
    this.#state.replaceChildren(
      ...(outcome ? [verdict(outcome), debrief, replay].filter(Boolean) : [state]),
    );
  }
}

function stateInWords({ phase, is_paused: isPaused, progress, now, speed, out_of_place: outOfPlace }) {
  if (phase === "silent") return t("This desk does not answer.");
  const words = [isPaused && t("Paused"), speed > 1 && `${speed}×`];
  if (phase === "briefing")
    words.push(
      Object.keys(outOfPlace).length ? t("The real buttons are not yet in place") : t("Reading the briefing"),
    );
  if (phase === "running")
    words.push(
      minutesAndSeconds(now),
      t("done {done}/{duties}", progress),
      progress.mistakes && t("mistakes {mistakes}", progress),
    );
  return words.filter(Boolean).join(" · ");
}
