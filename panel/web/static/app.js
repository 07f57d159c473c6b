// Puts the page together around one desk.

import { Clock, speedControl } from "./clock.js";
import { listenForLifts } from "./desk/buttons.js";
import { Desk } from "./desk/desk.js";
import { Scene } from "./desk/scene.js";
import { explanationCard } from "./explanation.js";
import { fieldView } from "./field/field.js";
import { Hand } from "./hand.js";
import { handBar } from "./hand_bar.js";
import { Link } from "./link.js";
import { soundOutOfSight } from "./out_of_sight.js";
import { drawer } from "./side/drawer.js";
import { help } from "./side/help.js";
import { journal } from "./side/journal.js";
import { Tabs } from "./side/tabs.js";
import { soundControl } from "./sound.js";
import { arrangeStage, fullScreenButton, shutter } from "./stage.js";
import { announceChanges, showConnection, showProblems } from "./status.js";
import { t } from "./texts.js";
import { Values } from "./values.js";

const ROOM_FOR_SIDE_PANEL = 1200;
const ROOM_FOR_FIELD = 700;
const byId = (id) => document.getElementById(id);

/** Calls `extend` with the page's parts once the desk is described, and before its first values. */
export async function openDesk(socketAddress, extend = () => {}) {
  // Legends are measured as they are drawn.
  await document.fonts.load('600 1em "Desk Lettering"', "ař").catch(() => {});
  const link = new Link(socketAddress);
  const app = { link, values: new Values(), clock: new Clock(), tabs: new Tabs() };
  app.hand = new Hand(app.values, (step) => link.steps(step));
  follow(app);
  link.on("desk", (description) => {
    if (!app.description) build(Object.assign(app, { description }), extend);
    else if (JSON.stringify(description) !== JSON.stringify(app.description)) location.reload();
  });
  link.open();
}

function follow({ link, values, clock, hand }) {
  link.on("state", (state) => {
    clock.set(state.now, state.speed);
    values.update(state.values);
  });
  link.on("lost", () => {
    values.forget();
    hand.forget();
  });
  link.on("refused", ({ text }) => hand.advise(null, text, { isRefusal: true }));
  showConnection(link);
  showProblems(link);
  listenForLifts(hand);
}

function build(app, extend) {
  const { description, values, hand, link, tabs } = app;
  const field = description.sees_field ? fieldView(app, new Scene(description.elements, values, hand)) : null;
  const refit = arrangeStage(byId("stage"), new Desk(description, values, hand), field);
  byId("stage").after(soundOutOfSight(byId("stage"), app));
  const sound = soundControl(app);
  if (description.may_stage) tabs.add("drawer", t("Events"), drawer(app));
  extend(app);
  tabs.add("help", t("Help"), help(description.is_z1, description.works_lines));
  byId("side").append(tabs.node, journal(app));
  byId("hand").append(...handBar(hand, app.clock, description), explanationCard(app));
  const side = shutter(tabs.shownLabel, byId("side"), innerWidth >= ROOM_FOR_SIDE_PANEL);
  side.id = "side-shutter";
  app.showSide = () => byId("side").hidden && side.click();
  const controls = [
    description.may_stage && speedControl(link, description.has_fixed_clock, description.is_linked),
    sound,
    field && shutter(t("Field"), field, innerHeight >= ROOM_FOR_FIELD, refit),
    side,
    fullScreenButton(),
  ];
  byId("controls").append(...controls.filter(Boolean));
  announceChanges(app);
}
