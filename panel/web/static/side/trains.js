// Starts trains, and passes orders to their drivers. Only a station with a layout has them.

import { button, html, setText } from "../dom.js";
import { TRAIN_STATES } from "../field/line.js";
import { t } from "../texts.js";
import { fold, row } from "./controls.js";
import { TrainPlan } from "./train_plan.js";

const KINDS = {
  passenger: t("passenger train"),
  railcar: t("railcar"),
  freight: t("freight train"),
  shunter: t("shunting engine"),
};
const NAME_PREFIXES = { passenger: "Os", railcar: "Os", freight: "Pn", shunter: "Lv" };
const PICK_UP_PREFIX = "Mn";
const DRIVERS = {
  obey: t("obeys signals"),
  late: t("brakes late"),
  start: t("starts against the signal"),
  run_on: t("runs on past signals"),
};
const RADIOS = { fitted: t("fitted"), automatic: t("stops the train by itself"), none: t("not fitted") };
const ORDERS = {
  stop: t("stop"),
  resume: t("carry on"),
  reverse: t("reverse"),
  pass: t("pass the next signal at danger"),
  shunt: t("shunt"),
};

export function trainControls(app) {
  const { description, link } = app;
  const traffic = new Traffic(link);
  const { lines, signals, yards, has_timetable: hasTimetable } = description.trains;
  const places = Object.fromEntries([
    ...lines.map(({ id, neighbour }) => [`from ${id}`, `${neighbour} (${id})`]),
    ...signals.map((id) => [`at ${id}`, placeAt(description.diagram.signals.find((each) => each.id === id))]),
  ]);
  const pickUps = yards.map(({ id, length }) => [
    `freight length=${length} shunts=${id}`,
    t("pick-up goods, {name}", { name: id }),
  ]);
  const kinds = { ...KINDS, ...Object.fromEntries(pickUps) };
  const [place, kind, driver, radio] = [places, kinds, DRIVERS, RADIOS].map((choices) =>
    html("select", {}, options(choices)),
  );
  const fields = [
    [t("From"), place],
    [t("Train"), kind],
    [t("Driver"), driver],
    [t("Radio"), radio],
  ];
  const plan = description.lines.length > 0 && new TrainPlan(lines);
  const start = () => {
    if (plan && !plan.isValid()) return;
    traffic.start(place.value, kind.value, `driver=${driver.value} radio=${radio.value} ${plan ? plan.keys : ""}`, plan && plan.takeName());
  };
  const watched = Object.values(description.elements).filter((each) => each.role === "vnpn.place.sensor_a");
  const overrun = ({ part: name }) => {
    const signal = signals.includes(name) ? name : trackEndAt(name, description.diagram);
    return signal && button(name, () => traffic.overrun(signal), { "aria-label": t("Overrun at signal {name}", { name }) });
  };
  const content = [
    html(
      "div",
      { class: "form" },
      fields.map(([label, choice]) => html("label", {}, label, choice)),
    ),
    plan && plan.node,
    html(
      "div",
      { class: "choices" },
      button(t("Start a train"), start, { class: "is-main" }),
      hasTimetable && timetable(app),
      button(t("General stop"), () => link.steps("general_stop")),
    ),
    watched.length > 0 && row(t("Overrun at signal"), watched.map(overrun)),
    trainList(app),
    outcomes(link),
  ];
  return fold(t("Trains"), content, true);
}

function placeAt({ label: name, is_track_end: isTrackEnd, direction }) {
  if (!isTrackEnd) return t("signal {name}", { name });
  return direction > 0 ? t("right end of track {name}", { name }) : t("left end of track {name}", { name });
}

/** A detection place has no signal. A driver can overrun it only where he has to stop. */
function trackEndAt(id, { places, signals }) {
  const { at, direction } = places.find((each) => each.id === id);
  return signals.find((each) => String(each.at) === String(at) && each.direction === direction)?.id;
}

class Traffic {
  #link;
  #trains = [];
  #number = 0;

  constructor(link) {
    this.#link = link;
    link.on("state", ({ field }) => (this.#trains = field.trains));
  }

  start(place, kind, keys, chosenName) {
    let name = chosenName;
    if (!name) {
      do name = `${NAME_PREFIXES[kind] ?? PICK_UP_PREFIX}${++this.#number}`;
      while (this.#trains.some((train) => train.name === name));
    }
    this.#link.steps(`train ${name} ${place} kind=${kind} ${keys}`);
  }

  /** By the train that is coming to that signal, or else by a new one that stands before it. */
  overrun(signal) {
    const train = this.#trains.find((each) => each.next_signal === signal && each.state !== "wrecked");
    if (train) this.#link.steps(`driver ${train.name} ${train.speed ? "late" : "start"}`);
    else this.start(`at ${signal}`, "passenger", "driver=start");
  }
}

function options(choices) {
  return Object.entries(choices).map(([value, label]) => html("option", { value }, label));
}

function timetable({ link, values }) {
  const node = button(t("Timetable"), () =>
    link.steps(`timetable ${values.get("field.timetable") === "on" ? "stop" : "start"}`),
  );
  values.watch("field.timetable", (value) => (node.ariaPressed = String(value === "on")));
  return node;
}

/** A row stays for as long as its train does, so that its controls keep the focus. */
function trainList({ link }) {
  const list = html("ul", { class: "trains", "aria-label": t("Trains") });
  const rows = new Map();
  link.on("state", ({ field }) => {
    for (const [name, item] of rows) {
      if (field.trains.some((train) => train.name === name)) continue;
      item.remove();
      rows.delete(name);
    }
    for (const { name, state, section, speed } of field.trains) {
      if (!rows.has(name)) rows.set(name, list.appendChild(trainRow(link, name)));
      const facts = [
        state !== "waiting" && section,
        TRAIN_STATES[state],
        speed && `${Math.round(speed)} km/h`,
      ];
      setText(rows.get(name).querySelector("span"), facts.filter(Boolean).join(", "));
    }
  });
  return list;
}

function trainRow(link, name) {
  const order = html(
    "select",
    { "aria-label": t("Order for {name}", { name }) },
    html("optgroup", { label: t("Order") }, options(ORDERS)),
    html("optgroup", { label: t("Driver") }, options(DRIVERS)),
  );
  const tell = button(t("Tell"), () => link.steps(`driver ${name} ${order.value}`), {
    "aria-label": t("Tell {name}", { name }),
  });
  const remove = button("×", () => link.steps(`remove ${name}`), {
    "aria-label": t("Remove {name}", { name }),
    title: t("Remove {name}", { name }),
  });
  return html("li", {}, html("p", {}, html("b", {}, name), " ", html("span")), order, tell, remove);
}

function outcomes(link) {
  const node = html("p", { class: "outcomes" });
  link.on("state", ({ field }) => setText(node, field.outcomes.join("\n")));
  return node;
}
