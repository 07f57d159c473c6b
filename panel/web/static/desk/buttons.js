// Buttons and switches, seen a little from the front so that their height shows.

import { circle, path, svg } from "../dom.js";
import { howToWork } from "../hand_bar.js";
import { bulb, gloss, rays, roundLight } from "./lamps.js";

// Drawn for a collar of this radius, then scaled to the part.
const COLLAR = 9.5;
const CAP = 6.6;
const MARKS = {
  pull: "M-2.8 1.2L0 -1.8L2.8 1.2",
  latching: "M-2.8 0H2.8",
  push_pull: "M-2.2 -1.2L0 -3.4L2.2 -1.2M-2.2 1.2L0 3.4L2.2 1.2",
};
const KEY_WAYS = { " ": undefined, Enter: undefined, ArrowDown: "push", ArrowUp: "pull" };
const KEY_SIDES = { " ": 0, Enter: 0, ArrowLeft: -1, ArrowRight: 1 };

/** A route's start button points the way of its signal, and an end button has a square. A shared one has both. */
function markOf({ action, direction, role, is_shared: isShared }) {
  if (isShared) return `M${1.5 * direction} -1.9L${4.3 * direction} 0L${1.5 * direction} 1.9ZM${-3.7 * direction} -1.6h${3.2 * direction}v3.2h${-3.2 * direction}Z`;
  if (role === "point.variant") return "M0 -2.8L2.8 0L0 2.8L-2.8 0Z";
  if (direction) return `M${-1.6 * direction} -2.4L${2.4 * direction} 0L${-1.6 * direction} 2.4Z`;
  return role === "section.end" ? "M-2 -2H2V2H-2Z" : MARKS[action];
}

function collar(part, ...children) {
  const rings = [
    circle("shadow", COLLAR * 1.22, { cy: 1 }),
    circle("moved", COLLAR + 1.2),
    circle("chrome", COLLAR),
    circle("well", CAP + 0.9),
  ];
  return svg(
    "g",
    { transform: `scale(${part.width / 2 / COLLAR})` },
    circle("reach", COLLAR + 2),
    rings,
    children,
  );
}

export function pushButton(part, [element, ...lamps], scene) {
  const colour = element.colour ?? lamps[0]?.colour ?? "black";
  const cap = svg(
    "g",
    { class: "cap" },
    circle(`cap-top ${colour}`, CAP),
    element.action === "pull" && circle("knurl", CAP - 0.5),
    lamps.map((each) => bulb(each, scene, [roundLight(CAP), rays(COLLAR + 0.6, COLLAR + 3)])),
    gloss(CAP),
    markOf(element) && path(`mark on-${colour}`, markOf(element)),
  );
  return collar(
    part,
    circle("cap-shadow", CAP * 1.3),
    circle("stem", CAP * 0.72),
    circle(`skirt ${colour}`, CAP),
    cap,
  );
}

export function rotarySwitch(part, [element]) {
  const handle = [
    path("bakelite", "M-3.4 8L-2.4 -9Q0 -12 2.4 -9L3.4 8Q0 10.5 -3.4 8Z"),
    path("mark", "M0 -8.4V-1"),
  ];
  const stops = element.action === "rotary" && path("stops", "M-8.7 -7.3l-2 -1.7M8.7 -7.3l2 -1.7");
  return collar(part, stops, circle("bakelite", CAP + 0.6), svg("g", { class: "handle" }, handle));
}

/** Makes a drawn button answer to pointers, keys and screen readers. */
export function makeWorkable(node, element, hand) {
  const advise = () => hand.advise(element, howToWork(element), { isPassing: true });
  node.addEventListener("pointerenter", advise);
  node.addEventListener("focus", advise);
  node.addEventListener("contextmenu", (event) => event.preventDefault());
  node.addEventListener("pointerdown", (event) => {
    const { left, width } = node.querySelector(".reach").getBoundingClientRect();
    node.setPointerCapture(event.pointerId);
    hand.press(element, event.pointerId, {
      way: event.button === 2 ? "pull" : undefined,
      keep: event.shiftKey,
      side: element.action === "rotary" ? 0 : event.clientX < left + width / 2 ? -1 : 1,
    });
  });
  node.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(["switch", "rotary"].includes(element.action) ? KEY_SIDES : KEY_WAYS, event.key)) return;
    event.preventDefault();
    if (!event.repeat)
      hand.press(element, event.code, {
        way: KEY_WAYS[event.key],
        side: KEY_SIDES[event.key],
        keep: event.shiftKey,
      });
  });
  node.addEventListener("click", (event) => {
    // A screen reader clicks with no pointer going down.
    if (event.detail > 0 || event.pointerType) return;
    hand.press(element, "click");
    hand.lift("click");
  });
}

/** A press ends wherever the pointer or the focus has got to meanwhile. */
export function listenForLifts(hand) {
  addEventListener("pointerup", (event) => hand.lift(event.pointerId));
  addEventListener("pointercancel", (event) => hand.lift(event.pointerId));
  addEventListener("keyup", (event) => hand.lift(event.code));
  addEventListener("blur", () => hand.lift());
}
