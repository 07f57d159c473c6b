// Derailers, slips, locks, horns and detection places in the picture of the station.

import { waves } from "../desk/sounders.js";
import { at, box, lettering, path } from "../dom.js";
import { inUnits } from "./scale.js";

/** @import { Scene } from "../desk/scene.js" */
/** @import { Place } from "./scale.js" */
/** @typedef {{id: string, at: Place, label: string}} Mark */

const SIZE = 5.6;

/**
 * Red on the rail, and yellow beside it.
 * @param {Mark} mark
 * @param {Scene} scene
 */
export function derailer({ id, at: place, label }, scene) {
  const element = scene.elements[`${id}.position`];
  const shapes = [path("wedge", "M-2.8 2H2.8V-2.6Z"), lettering("caption", label, 11, -3.2, SIZE, 15)];
  const node = at(...inUnits(place), { class: "part derailer" }, shapes);
  return scene.explainOnRequest(scene.label(node, [element]), element, false);
}

/**
 * The two curves that a diamond lacks.
 * @param {{at: Place, curves: Place[][]}} mark
 */
export function slip({ at: place, curves }) {
  const [x, y] = inUnits(place);
  const towards = (/** @type {Place} */ node) => {
    const [toX, toY] = inUnits(node);
    return `${x + (toX - x) * 0.8} ${y + (toY - y) * 0.8}`;
  };
  return curves.map(([left, right]) => path("slip-curve", `M${towards(left)}L${towards(right)}`));
}

/** @param {Mark & {direction: number}} mark */
export function detectionPlace({ at: place, direction, label }) {
  const name = lettering("caption", label, -direction * 8, direction * 6.2 + 2, SIZE, 14);
  return at(...inUnits(place), {}, path("sensor", `M0 0v${direction * 7}`), name);
}

/**
 * The key stands beside the lock while it is out. That is when the lock's lamp is steady.
 * @param {Mark} mark
 * @param {{derailers: Mark[]}} diagram
 * @param {Scene} scene
 */
export function keyLock({ id, at: place, label }, { derailers }, scene) {
  const [x, y] = inUnits(place);
  const isAtDerailer = derailers.some((each) => String(each.at) === String(place));
  const element = scene.elements[`${id}.offered`];
  const key = path("lock-key-sign", "M0 -0.4a1.1 1.1 0 1 1 .1 0M0 -0.4V2.6M0 1.9h1.4");
  const shapes = [box("lock-case", 5.4, 6.6, 0.8), key, lettering("caption", label, 9.5, 2, SIZE, 13)];
  const node = at(x, y + (isAtDerailer ? 6.4 : 7), { class: "part key-lock", "data-lock": id, role: "img" }, shapes);
  node.ariaLabel = label;
  scene.watch(element.id, (/** @type {string | undefined} */ value) => (node.dataset.value = value ?? "unknown"));
  return scene.explainOnRequest(node, element, false);
}

/**
 * A local box that has one, on the z1 desk.
 * @param {Mark} mark
 * @param {{segments: {path: Place[]}[]}} diagram
 * @param {Scene} scene
 */
export function horn({ id, at: place }, { segments }, scene) {
  const element = scene.elements[`${id}.hooter`];
  if (!element) return null;
  // Below all the tracks that pass it.
  const near = segments.filter(({ path: corners }) => corners[0][0] <= place[0] + 2 && place[0] - 1 <= corners[corners.length - 1][0]);
  const [x, y] = inUnits([place[0], Math.max(place[1], ...near.flatMap((each) => each.path.map(([, row]) => row)))]);
  const shapes = [path("hut", "M-2.6 3V-1.2L0 -3.4L2.6 -1.2V3Z"), waves(3, 1.6), lettering("caption", id, 15, 2, SIZE, 16)];
  const node = at(x, y + 7, { class: "part" }, shapes);
  return scene.explainOnRequest(scene.label(node, [element]), element, false);
}
