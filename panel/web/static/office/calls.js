// What has been said by radio and telephone. A call that comes in rings, and shows even if the office is shut.

import { button, html } from "../dom.js";
import { t } from "../texts.js";
import { play } from "../voices.js";

// In the panel's milliseconds: an answer comes this soon after our own call, and a call is this long new.
const ANSWER_WITHIN = 20_000;
const NEW_FOR = 5000;
const NOTICE_STAYS = 15_000;
const MOST_AT_ONCE = 3;
const LOUDNESS = 0.3;
const CHANNELS = { radio: t("Radio"), telephone: t("Telephone") };

const beeps = (count, length, pitch) => ({
  pulses: Array.from({ length: count }, (_, index) => [2 * index * length, (2 * index + 1) * length]),
  period_ms: 2 * count * length,
  pitch_hz: pitch,
  max_db: 0,
  rise_db: 0,
});
const RINGS = { telephone: beeps(24, 25, 950), radio: beeps(3, 110, 1750), answer: beeps(1, 90, 800) };

export function ring({ audio: { context, master } }, kind) {
  if (context.state === "running") setTimeout(play(context, RINGS[kind], master, LOUDNESS), RINGS[kind].period_ms - 10);
}

export class Calls {
  node = html("ol", { class: "calls", role: "log", tabindex: 0, "aria-label": t("Calls") });
  #app;
  #notice = html("div", { class: "incoming", role: "alert" });
  #noticeTimer = null;
  #latest = 0;
  #missed = [];

  constructor(app) {
    this.#app = app;
    document.body.append(this.#notice);
    // Or it would flash again each time that the list is uncovered.
    this.node.addEventListener("animationend", ({ target }) => target.classList.remove("is-new"));
    new ResizeObserver(() => this.#scrollToEnd()).observe(this.node);
    const noteSight = (sightings) => sightings.at(-1).intersectionRatio > 0.9 && this.#markHeard();
    new IntersectionObserver(noteSight, { threshold: 0.9 }).observe(this.node);
  }

  show({ calls }, now) {
    const latest = calls.at(-1)?.number ?? 0;
    if (latest < this.#latest) {
      // A replay has gone back.
      this.node.replaceChildren();
      this.#markHeard();
      this.#latest = 0;
    }
    const fresh = calls.filter((call) => call.number > this.#latest);
    const rings = fresh.filter(
      (call) => call.incoming && now - call.at < NEW_FOR * Math.max(1, this.#app.clock.speed),
    );
    this.#latest = latest;
    if (!fresh.length) return;
    this.node.append(...fresh.map((call) => html("li", { class: kindOf(call, rings) }, this.#words(call))));
    while (this.node.childElementCount > calls.length) this.node.firstChild.remove();
    this.#scrollToEnd();
    for (const own of fresh.filter((call) => !call.incoming && call.kind)) this.#dismissAnswered(own);
    if (rings.length) this.#announce(rings, calls);
  }

  #announce(rings, calls) {
    const call = rings.at(-1);
    const isAnswer = !rings.some((each) => each.asks) && calls.some(
      (own) => !own.incoming && own.party === call.party && call.at - own.at < ANSWER_WITHIN,
    );
    ring(this.#app, isAnswer ? "answer" : call.channel);
    const unseen = rings.filter((each) => !this.#app.lineTelephone?.shows(each));
    if (this.node.checkVisibility() && isUncovered(this.node)) this.#markHeard();
    else if (unseen.length) {
      // With several lines, a second call often follows before the first has been read.
      const stillShown = this.#app.lineTelephone && this.#notice.firstChild ? this.#missed : [];
      this.#showOverTheDesk([...stillShown, ...unseen].slice(-MOST_AT_ONCE));
      this.#missed = [...this.#missed, ...unseen];
    }
  }

  /** A line has been lifted, and may show all that the notice does. */
  dismissWhatShows() {
    this.#missed = this.#missed.filter((call) => !this.#app.lineTelephone.shows(call));
    if (!this.#missed.length) this.#markHeard();
  }

  #dismissAnswered(own) {
    if (!this.#missed.length) return;
    this.#missed = this.#missed.filter((call) => !call.lines?.some((line) => own.lines.includes(line)));
    if (!this.#missed.length) this.#markHeard();
  }

  #words(call) {
    return words({ ...call, party: this.#app.lineTelephone?.partyOf(call) ?? call.party });
  }

  /** It covers lamps, so it soon goes, and leaves a mark on the way to the office. */
  #showOverTheDesk(calls) {
    const toOffice = () => {
      this.#app.tabs.show("office");
      this.#app.showSide();
      this.#app.lineTelephone?.turnTo(calls.at(-1));
      this.node.scrollIntoView({ block: "nearest" });
      this.#markHeard();
    };
    this.#notice.replaceChildren(
      html(
        "div",
        {},
        calls.map((call) => html("p", {}, this.#words(call))),
      ),
      button(t("Office"), toOffice),
      button("×", () => this.#markHeard(), { "aria-label": t("Close") }),
    );
    document.body.classList.add("has-missed-call");
    clearTimeout(this.#noticeTimer);
    this.#noticeTimer = setTimeout(() => this.#notice.replaceChildren(), NOTICE_STAYS);
  }

  #markHeard() {
    this.#missed = [];
    this.#notice.replaceChildren();
    document.body.classList.remove("has-missed-call");
  }

  #scrollToEnd() {
    this.node.scrollTo(0, this.node.scrollHeight);
  }
}

function kindOf(call, rings) {
  return `${call.incoming ? "is-incoming" : "is-own"} ${rings.includes(call) ? "is-new" : ""}`;
}

function words({ time, channel, incoming, party, text }) {
  const who = incoming ? party : t("You to: {party}", { party });
  return [html("small", {}, html("b", {}, who), `${CHANNELS[channel]} · ${time}`), text];
}

/** The newest call is at the bottom, which may be scrolled away or lie under the choices of a call being made. */
function isUncovered(node) {
  const { left, bottom, width } = node.getBoundingClientRect();
  return node.contains(document.elementFromPoint(left + width / 2, bottom - 20));
}
