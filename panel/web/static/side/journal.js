// The end of the journal, newest row last.

import { html } from "../dom.js";
import { inWords, t } from "../texts.js";

const ROWS = 200;
const TIME = new Intl.DateTimeFormat("cs", { hour: "2-digit", minute: "2-digit", second: "2-digit" });

export function journal({ description, link }) {
  const list = html("ol", { tabindex: 0, "aria-label": t("Journal") });
  const details = html("input", { type: "checkbox", onchange: () => follow() });
  let isFollowing = true;
  const follow = () => isFollowing && list.scrollTo(0, list.scrollHeight);
  list.addEventListener(
    "scroll",
    () => (isFollowing = list.scrollHeight - list.scrollTop - list.clientHeight < 40),
  );
  new ResizeObserver(follow).observe(list);
  // Each connection begins with the recent rows again.
  link.on("desk", () => list.replaceChildren());
  link.on("state", ({ journal: rows }) => {
    if (!rows.length) return;
    list.append(...rows.map(([time, id, value]) => row(time, description.elements[id], value)));
    for (const kind of [".is-detail", "li:not(.is-detail)"]) {
      for (const old of [...list.querySelectorAll(kind)].slice(0, -ROWS)) old.remove();
    }
    follow();
  });
  const heading = html(
    "header",
    {},
    html("h2", {}, t("Journal")),
    html("label", {}, details, t("every row")),
  );
  return html("section", { class: "journal" }, heading, list);
}

/** One train gives hundreds of these, which would push all else out of sight. */
function isDetail({ kind, role, site, derived }) {
  const isOnTheTrack = kind === "lamp" && /^(section|point|diamond|signal|crossing\.driver_signal|line\.far)\./.test(role);
  return (
    kind === "sensor" || derived || isOnTheTrack || (site === "diagnosis" && !role.startsWith("crossing."))
  );
}

function row(time, element, value) {
  const words = element ? [`${element.name}: `, html("b", {}, inWords(element, value))] : value;
  const kind = element ? isDetail(element) && "is-detail" : "is-message";
  return html(
    "li",
    { class: kind, title: element?.id },
    html("time", {}, TIME.format(time)),
    html("span", {}, words),
  );
}
