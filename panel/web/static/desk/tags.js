// Reminder tags, which the dispatcher hangs on buttons and switches. They lock nothing.

import { at, circle, path, svg } from "../dom.js";
import { t } from "../texts.js";

/** @import { Part, Plate } from "./types.js" */
/** @import { Scene } from "./scene.js" */

export const REMINDERS = "routes.reminders";

/**
 * The ids in a value of `routes.reminders`.
 * @param {string | undefined} value
 */
export function tagged(value) {
  return value === undefined || value === "none" ? [] : value.split(",");
}

/**
 * @param {Plate} plate
 * @param {Scene} scene
 * @returns {SVGElement | null}
 */
export function drawTags(plate, scene) {
  if (!scene.elements[REMINDERS]) return null;
  const layer = svg("g", { class: "tags" });
  const buttons = plate.parts.filter((part) => scene.elements[part.element].action);
  scene.watch(REMINDERS, (/** @type {string | undefined} */ value) => {
    const ids = new Set(tagged(value));
    const hung = buttons.filter(({ element }) => [element, ...scene.elements[element].stands_for].some((id) => ids.has(id)));
    layer.replaceChildren(...hung.map((part) => tag(part, scene.elements[part.element].name)));
  });
  return layer;
}

/**
 * A collar with a tab, so that the cap and its lamp still show.
 * @param {Part} part
 * @param {string} name
 */
function tag({ element, x, y, width }, name) {
  const radius = width / 2;
  const tab = at(
    -radius * 0.85,
    radius * 0.75,
    {},
    path("tag-tab", "M-3.2 -3.4H3.2V4.4H-3.2Z"),
    path("tag-sign", "M0 -1.9V1M0 2.7V2.8"),
  );
  const label = { role: "img", "aria-label": t("Reminder tag on {name}", { name }), "data-tag": element };
  return at(x, y, label, circle("tag-collar", radius), tab);
}
