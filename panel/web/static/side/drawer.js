// The drawer stages what happens outside: overruns, trains and faults.

import { button, html } from "../dom.js";
import { t } from "../texts.js";
import { fold, row } from "./controls.js";
import { faultControls } from "./faults.js";
import { maintainer } from "./maintainer.js";
import { neighbours } from "./neighbours.js";
import { trainControls } from "./trains.js";

// Seconds from entering the outer section to reaching the road, beyond what any booms need.
const APPROACH = 12;

export function drawer(app) {
  const { trains, crossings } = app.description;
  return html(
    "div",
    { class: "drawer" },
    trains && trainControls(app),
    neighbours(app),
    fold(t("Movements"), [!trains && overruns(app), crossings.map((each) => passages(app, each))], true),
    faultControls(app),
    maintainer(app),
  );
}

function overruns({ description, link }) {
  const overrun = ({ part: place, wired }) => {
    const pulse = description.elements[`${place}.passed`];
    const steps = wired ? [`set ${pulse.id} on`, `set ${pulse.id} off`] : [`axle ${place} forward`];
    return button(place, () => link.steps(...steps), {
      "aria-label": t("Overrun at signal {name}", { name: place }),
      disabled: wired && pulse.wired,
    });
  };
  const sensors = Object.values(description.elements).filter((each) => each.role === "vnpn.place.sensor_a");
  return sensors.length > 0 && row(t("Overrun at signal"), sensors.map(overrun));
}

function passages({ description, link, values }, crossing) {
  return Array.from({ length: crossing.tracks }, (_, index) => {
    const sections = [..."abc"].map((name) => `${crossing.id}.${index + 1}.${name}`);
    if (description.elements[sections[0]].derived) return null;
    const name =
      crossing.tracks > 1 ? t("{id}, track {number}", { id: crossing.id, number: index + 1 }) : crossing.id;
    const buttons = [
      button(t("from the left"), () => link.steps(...passage(sections, crossing))),
      button(t("from the right"), () => link.steps(...passage(sections.toReversed(), crossing))),
    ];
    const show = () =>
      buttons.forEach((each) => (each.disabled = sections.some((id) => values.get(id) !== "clear")));
    sections.forEach((id) => values.watch(id, show));
    return row(t("Train over {name}", { name }), buttons);
  });
}

function passage([near, middle, far], crossing) {
  const approach = Math.ceil(APPROACH + crossing.closing);
  return [
    [`occupy ${near}`, `wait ${approach}s`],
    [`occupy ${middle}`, "wait 2s", `occupy ${far}`, "wait 2s"],
    [`clear ${near}`, "wait 2s", `clear ${middle}`, "wait 10s", `clear ${far}`],
  ].flat();
}
