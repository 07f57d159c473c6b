// The drawer's faults and field contacts, grouped as a maintainer would look for them.

import { button, html } from "../dom.js";
import { inWords, t } from "../texts.js";
import { fold, row, toggle, why } from "./controls.js";
import { failureSigns, fieldBoxes } from "./crossings.js";

const TITLES = {
  section: t("Sections"),
  circuit: t("Track circuits"),
  point: t("Points and derailers"),
  lock: t("Locks and hand points"),
  signal: t("Signals"),
  local_box: t("Local boxes"),
};
const YES_OR_NO = { on: t("yes"), off: t("no"), none: t("no") };

export function faultControls(app) {
  const { units, elements } = app.description;
  const byUnit = Map.groupBy(Object.values(elements), (each) => each.unit);
  const of = (unit) => byUnit.get(unit.id) ?? [];
  const boxes = units.filter((unit) => unit.kind === "vnpn" || unit.kind === "crossing");
  const groups = Object.entries(TITLES).map(([kind, title]) => {
    const members = units.filter((unit) => unit.kind === kind);
    return fold(
      title,
      members.map((unit) => fold(titleOf(unit, of(unit)[0].part), [trackControls(app, unit, of(unit)), handLevers(app, unit)])),
    );
  });
  return fold(
    t("Faults and field contacts"),
    [boxes.map((unit) => fold([unit.label, unit.type_name].filter(Boolean).join(", "), [boxControls(app, of(unit)), fieldBoxes(app, unit.id)])), groups],
    true,
  );
}

/** The desk engraves the label, and the journal's messages name the id. */
function titleOf({ kind, label }, id) {
  return ["section", "point", "signal", "lock"].includes(kind) && label !== id ? `${label} (${id})` : id;
}

/** Under a lock, so that the key and what it frees are in one place. */
function handLevers(app, unit) {
  const { diagram, elements } = app.description;
  const points = unit.kind === "lock" ? diagram.locks.find((lock) => lock.id === unit.id).points : [];
  const levers = points.map((id) => elements[`${id}.local`]).filter(Boolean);
  return levers.map((lever) => outdoorSwitch(app, lever, `${lever.legend} ${diagram.labels[lever.part]}`));
}

function boxControls(app, elements) {
  const label = (each) => (each.detail ? `${each.legend} (${each.detail})` : each.legend);
  const contacts = elements.filter((each) => ["input", "section"].includes(each.kind) && !each.derived);
  return [
    elements.filter((each) => each.kind === "fault").map((each) => toggle(app, each, label(each))),
    [...Map.groupBy(contacts, (each) => each.part)].map(([name, members]) => {
      const title =
        members[0].kind === "section"
          ? t("Vehicles on track {name}", { name })
          : t("Contacts at {name}", { name });
      return fold(
        title,
        members.map((each) => toggle(app, each)),
      );
    }),
    elements.filter((each) => each.site === "diagnosis").map((each) => [diagnosis(app, each), each.signs && failureSigns(app, each)]),
  ];
}

function trackControls(app, unit, elements) {
  const staged = elements.filter((each) => each.kind === "fault" || (each.kind === "input" && !each.derived));
  return [
    staged.map((each) => toggle(app, each)),
    elements
      .filter((each) => each.site === "field" && each.action === "switch")
      .map((each) => outdoorSwitch(app, each)),
    unit.restorable &&
      button(t("Restore to service"), () => app.link.steps(`restore ${unit.id}`), { class: "wide" }),
  ];
}

function outdoorSwitch({ link, values }, element, label = element.legend) {
  const position = (name) => {
    const node = button(inWords(element, name), () => link.steps(`turn ${element.id} ${name}`), {
      disabled: element.wired,
    });
    values.watch(element.id, (value) => (node.ariaPressed = String(value === name)));
    return node;
  };
  return row(label, ["plus", "centre", "minus"].map(position));
}

function diagnosis({ values, hand }, element) {
  const shown = html("b");
  values.watch(element.id, (value) => (shown.textContent = YES_OR_NO[value] ?? (element.signs && value ? value : inWords(element, value))));
  return html("div", { class: "toggle" }, html("p", {}, `${element.legend}: `, shown), why(hand, element));
}
