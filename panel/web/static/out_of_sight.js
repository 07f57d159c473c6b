// On a small screen the desk scrolls, and in a class nobody can tell whose bell rings.

import { button, setText } from "./dom.js";
import { t } from "./texts.js";

const SOUNDING = '.desk :is(.bell, .sounder)[data-value="on"]';

/** A button that names a bell or sounder which sounds beyond the edge of `stage`, and scrolls to it. */
export function soundOutOfSight(stage, { description, link }) {
  const find = () => [...stage.querySelectorAll(SOUNDING)].find((part) => isBeyond(part, stage));
  const goThere = () => find()?.scrollIntoView({ block: "center", inline: "center" });
  const node = button("", goThere, { class: "out-of-sight", hidden: true });
  const update = () => {
    const element = description.elements[find()?.dataset.element];
    node.hidden = !element;
    if (element) setText(node, t("Sounding out of sight: {name}", { name: element.name }));
  };
  link.on("state", update);
  link.on("lost", update);
  stage.addEventListener("scroll", update, { capture: true });
  return node;
}

function isBeyond(part, stage) {
  const { x, y, width, height } = part.getBoundingClientRect();
  const { left, top, right, bottom } = stage.getBoundingClientRect();
  const [across, down] = [x + width / 2, y + height / 2];
  return down < top || down > bottom || across < left || across > right;
}
