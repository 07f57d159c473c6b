// What must never be missed: a lost connection, the panel's own problems, and changes for a screen reader.

import { html, setText } from "./dom.js";
import { t, withValue } from "./texts.js";

const ANNOUNCED_UNITS = new Set(["vnpn", "crossing", "routes", "lock", "block"]);
const ANNOUNCED_KINDS = new Set(["lamp", "bell", "sounder", "seal"]);

export function showConnection(link) {
  const banner = document.getElementById("lost");
  const title = document.title;
  const show = (state, heading) => {
    if (document.body.dataset.connection === state) return;
    document.body.dataset.connection = state;
    document.title = heading ? `${heading} – ${title}` : title;
    setText(banner.querySelector("strong"), heading ?? "");
  };
  link.on("state", () => show("live"));
  link.on("lost", ({ reason }) => {
    show("lost", t("Connection lost"));
    setText(
      banner.querySelector("p"),
      `${t("The desk shows nothing, and its buttons do nothing.")} ${reason}`,
    );
  });
}

export function showProblems(link) {
  const list = document.getElementById("problems");
  let shown = "";
  link.on("state", ({ problems }) => {
    if (shown === problems.join("\n")) return;
    shown = problems.join("\n");
    list.replaceChildren(...problems.map((problem) => html("p", {}, problem)));
  });
}

/** Track strips are left out: a running train would drown the alarms. */
export function announceChanges({ description, link }) {
  const region = document.getElementById("announcements");
  const units = new Set(
    description.units.filter((unit) => ANNOUNCED_UNITS.has(unit.kind)).map((unit) => unit.id),
  );
  let isFirstState = true;
  link.on("desk", () => (isFirstState = true));
  link.on("state", ({ values }) => {
    const changed = isFirstState ? [] : Object.keys(values).map((id) => description.elements[id]);
    const told = changed.filter(
      (each) => each.site === "desk" && units.has(each.unit) && ANNOUNCED_KINDS.has(each.kind),
    );
    isFirstState = false;
    if (told.length) setText(region, told.map((each) => withValue(each, values[each.id])).join(". "));
  });
}
