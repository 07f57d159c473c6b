// The server finds each call of `t` in these scripts, and puts its translation into the page.

const translations = JSON.parse(document.getElementById("texts").textContent);

export const language = document.documentElement.lang;

export function t(text, blanks = {}) {
  return (translations[text] ?? text).replace(/\{(\w+)\}/g, (whole, name) => blanks[name] ?? whole);
}

const SOUND = { on: t("sounding"), off: t("silent") };
const BY_KIND = {
  lamp: { on: t("lit"), off: t("dark") },
  strobe: { on: t("flashing"), off: t("dark") },
  fault: { on: t("faulty"), off: t("healthy") },
  seal: { intact: t("intact"), broken: t("cut") },
  bell: SOUND,
  sounder: SOUND,
  siren: SOUND,
};
// The diagnosis says what the rules call for, not what the dispatcher has done.
const BY_ROLE = {
  "lock.key_out": { on: t("key out"), off: t("key in") },
  "line.link": { up: t("connected"), down: t("lost"), none: t("not linked") },
  "line.working": { block: t("by the block"), telephone: t("by telephone") },
  "line.agreed": { free: t("nothing is agreed"), offered: t("offered"), accepted: t("accepted"), running: t("awaits the odhláška") },
  "line.holder": { none: t("neither end holds it"), us: t("we hold it"), them: t("the neighbour holds it") },
  "line.block": { free: t("not blocked"), blocked: t("blocked"), arrived: t("awaits clearing back") },
  "crossing.measures": { on: t("needed"), off: t("not needed") },
  "crossing.driver_signal": {
    open: t("Otevřený přejezd (two yellows)"),
    closed: t("Uzavřený přejezd (white steady)"),
    closed_minor: t("Uzavřený přejezd (white flashing)"),
    failed: t("no valid aspect"),
  },
};
const FOR_ANY_KIND = {
  on: t("on"),
  off: t("off"),
  flashing: t("flashing"),
  clear: t("clear"),
  occupied: t("occupied"),
  released: t("at rest"),
  pushed: t("pushed"),
  pulled: t("pulled"),
  centre: t("centre"),
  plus: t("plus"),
  minus: t("minus"),
  left: t("turned left"),
  right: t("turned right"),
  up: t("up"),
  lowering: t("lowering"),
  down: t("down"),
  raising: t("raising"),
  moving: t("moving"),
  none: t("none"),
  stop: t("at danger"),
  proceed: t("proceed"),
  shunt: t("shunting allowed"),
  calling_on: t("calling-on"),
  idle: t("not set"),
  setting: t("being set"),
  locked: t("locked"),
  in_use: t("in use"),
  cancelling: t("being cancelled"),
};

export function inWords(element, value) {
  if (value === undefined) return t("unknown");
  if (element.signs && value !== "none")
    return value
      .split(",")
      .map((letter) => `${letter}) ${element.signs[letter]?.words ?? ""}`)
      .join("; ");
  const words = BY_ROLE[element.role] ?? BY_KIND[element.kind];
  return words?.[value] ?? FOR_ANY_KIND[value] ?? value;
}

export function withValue(element, value) {
  return `${element.name}: ${inWords(element, value)}`;
}

export function minutesAndSeconds(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
