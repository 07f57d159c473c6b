// The panel's time between two messages, and the control that pauses or hurries it.

import { button, html } from "./dom.js";
import { t } from "./texts.js";

const SPEEDS = [1, 2, 5, 10, 30, 60];
const option = (speed) => html("option", { value: speed }, `${speed}×`);

export class Clock {
  speed = 0;
  #told = 0;
  #toldAt = 0;

  set(now, speed) {
    this.#told = now;
    this.#toldAt = performance.now();
    this.speed = speed;
  }

  get now() {
    return this.#told + (performance.now() - this.#toldAt) * this.speed;
  }
}

export function speedControl(link, isFixed, isLinked = false) {
  let running = 1;
  const ask = (speed) => link.send({ type: "speed", speed });
  const why = isLinked
    ? t("This panel is linked to another, so the clock runs in real time.")
    : isFixed && t("Field inputs are wired, so the clock runs in real time.");
  const pause = button(t("Pause"), () => ask(pause.ariaPressed === "true" ? running : 0), {
    disabled: isFixed,
  });
  const choice = html(
    "select",
    { "aria-label": t("Speed of the clock"), disabled: isFixed, onchange: () => ask(Number(choice.value)) },
    SPEEDS.map(option),
  );
  link.on("state", ({ speed }) => {
    pause.ariaPressed = String(speed === 0);
    if (speed && speed !== running) {
      // A script may have asked for a speed that is not on the list.
      if (![...choice.options].some((each) => Number(each.value) === speed)) choice.append(option(speed));
      choice.value = running = speed;
    }
    choice.classList.toggle("is-unusual", running !== 1);
  });
  return html("div", { class: "cluster", title: why }, pause, choice);
}
