// The desk as a component: give it a description, values and a hand, and tell it how much room it has.

import { html } from "../dom.js";
import { Magnifier } from "./magnifier.js";
import { drawPlate } from "./plate.js";
import { Scene } from "./scene.js";
import { besideTheTallest, JOINT, shelvedHeight } from "./shelves.js";

const PHONE_WIDTH = 560;
const MOSAIC_HEAD_START = 4;
// Pixels a millimetre. Below the smallest, legends cannot be read, and the desk scrolls instead.
const SMALLEST_SCALE = 1.7;
const SMALLEST_MOSAIC_SCALE = 1.3;
const LARGEST_SCALE = 6.5;

export class Desk {
  node = html("div", { class: "desk" });
  #description;
  #values;
  #hand;
  #plates = null;
  #tall = null;
  #scene = null;
  #magnifier = null;

  constructor(description, values, hand) {
    this.#description = description;
    this.#values = values;
    this.#hand = hand;
  }

  /** Takes the largest scale at which all of it shows in that many pixels. */
  fit(width, height) {
    const { plates, narrow_plates: narrowPlates } = this.#description;
    const isNarrow = width < PHONE_WIDTH || boxesOf(plates).some((box) => box.width * SMALLEST_SCALE > width);
    const chosen = isNarrow ? narrowPlates : plates;
    const boxes = boxesOf(chosen);
    const mosaic = chosen.find((plate) => plate.tile);
    const mosaicHeight = (scale) =>
      mosaic ? JOINT * scale + mosaic.height * scaleOfMosaic(mosaic, width, scale) : 0;
    const heightAt = (scale) => mosaicHeight(scale) + shelvedHeight(boxes, width / scale) * scale;
    let scale = Math.min(LARGEST_SCALE, ...boxes.map((box) => width / box.width));
    // The boxes of a z1 desk do not outgrow its mosaic. The view of the field gets that room.
    if (mosaic?.inserts.length) scale = Math.min(scale, Math.max(SMALLEST_SCALE + 0.2, width / mosaic.width));
    // A phone scrolls in any case, so it keeps the full width.
    while (width >= PHONE_WIDTH && scale > SMALLEST_SCALE && heightAt(scale) > height) scale -= 0.01;
    const packed = heightAt(scale) > height ? besideTheTallest(boxes, width / scale) : null;
    this.#draw(chosen, packed);
    if (mosaic) {
      // It gives up a little of its size, if that spares the scrolling.
      const below = packed?.height ?? (mosaic.inserts.length ? shelvedHeight(boxes, width / scale) : Infinity);
      const fitting = (height - (below + JOINT) * scale) / mosaic.height;
      const most = fitting < SMALLEST_MOSAIC_SCALE ? Infinity : fitting;
      this.node.style.setProperty("--mosaic-mm", `${Math.min(most, scaleOfMosaic(mosaic, width, scale))}px`);
    }
    this.node.style.setProperty("--mm", `${scale}px`);
    this.#magnifier.fit(width, height, scale);
  }

  #draw(plates, packed) {
    if (plates === this.#plates && packed?.tall === this.#tall) return;
    this.#tall = packed?.tall;
    this.#plates = plates;
    this.#scene?.end();
    this.#scene = new Scene(this.#description.elements, this.#values, this.#hand);
    this.#magnifier = new Magnifier();
    this.node.replaceChildren();
    const add = (plate, parent) => {
      const node = parent.appendChild(drawPlate(plate, this.#scene));
      if (!plate.tile) this.#magnifier.add(plate, node);
    };
    for (const plate of plates) if (!packed?.beside.includes(plate)) add(plate, this.node);
    if (!packed) return;
    const beside = this.node.appendChild(html("div", { class: "beside" }));
    for (const plate of packed.beside) add(plate, beside);
  }
}

function boxesOf(plates) {
  return plates.filter((plate) => !plate.tile);
}

/** A mosaic's parts are smaller, so it grows first. One that cannot fit across scrolls sideways. */
function scaleOfMosaic(mosaic, width, scaleOfBoxes) {
  const across = width / mosaic.width;
  if (across < SMALLEST_MOSAIC_SCALE) return SMALLEST_SCALE;
  return Math.min(across, scaleOfBoxes + MOSAIC_HEAD_START * (scaleOfBoxes - SMALLEST_SCALE));
}
