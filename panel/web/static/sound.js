// Plays what the desk's elements sound, and gives the volume control.

import { button, html } from "./dom.js";
import { t } from "./texts.js";
import { play } from "./voices.js";

const RANGE_DB = 40;
const STORED_AS = "relay-panel.volume";
// What stands out of doors is heard through the office wall.
const LOUDNESS = {
  sounder: 0.5,
  bell: 0.35,
  siren: 0.25,
  road_bell: 0.1,
  "routes.approach_bell": 0.35,
  "routes.trailed_bell": 0.35,
  "line.bell": 0.35,
  "local_box.hooter": 0.2,
};

/** Leaves `app.audio`, for modules that have sounds of their own. */
export function soundControl(app) {
  const { description, values } = app;
  const context = new AudioContext();
  const master = new GainNode(context);
  master.connect(context.destination);
  app.audio = { context, master };
  const sounding = Object.values(description.elements).filter((each) => each.pattern in LOUDNESS);
  for (const [name, elements] of Map.groupBy(sounding, (each) => each.pattern)) {
    follow(elements, values, () => play(context, description.patterns[name], master, LOUDNESS[name]));
  }
  return html("div", { class: "cluster" }, onOffButton(context), volumeSlider(master));
}

/** Elements with one pattern share a voice, as several bells may share a pin. */
function follow(elements, values, start) {
  const active = new Set();
  let stop = null;
  for (const { id } of elements) {
    values.watch(id, (value) => {
      if (value === "on") active.add(id);
      else active.delete(id);
      if (active.size) stop ??= start();
      else stop = stop?.();
    });
  }
}

/** A browser allows sound only after the first press, so until then the button says that it is off. */
function onOffButton(context) {
  let isWanted = true;
  const node = button("", () => {
    isWanted = context.state !== "running";
    if (isWanted) context.resume();
    else context.suspend();
  });
  const show = () => {
    node.textContent = context.state === "running" ? t("Sound on") : t("Sound off");
    node.classList.toggle("is-unusual", context.state !== "running");
  };
  for (const type of ["pointerup", "keydown"]) {
    addEventListener(type, (event) => isWanted && event.target !== node && context.resume());
  }
  context.addEventListener("statechange", show);
  show();
  return node;
}

function volumeSlider(master) {
  const slider = html("input", {
    type: "range",
    min: -RANGE_DB,
    max: 0,
    value: stored() ?? -10,
    "aria-label": t("Volume"),
  });
  const apply = () => {
    master.gain.value = 10 ** (slider.valueAsNumber / 20);
    slider.ariaValueText = `${slider.value} dB`;
  };
  slider.addEventListener("input", apply);
  slider.addEventListener("change", () => localStorage.setItem(STORED_AS, slider.value));
  apply();
  return slider;
}

function stored() {
  try {
    return localStorage.getItem(STORED_AS);
  } catch {
    return null; // a school's browser may forbid storage
  }
}
