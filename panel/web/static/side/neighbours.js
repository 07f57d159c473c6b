// The drawer's part for each worked or linked line: its faults, and the neighbour for an instructor to play.

import { drawPlate } from "../desk/plate.js";
import { Scene } from "../desk/scene.js";
import { button, html, setText } from "../dom.js";
import { Composer } from "../office/line/composer.js";
import { stepOf } from "../office/forms.js";
import { inWords, t } from "../texts.js";
import { fold, toggle, why } from "./controls.js";

/** @import { DeskElement, Plate } from "../desk/types.js" */
/** @import { App, LineForms } from "../office/line/types.js" */
/** @typedef {{id: string, neighbour: string, is_linked: boolean, may_play: boolean, far_end: Plate | null}} FarSide */

const STATES = ["link", "working", "agreed", "holder", "block"];

/** @param {App} app */
export function neighbours(app) {
  /** @type {FarSide[]} */
  const lines = app.description.lines;
  const folds = lines.map((line) =>
    fold(`${line.neighbour} (${line.id})`, [states(app, line), line.may_play && farSide(app, line), faults(app, line)]),
  );
  return fold(t("Lines and neighbours"), folds, true);
}

/** @type {(app: App, line: FarSide) => unknown[]} */
function states(app, { id, is_linked: isLinked }) {
  const elements = STATES.filter((name) => isLinked || name !== "link").map((name) => app.description.elements[`${id}.${name}`]);
  return [
    isLinked && html("p", { class: "aside" }, t("This line is linked. Its neighbour works at another panel.")),
    isLinked && app.description.has_fixed_clock && html("p", { class: "aside" }, t("Linked panels share real time, so the clock cannot be paused or hurried.")),
    elements.filter(Boolean).map((each) => shown(app, each)),
  ];
}

/** @type {(app: App, element: DeskElement) => HTMLElement} */
function shown({ values, hand }, element) {
  const value = html("b");
  values.watch(element.id, (/** @type {string} */ now) => setText(value, inWords(element, now)));
  return html("div", { class: "toggle", "data-state": element.id }, html("p", {}, `${element.legend}: `, value), why(hand, element));
}

/** @type {(app: App, line: FarSide) => unknown[]} */
function farSide(app, line) {
  return [manualSwitch(app, line), line.far_end && farEnd(app, line, line.far_end), waitingTrains(app, line), speech(app, line)];
}

/** @type {(app: App, line: FarSide) => HTMLElement} */
function manualSwitch({ link }, { id }) {
  let isManual = false;
  const onclick = (/** @type {Event} */ event) => {
    // It shows what the panel says, not what was asked for.
    event.preventDefault();
    link.steps(`neighbour ${id} ${isManual ? "auto" : "manual"}`);
  };
  const box = html("input", { type: "checkbox", role: "switch", onclick });
  link.on("state", (/** @type {{office?: {manual?: string[]}}} */ { office }) => {
    if (office?.manual) box.checked = isManual = office.manual.includes(id);
  });
  return html("div", { class: "toggle" }, html("label", {}, box, html("span", {}, t("I play the neighbour myself"))));
}

/** @type {(app: App, line: FarSide, plate: Plate) => unknown[]} */
function farEnd(app, { id }, plate) {
  const { description, values, hand, link } = app;
  const [departure, exit, arrival] = ["departure", "exit", "arrival"].map((name) => description.elements[`${id}.far.${name}`]);
  const letIn = button(t("Let our train in at his station"), () => link.steps(`tap ${arrival.id}`), { class: "wide", title: arrival.explanation });
  return [
    html("div", { class: "far-end" }, drawPlate(plate, new Scene(description.elements, values, hand))),
    toggle(app, departure),
    shown(app, exit),
    letIn,
  ];
}

/** @type {(app: App, line: FarSide) => HTMLElement} */
function waitingTrains({ link }, { id }) {
  const node = html("div");
  let listed = "";
  link.on("state", (/** @type {{field: {trains: {name: string, state: string, section: string}[]}}} */ { field }) => {
    const names = field.trains.filter((each) => each.state === "waiting" && each.section === id).map((each) => each.name);
    if (listed === names.join()) return;
    listed = names.join();
    const send = (/** @type {string} */ train) => link.steps(stepOf({ words: ["neighbour", id, "send", { name: "train" }] }, { train }));
    node.replaceChildren(...names.map((train) => button(t("Send {train} now", { train }), () => send(train), { class: "wide" })));
  });
  return node;
}

/** @type {(app: App, line: FarSide) => unknown} */
function speech(app, { id }) {
  const latest = html("p", { class: "aside" });
  const node = html("div", {}, latest);
  /** @type {Composer | undefined} */
  let composer;
  app.link.on("state", (/** @type {any} */ { office }) => {
    /** @type {LineForms | undefined} */
    const forms = composer ? undefined : office?.forms?.find((/** @type {LineForms} */ group) => group.id === "lines");
    const line = forms?.lines.find((each) => each.id === id);
    if (forms && line) node.append((composer = new Composer(app, forms, line, false)).node);
    if (!office) return;
    composer?.show(office);
    const heard = office.view?.calls.findLast((/** @type {any} */ call) => !call.incoming && call.lines?.includes(id));
    if (heard) setText(latest, t("He last heard, at {time}: {words}", { time: heard.time, words: heard.text }));
  });
  return fold(t("Speak for the neighbour"), node);
}

/** @type {(app: App, line: FarSide) => unknown} */
function faults(app, { id }) {
  /** @type {(DeskElement & {part: string})[]} */
  const elements = Object.values(app.description.elements);
  const own = elements.filter((each) => each.kind === "fault" && each.part === id && each.role.startsWith("line."));
  const restore = button(t("Free a stuck block, as the maintainer"), () => app.link.steps(`restore ${id}.block`), { class: "wide" });
  return fold(t("Faults of the line"), [own.map((each) => toggle(app, each)), app.description.elements[`${id}.block`] && restore]);
}
