// The whole station from above: trains, aspects, points and booms as they truly are.

import { at, box, button, circle, html, lettering, path, setText, svg, through } from "../dom.js";
import { t } from "../texts.js";
import { driverSignal } from "./driver_signal.js";
import { derailer, detectionPlace, horn, keyLock, slip } from "./equipment.js";
import { chooseScale, inUnits } from "./scale.js";

const MARGIN = 14;
const TALLEST_LEGIBLE = 90;
const line = (kind, places) => path(kind, through(places.map(inUnits)));

export const TRAIN_STATES = {
  waiting: t("waiting at the neighbour"),
  running: t("running"),
  braking: t("braking"),
  standing: t("standing"),
  wrecked: t("wrecked"),
};

export function linePicture(diagram, scene, link, crossings) {
  const [columns, rows] = [0, 1].map((axis) =>
    diagram.segments.flatMap((each) => each.path.map((place) => place[axis])),
  );
  chooseScale(Math.max(...rows) - Math.min(...rows));
  const [left, top] = inUnits([Math.min(...columns), Math.min(...rows)]);
  const [right, bottom] = inUnits([Math.max(...columns), Math.max(...rows)]);
  const [width, height] = [right - left + 2 * MARGIN, bottom - top + 2 * MARGIN];
  const view = svg(
    "svg",
    { viewBox: `${left - MARGIN} ${top - MARGIN - 2} ${width} ${height}` },
    diagram.crossings.map((each) => road(each, scene)),
    diagram.segments.map((each) => line("bed", each.path)),
    diagram.segments.map((each) => line("rails", each.path)),
    diagram.buffers.map(([place]) => at(...inUnits(place), {}, path("rails", "M0 -3V3"))),
    diagram.points.map((each) => blades(each, scene)),
    diagram.slips.map(slip),
    diagram.derailers.map((each) => derailer(each, scene)),
    diagram.places.map(detectionPlace),
    diagram.locks.map((each) => keyLock(each, diagram, scene)),
    diagram.local_boxes.map((each) => horn(each, diagram, scene)),
    diagram.signals.map((each) => signal(each, scene)),
    crossings.map((each) => driverSignals(each, scene)),
    trains(link),
  );
  const node = html("figure", { class: "picture line" }, view, latestOutcome(link), height > TALLEST_LEGIBLE && magnifier());
  node.style.setProperty("--shape", width / height);
  return node;
}

/** A station of many tracks is small in the strip above the desk. */
function magnifier() {
  const toggle = () => (glass.ariaPressed = String(glass.ariaPressed === "false"));
  const glass = button("", toggle, {
    class: "icon-only magnifier",
    "aria-label": `${t("Enlarge")}: ${t("The field")}`,
    "aria-pressed": "false",
    title: t("Enlarge"),
  });
  return glass;
}

function road(crossing, scene) {
  const [x, top] = inUnits(crossing.at.reduce((a, b) => (a[1] < b[1] ? a : b)));
  const depth = Math.max(...crossing.at.map((place) => inUnits(place)[1])) - top;
  const booms = scene.elements[`${crossing.id}.road.booms`];
  const exit = scene.elements[`${crossing.id}.road.exit_booms`];
  const pair = (element, from, to) =>
    scene.label(path("bars-across", `M${-from} -5H${-to}M${from} ${depth + 5}H${to}`), [element]);
  const bars = exit ? [pair(booms, 4, 0.3), pair(exit, -4, -0.3)] : booms && pair(booms, -4, 4);
  return at(
    x,
    top,
    {},
    path("lane", `M0 -11V${depth + 11}`),
    bars,
    lettering("caption", crossing.id, 0, depth + 17, 6, 30),
  );
}

/** The leg that the point does not lie for has a gap in it. */
function blades(point, scene) {
  const gap = (leg) => {
    const [from, to] = point[leg];
    const along = (share) =>
      from.map((start, axis) => start + ((to[axis] - start) * share) / Math.abs(to[0] - from[0]));
    return line(`gap in-${leg}`, [along(0.25), along(0.7)]);
  };
  return scene.label(svg("g", { class: "blades" }, gap("plus"), gap("minus")), [
    scene.elements[`${point.id}.position`],
  ]);
}

/** Each aspect has a shape as well as a colour: a square stops, an arrow lets go. */
function signal({ id, label, type, at: place, direction, is_track_end: isTrackEnd }, scene) {
  const [x, y] = inUnits(place);
  const element = scene.elements[`${id}.aspect`];
  const head = svg(
    "g",
    { transform: `scale(${direction} 1)` },
    circle("head", 3.5),
    box(type === "shunt" ? "stop is-blue" : "stop", 4, 4, 0.8),
    path("go", "M-1.7 -2.5L2.8 0L-1.7 2.5Z"),
  );
  const name = lettering("caption", label, -direction * (4.5 + Math.min(label.length, 6) * 1.5), 2, 5.6, 18);
  // No mast stands at the end of a track under a group signal. An arrow shows while its driver may leave.
  const node = isTrackEnd
    ? at(x + direction * 3.5, y + direction * 5, { class: "part aspect is-track-end" }, head)
    : at(x - direction * 3.5, y + direction * 6.2, { class: "part aspect" }, head, name);
  return scene.explainOnRequest(scene.label(node, [element]), element, false);
}

/** Just beyond its place, where a main signal that stands there leaves room. */
function driverSignals({ id, driver_signals: signals }, scene) {
  return signals.map(({ at: place, direction }) => {
    const [x, y] = inUnits(place);
    return at(x + direction * 4.5, y + direction * 6.2, {}, driverSignal(id, scene, { scale: 0.55 }));
  });
}

function trains(link) {
  const layer = svg("g");
  link.on("state", ({ field }) =>
    layer.replaceChildren(...field.trains.filter((each) => each.path.length).map(train)),
  );
  link.on("lost", () => layer.replaceChildren());
  return layer;
}

function train({ name, path: places, direction, speed, state }) {
  const [x, y] = inUnits(places[0]);
  const words = speed ? `${name} ${Math.round(speed)} km/h` : name;
  return svg(
    "g",
    {
      class: "train",
      role: "img",
      "aria-label": `${name}: ${TRAIN_STATES[state]}`,
      "data-train": name,
      "data-state": state,
    },
    line("train-edge", places),
    line("train-body", places),
    at(
      x,
      y,
      {},
      path("train-nose", `M0 -2.6L${direction * 3.6} 0L0 2.6Z`),
      lettering("train-name", words, 0, 1.8 - direction * 7, 6.4, 70),
    ),
  );
}

function latestOutcome(link) {
  const node = html("p", { class: "outcome", role: "status" });
  link.on("state", ({ field }) => setText(node, field.trains.length ? (field.outcomes.at(-1) ?? "") : ""));
  link.on("lost", () => setText(node, ""));
  return node;
}
