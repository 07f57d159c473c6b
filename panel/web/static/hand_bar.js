// The bar under the desk: tools for the next press, the buttons being held, and advice.

import { REMINDERS } from "./desk/tags.js";
import { button, html, setText } from "./dom.js";
import { isMomentary } from "./hand.js";
import { minutesAndSeconds, t } from "./texts.js";

const REFUSAL_STAYS = 8000;
const TOOLS = [
  { id: "pull", key: "p", label: t("Pull"), prompt: t("Now choose the button to pull.") },
  {
    id: "keep",
    key: "h",
    label: t("Keep held"),
    prompt: t("Now choose the button. It stays held until you let go of it."),
  },
  { id: "tag", key: "t", label: t("Tag"), prompt: t("Now choose a button or switch, to hang a reminder tag or take it off.") },
  {
    id: "explain",
    key: "?",
    label: t("Explain"),
    prompt: t("Now choose the lamp, button or seal to explain."),
  },
];
const WELCOME = t("Press a button to work it. Choose a lamp to have it explained.");
const HOLD_FOR_A_RESET = t("Lift the cover, then hold the button down for 5 seconds. The bar shows the time.");
const RESET_TAKES = 5000;
// By role: the buttons that are worked together with another, or that differ from what they look like.
const HOW_TO_WORK = {
  "point.emergency": t("Choose Keep held and press it, then turn the point's switch. Let go once the point has arrived."),
  "point.variant": t("A variant button. Press it after the start button and before the end button."),
  "local_box.take_back": t("Choose Keep held and press it. Then choose Pull and press Předání obsluhy."),
  "routes.check": t("It shows how the points lie while you hold it. To have your hand free, choose Keep held first."),
  "line.block_reset": HOLD_FOR_A_RESET,
  "line.far.block_reset": HOLD_FOR_A_RESET,
  "throat.calling_on": t("Choose Keep held and press it. Then pull the green start button, and hold that."),
};

export function handBar(hand, clock, { may_work: mayWork, sees_field: seesField, elements }) {
  const fitted = TOOLS.filter((tool) => tool.id !== "tag" || REMINDERS in elements);
  const worksFarEnd = Object.values(elements).some((each) => each.role.startsWith("line.far.") && each.action && each.workable);
  const tools = fitted.filter((tool) => mayWork || tool.id === "explain" || (worksFarEnd && tool.id !== "tag"));
  const advice = new Advice(hand, mayWork && seesField ? WELCOME : "");
  listenForKeys(hand, tools);
  return [
    html(
      "div",
      { class: "cluster", role: "group", "aria-label": t("For the next press") },
      tools.map((tool) => toolButton(hand, tool)),
    ),
    heldButtons(hand, clock),
    advice.node,
  ];
}

function toolButton(hand, tool) {
  const node = button(
    [html("span", { class: `icon icon-${tool.id}` }), tool.label],
    () => hand.toggleTool(tool.id),
    {
      class: "tool",
      "aria-pressed": "false",
      "aria-keyshortcuts": tool.key,
    },
  );
  node.append(html("kbd", { "aria-hidden": "true" }, tool.key.toUpperCase()));
  hand.addEventListener("change", () => {
    node.ariaPressed = String(hand.tools.has(tool.id));
    document.body.classList.toggle(`will-${tool.id}`, hand.tools.has(tool.id));
  });
  return node;
}

function listenForKeys(hand, tools) {
  addEventListener("keydown", (event) => {
    const isTyping = event.target.closest("input, select, textarea");
    if (isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const tool = tools.find(({ key }) => key === event.key.toLowerCase());
    if (tool) hand.toggleTool(tool.id);
    if (event.key === "Escape") hand.dropTools();
  });
}

const isTimed = (element) => element.role.endsWith(".block_reset");

/** Each kept or timed button, with how long it has been held by the panel's clock. */
function heldButtons(hand, clock) {
  const node = html("div", { class: "held" });
  const chips = new Map();
  hand.addEventListener("change", () => {
    for (const [id, chip] of chips) {
      if (hand.held.has(id)) continue;
      chip.remove();
      chip.dispatchEvent(new Event("let-go"));
      chips.delete(id);
    }
    for (const [id, { element, isKept }] of hand.held) {
      if ((isKept || isTimed(element)) && !chips.has(id)) chips.set(id, node.appendChild(heldChip(hand, clock, element)));
    }
  });
  return node;
}

function heldChip(hand, clock, element) {
  const since = clock.now;
  const time = html("time", {}, "0:00");
  const label = [html("span", {}, element.name), time, html("b", {}, t("Let go"))];
  const chip = button(label, () => hand.release(element.id), { class: "chip" });
  chip.addEventListener("let-go", () => {
    if (isTimed(element) && clock.now - since < RESET_TAKES)
      hand.advise(element, t("You let go too soon. It acts only once it has been held for 5 seconds."), { isRefusal: true });
  });
  const ticker = setInterval(() => {
    if (chip.isConnected) setText(time, minutesAndSeconds(clock.now - since));
    else clearInterval(ticker);
  }, 200);
  return chip;
}

class Advice {
  node = html("p", { class: "advice" });
  #welcome;
  #hand;
  #timer = null;

  constructor(hand, welcome) {
    this.#welcome = welcome;
    this.node.append(welcome);
    this.#hand = hand;
    hand.addEventListener("advice", ({ detail }) => this.#show(detail));
    let prompt;
    hand.addEventListener("change", () => {
      const before = prompt;
      prompt = TOOLS.findLast((tool) => hand.tools.has(tool.id))?.prompt;
      if (prompt) this.#show({ text: prompt });
      else if (before && !this.#timer) this.#show({ text: this.#welcome });
    });
  }

  #show({ element, text, isRefusal = false, isPassing = false, offersCut = false, guardOffer }) {
    // The pointer crosses other parts on its way to the bar, and must not wipe what it is going to.
    if (isPassing && (this.#timer || this.#hand.tools.size)) return;
    clearTimeout(this.#timer);
    this.#timer = isRefusal ? setTimeout(() => this.#show({ text: this.#welcome }), REFUSAL_STAYS) : null;
    const words = html(
      "span",
      { role: isRefusal && "alert" },
      element && html("b", {}, `${element.name}. `),
      text,
    );
    this.node.classList.toggle("is-refusal", isRefusal);
    this.node.replaceChildren(words);
    if (offersCut) this.node.append(button(t("Cut the seal"), () => this.#hand.cut(element)));
    if (guardOffer) this.node.append(button(guardOffer, () => this.#hand.moveGuard(element)));
  }
}

export function howToWork(element) {
  if (element.wired) return t("It is wired. Work it on the real desk.");
  if (element.role in HOW_TO_WORK) return HOW_TO_WORK[element.role];
  if (element.is_shared)
    return t("Pressed first, it starts a shunt route. Pressed after a start button, it ends the route on this track.");
  if (element.action === "switch") return t("Press its left or right side, or an arrow key, to turn it.");
  if (element.action === "rotary") return t("A rotary switch: one press turns it right, and the next turns it back.");
  if (!isMomentary(element)) return t("One press pushes it in, and it stays. The next pulls it out.");
  if (element.action === "pull") return t("A pull button: pressing pulls it out, and it springs back.");
  if (element.direction)
    return t(
      "Press it, then an end button with a square. To cancel the route, choose Pull first, or right-click.",
    );
  if (element.role === "section.end") return t("An end button. Press it after a start button with an arrow.");
  if (element.action === "push_pull")
    return t("Press to push it. To pull it, choose Pull first, or right-click.");
  return t("It springs back. To hold it and have your hand free, choose Keep held first.");
}
