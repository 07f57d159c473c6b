// Which train and which time a message most likely means. Whether it is right to say it is never asked.

/** @import { Dealings, Listed, Run, View } from "./types.js" */

const DAY = 24 * 60;
// A train is named at least a minute ahead (D1 297(1)), and the present minute has already begun.
const NOTICE = 2;
const RECENT_CALLS = 12;

/**
 * Minutes since midnight, or null. It takes 6:40, 6.40 and 640.
 * @param {string} text
 */
export function minuteOf(text) {
  const found = /^([01]?\d|2[0-3])[:., ]?([0-5]\d)$/.exec(text.trim());
  return found && Number(found[1]) * 60 + Number(found[2]);
}

/** @param {number} minute */
export function clockOf(minute) {
  const within = (minute + DAY) % DAY;
  return `${Math.floor(within / 60)}:${String(within % 60).padStart(2, "0")}`;
}

/** What one speaker knows of one line. */
export class Suggestions {
  #view;
  #dealings;
  #isOurs;

  /**
   * @param {View} view
   * @param {string} line
   * @param {boolean} isOurs Whether we speak, and not the neighbour.
   */
  constructor(view, line, isOurs) {
    this.#view = view;
    this.#dealings = /** @type {Dealings} */ (view.lines.find((each) => each.id === line));
    this.#isOurs = isOurs;
  }

  /** Every train worth a key: those named on this line, those of the train list, and those just spoken of. */
  get trains() {
    const { id, runs, last } = this.#dealings;
    const listed = this.#view.expected;
    const names = [
      ...runs.map((run) => run.train),
      ...listed.filter((each) => each.from === id || each.to === id).map((each) => each.name),
      ...this.#calls.slice(-RECENT_CALLS).filter((call) => call.incoming).map((call) => call.train),
      last?.train,
      ...listed.map((each) => each.name),
    ];
    return [...new Set(names.flatMap((name) => name || []))];
  }

  /**
   * @param {string} form
   * @param {string} blank
   * @returns {string}
   */
  train(form, blank) {
    const [own, other] = [this.#isOurs, !this.#isOurs];
    const last = (/** @type {boolean} */ isOurs) => {
      const run = this.#dealings.last;
      return run?.is_ours === isOurs ? run.train : undefined;
    };
    const underWay = (/** @type {boolean} */ isOurs) =>
      this.#run(isOurs, "running") ?? this.#run(isOurs, "agreed") ?? last(isOurs);
    const toSend = () => this.#toSend() ?? this.#run(own, "named") ?? this.#run(own, "agreed");
    const named = () => this.#run(other, "named") ?? this.#run(other, "agreed");
    /** @type {Record<string, () => string | undefined>} */
    const byForm = {
      offer: toSend,
      predict: toSend,
      withdraw: () => this.#run(own, "agreed") ?? this.#run(own, "named"),
      departed: () => underWay(own),
      ask_arrived: () => underWay(own),
      accept: named,
      refuse: named,
      confirm: named,
      invite: () => this.#calls.findLast((call) => call.kind === "refuse" && call.incoming !== own)?.train,
    };
    const choose = blank === "offered" ? toSend : (byForm[form] ?? (() => underWay(other)));
    return choose() ?? (this.trains.length === 1 ? this.trains[0] : "");
  }

  /**
   * The timetable's time, unless that is too near or has gone by.
   * @param {string} train
   * @param {number} now
   */
  time(train, now) {
    const planned = this.#isOurs ? minuteOf(this.#listed(train)?.departs ?? "") : null;
    const ahead = planned === null ? 0 : ((planned - now + 1.5 * DAY) % DAY) - DAY / 2;
    return clockOf(now + Math.max(NOTICE, ahead));
  }

  /** @param {string} train */
  passes(train) {
    return this.#isOurs && Boolean(this.#listed(train)?.passes);
  }

  get #calls() {
    return this.#view.calls.filter((call) => call.lines?.includes(this.#dealings.id));
  }

  /** @type {(name: string) => Listed | undefined} */
  #listed(name) {
    return this.#view.expected.find((each) => each.name === name);
  }

  /** @type {(isOurs: boolean, stage: Run["stage"]) => string | undefined} */
  #run(isOurs, stage) {
    return this.#dealings.runs.find((run) => run.is_ours === isOurs && run.stage === stage)?.train;
  }

  /** The first that is bound for this line, or else for none, and has not been named on it. */
  #toSend() {
    const { id, runs, last } = this.#dealings;
    const named = [...runs, last].filter((run) => run?.is_ours === this.#isOurs).map((run) => run?.train);
    const left = this.#view.expected.filter((each) => !named.includes(each.name));
    if (!this.#isOurs) return left.find((each) => each.from === id)?.name;
    const due = (/** @type {Listed} */ each) => minuteOf(each.departs ?? "") ?? DAY;
    const bound = left.filter((each) => each.to === id).sort((one, other) => due(one) - due(other));
    return (bound[0] ?? left.find((each) => !each.to && each.from !== id))?.name;
  }
}
