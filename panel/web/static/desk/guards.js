// A cover over a button, or a lock beside it. Opening one is an act of its own, which only this page knows of.

import { at, box, circle, path, svg } from "../dom.js";
import { t } from "../texts.js";
import { onActivate } from "./scene.js";

/** @import { DeskElement, Part } from "./types.js" */
/** @import { Scene } from "./scene.js" */

// The width of a box's button. A mosaic's is smaller.
const DRAWN_FOR = 19;

export const GUARD_TEXTS = {
  cover: {
    name: t("cover"),
    open: t("lifted"),
    shut: t("shut"),
    refusal: t("The button is under a cover. Lift the cover first."),
    offer: t("Lift the cover"),
    advice: t("Press the cover to lift it. It falls shut after one use of the button."),
  },
  lock: {
    name: t("lock"),
    open: t("unlocked"),
    shut: t("under lock"),
    refusal: t("The button is locked. Unlock it first."),
    offer: t("Unlock"),
    advice: t("Press the lock to unlock the button, and again to lock it."),
  },
};

/**
 * @param {Part} part The button's.
 * @param {Scene} scene
 * @returns {SVGElement | null}
 */
export function drawGuard(part, scene) {
  /** @type {DeskElement} */
  const button = scene.elements[part.element];
  if (!button.guard) return null;
  const { hand } = scene;
  const texts = GUARD_TEXTS[button.guard];
  const isCover = button.guard === "cover";
  const node = svg(
    "g",
    { class: "part", role: "button", tabindex: 0, "data-guard": button.id },
    isCover ? cover() : lock(),
  );
  // The shield takes the second half of a double click, which would else push the button.
  const beneath = isCover ? box("shield", 23, 23) : path("bolt", "M11 0H-8.6");
  const sized = svg("g", { transform: `scale(${part.width / DRAWN_FOR})` }, beneath, node);
  const whole = at(part.x, part.y, { class: "guard" }, sized);
  const show = () => {
    // Somebody else may hold the button, at another screen or on the real desk.
    const isOpen = hand.unguarded.has(button.id) || (isCover && scene.values.get(button.id) === "pushed");
    whole.classList.toggle("is-open", isOpen);
    node.ariaLabel = `${button.name}, ${texts.name}: ${isOpen ? texts.open : texts.shut}`;
  };
  scene.watch(button.id, show);
  scene.followHand(show);
  const advise = () => hand.advise(button, texts.advice, { isPassing: true });
  node.addEventListener("pointerenter", advise);
  node.addEventListener("focus", advise);
  node.setAttribute("aria-description", texts.advice);
  if (button.wired || !button.workable) node.ariaDisabled = "true";
  // A double click would open it and shut it again.
  onActivate(node, (/** @type {MouseEvent | undefined} */ click) => (click?.detail ?? 0) < 2 && hand.moveGuard(button));
  return whole;
}

function cover() {
  const flap = svg("g", { class: "flap" }, box("pane", 23, 21, 2, { y: -11.4 }), path("glint", "M-7 6L1 -7M-2 7L4 -3"));
  return [flap, box("chrome", 2.4, 14, 1, { x: -12.7 })];
}

function lock() {
  const keyway = svg("g", { class: "keyway" }, path("groove", "M0 -2.4V2.4"), box("lock-key", 2, 10, 1));
  return at(14.6, 0, {}, circle("reach", 5.4), circle("shadow", 5, { cy: 0.5 }), circle("brass", 4), keyway);
}
