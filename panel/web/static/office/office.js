// The dispatcher's office beside the desk: radio and telephone, traffic measures and the books.

import { html, setText } from "../dom.js";
import { t } from "../texts.js";
import { Books } from "./books.js";
import { Calls } from "./calls.js";
import { formsOf } from "./forms.js";
import { LineTelephone } from "./line/telephone.js";
import { Measures } from "./measures.js";
import { Switchboard } from "./switchboard.js";
import { TrainList } from "./train_list.js";

export function addOffice(app) {
  const node = html("div", { class: "office" });
  const clock = html("time", { class: "wall-clock", "aria-label": t("The office clock") });
  let parts = null;
  app.tabs.add("office", t("Office"), node);
  app.link.on("state", ({ office, now }) => {
    if (!office) return;
    setText(clock, office.clock);
    parts ??= furnish(app, node, office.forms, clock);
    app.lineTelephone?.follow(office);
    if (office.view) parts.forEach((part) => part.show(office.view, now));
  });
}

function furnish(app, node, groups, clock) {
  const calls = new Calls(app);
  const switchboard = new Switchboard(app, formsOf(groups, "radio", "telephone"), calls.node, clock);
  const measures = new Measures(app, formsOf(groups, "measures"));
  const books = new Books(app, groups);
  const trains = new TrainList();
  const lines = groups.find((group) => group.id === "lines");
  if (lines) {
    app.lineTelephone = new LineTelephone(app, lines);
    app.lineTelephone.node.addEventListener("lifted", () => calls.dismissWhatShows());
    switchboard.node.querySelector("header").after(app.lineTelephone.node);
  }
  node.append(switchboard.node, trains.node, measures.node, books.node);
  return [calls, switchboard, trains, measures, books];
}
