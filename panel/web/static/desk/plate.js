// One plate of the desk, drawn in the millimetres that the server laid out.

import { at, circle, html, lettering, path, svg, through } from "../dom.js";
import { howToWork } from "../hand_bar.js";
import { t } from "../texts.js";
import { makeWorkable, pushButton, rotarySwitch } from "./buttons.js";
import { counter, sealLead, sealString } from "./evidence.js";
import { drawGuard } from "./guards.js";
import { lamp, strip, strobe } from "./lamps.js";
import { neon } from "./neon.js";
import { onActivate } from "./scene.js";
import { bell, sounder } from "./sounders.js";
import { drawTags } from "./tags.js";

// Blank tiles fill a screen that is wider than the mosaic.
const SPARE_TILES = 40;
const SPARE_ROWS = 10;
const DRAWINGS = { lamp, strip, strobe, bell, sounder, counter, button: pushButton, switch: rotarySwitch };

export function drawPlate(plate, scene) {
  const drawn = new Set();
  const face = svg(
    "svg",
    { viewBox: `0 0 ${plate.width} ${plate.height}` },
    plate.tile && tileJoints(plate),
    plate.inserts.map(insert),
    plate.paint.map(({ points, width }) => path("paint", through(points), { "stroke-width": width })),
    plate.parts.map((part) =>
      part.shape === "seal"
        ? drawSeal(part, plate, scene)
        : [scene.withAliases(drawPart(part, scene, drawn), part.element), drawGuard(part, scene)],
    ),
    svg("g", { "aria-hidden": "true" }, plate.legends.map(engraving)),
    drawTags(plate, scene),
  );
  const node = html(
    "section",
    { class: plate.tile ? `plate mosaic${plate.inserts.length ? " z1" : ""}` : "plate", "aria-label": plate.title },
    face,
    plate.type_name && html("span", { class: "type-name" }, plate.type_name),
  );
  if (!plate.tile)
    node.append(...plate.screws.map(([x, y]) => screw(x < plate.width / 2, y < plate.height / 2)));
  node.style.setProperty("--width", plate.width);
  node.style.setProperty("--height", plate.height);
  return node;
}

function engraving({ lines, baselines, x, size, width }) {
  return lines.map((line, row) => lettering("legend", line, x, baselines[row], size, width));
}

function insert({ x, y, width, height, is_title: isTitle }) {
  return svg("rect", { class: isTitle ? "insert is-title" : "insert", x, y, width, height });
}

/** On screen a plate stretches to fill its row, and its screws stay in the corners. */
function screw(isLeft, isTop) {
  const kind = `screw ${isLeft ? "at-left" : "at-right"} ${isTop ? "at-top" : "at-bottom"}`;
  const slot = path("groove", "M-1.8 0H1.8", {
    transform: `rotate(${(isLeft ? 25 : 100) + (isTop ? 0 : 47)})`,
  });
  return svg(
    "svg",
    { class: kind, viewBox: "-4 -4 8 8", "aria-hidden": "true" },
    circle("shadow", 2.7, { cy: 0.3 }),
    circle("chrome", 2),
    slot,
  );
}

function tileJoints({ width, height, tile: [across, down], inserts }) {
  const cuts = (length, step) =>
    Array.from({ length: Math.round(length / step) + 1 }, (_, index) => index * step);
  const spare = SPARE_TILES * across;
  const over = inserts.length ? SPARE_ROWS * down : 0;
  const joints = [
    ...cuts(width + 2 * spare, across).map((x) => `M${x - spare} ${-over}V${height + over}`),
    ...cuts(height + 2 * over, down).map((y) => `M${-spare} ${y - over}H${width + spare}`),
  ].join("");
  return [path("joint-light", joints, { transform: "translate(.4 .4)" }), path("joint", joints)];
}

function drawPart(part, scene, drawn) {
  const elements = [part.element, ...part.lamps].map((id) => scene.elements[id]);
  const [element] = elements;
  const node = svg(
    "g",
    { class: `part ${part.shape}${isRepeater(element) ? " repeater" : ""}`, transform: `translate(${part.x} ${part.y}) rotate(${part.angle})` },
    (element.role === "crossing.neon" ? neon : DRAWINGS[part.shape])(part, elements, scene),
  );
  if (element.action) return asButton(scene.label(node, elements, "button"), element, scene.hand);
  // A section has many strips, and a screen reader needs only one.
  if (drawn.has(element.id)) node.ariaHidden = "true";
  else scene.label(node, elements);
  drawn.add(element.id);
  return scene.explainOnRequest(node, element, !node.ariaHidden);
}

function isRepeater({ kind, role }) {
  return kind === "lamp" && role.startsWith("signal.");
}

function asButton(node, element, hand) {
  node.setAttribute("tabindex", 0);
  node.setAttribute("aria-description", howToWork(element));
  if (element.wired || !element.workable) node.ariaDisabled = "true";
  makeWorkable(node, element, hand);
  return node;
}

function drawSeal(part, plate, scene) {
  const button = scene.elements[part.element.replace(/\.seal$/, "")];
  const buttonPart = plate.parts.find((each) => each.element === button.id);
  const element = scene.elements[part.element];
  const node = scene.label(svg("g", { class: "part", tabindex: 0 }, sealLead()), [element], "button");
  const whole = at(part.x, part.y, { class: "seal" }, sealString(part, buttonPart), node);
  scene.watch(element.id, (value) => (whole.dataset.value = value));
  const advise = () => {
    const isIntact = scene.values.get(element.id) === "intact";
    const text = isIntact
      ? t("Press the seal to cut it.")
      : t("The seal is cut. Only the maintainer hangs a new one.");
    scene.hand.advise(button, text, { isPassing: true });
  };
  node.addEventListener("pointerenter", advise);
  node.addEventListener("focus", advise);
  onActivate(node, () =>
    scene.hand.tools.has("explain") ? scene.hand.explain(element) : scene.hand.cut(button),
  );
  return whole;
}
