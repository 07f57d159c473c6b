// A running line from end to end: its trains, who sits at each station, and what holds on each stretch.

import { html } from "../../dom.js";
import { t } from "../../texts.js";
import { arrow, WORKINGS } from "./words.js";

/** @import {Line, Run, Track, Train} from "./words.js" */

/** @param {Run} run */
function runInWords({ train, direction, stage, is_offer: isOffer }) {
  /** @type {Record<string, string>} */
  const words = {
    named: isOffer ? t("{train} offered", { train }) : t("{train} predicted", { train }),
    agreed: isOffer ? t("{train} accepted", { train }) : t("{train} confirmed", { train }),
    running: t("{train} not yet reported", { train }),
  };
  return html("li", { class: `is-${stage}` }, `${arrow(direction)} ${words[stage]}`);
}

/** @param {Track} track */
function trackInWords({ block, consent, runs, is_by_telephone: isByTelephone }) {
  const ofBlock = block && [
    isByTelephone && html("li", { class: "is-running" }, t("gone over to the telephone")),
    html("li", {}, consent ? `${arrow(consent)} ${t("consent")}` : t("no consent")),
    block !== "free" && html("li", { class: "is-running" }, t("blocked")),
  ];
  return html("ul", {}, ofBlock, runs.length ? runs.map(runInWords) : html("li", {}, t("nothing agreed")));
}

/** The trains and the stretches. A station's card stays, since it holds controls. @param {Line} line */
export function liveParts(line) {
  const size = line.names.length - 2;
  const [first, last] = line.edges;
  // The columns are a stretch and a station in turn, all alike. An outer stretch is only partly ours.
  const share = (/** @type {number} */ at) => {
    const stretched = at < 0 ? (at / -first) * 0.75 : at > size - 1 ? size - 1 + ((at - size + 1) / (last - size + 1)) * 0.75 : at;
    return (2 * stretched + 1.5) / (2 * size + 1);
  };
  const marker = (/** @type {Train} */ { name, at, direction, is_moving: isMoving }) => {
    const kind = `${direction > 0 ? "to-right" : "to-left"} ${isMoving ? "is-moving" : ""}`;
    const node = html("span", { class: kind }, direction > 0 ? `${name} ▶` : `◀ ${name}`);
    node.style.left = `${100 * share(at)}%`;
    node.style.translate = `${-100 * Math.min(1, Math.max(0, at < 0 || at > size - 1 ? share(at) : 0.5))}%`;
    return node;
  };
  const stretches = (line.stretches ?? []).map((tracks, index) => [
    html("small", {}, index === 0 && `${line.names[0]} · `, WORKINGS[line.workings[index]], index === size && ` · ${line.names.at(-1)}`),
    ...tracks.map(trackInWords),
  ]);
  return { trains: (line.trains ?? []).map(marker), stretches };
}
