// The form under the chosen entry of the timeline.

import { html } from "../../dom.js";
import { t } from "../../texts.js";
import { NAME_PREFIXES, choiceOf, lineName, originOf, usualWay } from "./entries.js";
import { choice, clock, durations, field, secondsIn, writing } from "./fields.js";

/**
 * @typedef {import("./entries.js").Entry} Entry
 * @typedef {import("./entries.js").Choices} Choices
 * @typedef {import("./fields.js").Option} Option
 * @typedef {(fields: object, reshapesForm?: boolean) => void} Change
 */

const LONGEST = 4 * 3600;
const KINDS = {
  passenger: t("passenger train"),
  railcar: t("railcar"),
  freight: t("freight train"),
  shunter: t("shunting engine"),
};
const RADIOS = { fitted: t("fitted"), automatic: t("stops the train by itself"), none: t("not fitted") };
const DRIVERS = { obey: t("obeys signals"), late: t("brakes late"), start: t("starts against the signal") };
const TAILS = { present: t("in place"), missing: t("missing") };
const ANNOUNCING = { yes: t("announces it"), no: t("sends it without a word") };
/** @type {Record<string, string>} */
const OVERRUNS = {
  late: t(
    "The train overruns the first signal that it finds at danger. If the student clears them all, it does not.",
  ),
  start: t("The train stands at a signal at danger until its stop is over, and then starts."),
};

/**
 * @param {Entry} entry
 * @param {Choices} choices
 * @param {Change} change
 * @returns {HTMLElement}
 */
export function entryForm(entry, choices, change) {
  const time = html("input", {
    type: "text",
    value: clock(entry.at),
    onchange: () => {
      const seconds = secondsIn(time.value);
      if (seconds !== null && seconds < LONGEST) change({ at: seconds });
      time.value = clock(entry.at);
    },
  });
  const spreads = durations([0, 15, 30, 60, 120, 300], entry.spread, t("always on time"));
  const spread = choice(spreads, entry.spread, (value) => change({ spread: Number(value) }));
  spread.title = t("When you assign it with “vary”, each desk gets its own time within this span.");
  return html(
    "div",
    { class: "fields" },
    entry.type === "train" && trainFields(entry, choices, change),
    entry.type === "incident" && incidentField(entry, choices, change),
    entry.type === "call" && callFields(entry, choices, change),
    field(t("Time (min:s)"), time),
    field(t("Later by up to"), spread),
    entry.type === "train" && entry.driver in OVERRUNS && html("p", {}, OVERRUNS[entry.driver]),
  );
}

/**
 * @param {import("./entries.js").Train} train
 * @param {Choices} choices
 * @param {Change} change
 */
function trainFields(train, choices, change) {
  const name = writing("input", train.name, (typed) => change({ name: typed.replace(/\s/g, "") }), {
    maxlength: 32,
  });
  const kind = choice(Object.entries(KINDS), train.kind, (value) => {
    const usual = new RegExp(`^${NAME_PREFIXES[train.kind]}(?=\\d)`);
    change({ kind: value, name: train.name.replace(usual, NAME_PREFIXES[value]) }, true);
  });
  const stops = durations([0, 15, 30, 60, 120, 300], train.dwell, t("no stop"));
  return [
    field(t("Train number"), name),
    field(t("Kind of train"), kind),
    ...wayFields(train, choices, change),
    field(
      t("Stops for"),
      choice(stops, train.dwell, (value) => change({ dwell: Number(value) })),
    ),
    field(
      t("Radio"),
      choice(Object.entries(RADIOS), train.radio, (radio) => change({ radio })),
    ),
    field(
      t("Driver"),
      choice(Object.entries(DRIVERS), train.driver, (driver) => change({ driver }, true)),
    ),
    ...lineFields(train, choices, change),
  ];
}

/**
 * What can go wrong with a train that a neighbour sends over a worked line.
 * @param {import("./entries.js").Train} train
 * @param {Choices} choices
 * @param {Change} change
 */
function lineFields(train, choices, change) {
  const { late = 0, tail = "present", announced = "yes" } = train;
  const isUsual = !late && tail === "present" && announced === "yes";
  if (isUsual && !choices.worked.includes(train.place)) return [];
  const delays = durations([0, 180, 300, 600, 900], late, t("on time"));
  return [
    field(
      t("Runs late by"),
      choice(delays, late, (value) => change({ late: Number(value) })),
    ),
    field(
      t("Tail signal"),
      choice(Object.entries(TAILS), tail, (value) => change({ tail: value })),
    ),
    field(
      t("The neighbour"),
      choice(Object.entries(ANNOUNCING), announced, (value) => change({ announced: value })),
    ),
  ];
}

/**
 * Each list holds only what routes lead to from the choice before it.
 * @param {import("./entries.js").Train} train
 * @param {Choices} choices
 * @param {Change} change
 */
function wayFields(train, choices, change) {
  const origin = originOf(train, choices);
  const ways = origin?.ways ?? [];
  const linesBeyond = (/** @type {string} */ track) =>
    distinct(ways.filter((way) => !track || way.track === track).map((way) => way.to));
  /** @type {Option[]} */
  const origins = choices.origins.map(({ where, place, section }, number) =>
    where === "from"
      ? [number, lineName(place, choices), t("Comes from a neighbour")]
      : [number, `${t("signal {name}", { name: place })} (${section})`, t("Stands at a signal")],
  );
  const from = choice(origins, origin ? choices.origins.indexOf(origin) : -1, (number) => {
    const chosen = choices.origins[Number(number)];
    const way = train.driver === "obey" ? usualWay(chosen, []) : { track: "", to: "" };
    change({ where: chosen.where, place: chosen.place, ...way }, true);
  });
  /** @type {Option[]} */
  const tracks = distinct(ways.map((way) => way.track)).map((track) => [track, track]);
  const track = choice([["", t("any track")], ...tracks], train.track, (value) =>
    change({ track: value, to: linesBeyond(value).includes(train.to) ? train.to : "" }, true),
  );
  /** @type {Option[]} */
  const lines = linesBeyond(train.track).map((line) => [line, lineName(line, choices)]);
  const to = choice([["", t("need not go on")], ...lines], train.to, (value) => change({ to: value }));
  return [
    field(t("From"), from),
    (tracks.length > 0 || train.track) && field(t("Track"), track),
    field(t("On to"), to),
  ];
}

/**
 * @param {import("./entries.js").Incident} incident
 * @param {Choices} choices
 * @param {Change} change
 */
function incidentField(incident, choices, change) {
  const chosen = choiceOf(incident, choices);
  /** @type {Option[]} */
  const options = choices.incidents.map(({ label, group }, number) => [number, label, group]);
  const select = choice(options, chosen ? choices.incidents.indexOf(chosen) : -1, (number) =>
    change({ steps: choices.incidents[Number(number)].steps }),
  );
  return field(t("What happens"), select, "is-wide");
}

/**
 * @param {import("./entries.js").Call} call
 * @param {Choices} choices
 * @param {Change} change
 */
function callFields(call, choices, change) {
  const caller = writing("input", call.caller, (typed) => change({ caller: typed }), {
    list: "callers",
    maxlength: 120,
  });
  const says = writing("input", call.says, (typed) => change({ says: typed }), { maxlength: 2000 });
  return [
    field(t("Who calls"), caller),
    html(
      "datalist",
      { id: "callers" },
      choices.callers.map((value) => html("option", { value })),
    ),
    field(t("What the caller says"), says, "is-wide"),
  ];
}

/** @param {string[]} names */
function distinct(names) {
  return [...new Set(names)].filter(Boolean);
}
