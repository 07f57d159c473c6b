// The shapes of what the server tells of the worked lines, for the type checker.

/**
 * @typedef {{id: string, neighbour: string, name: string, block: string | null}} Line
 * @typedef {{name: string, optional?: boolean}} Blank
 * @typedef {{id: string, group: string, key: string, title: string, words: (string | Blank)[], needs_block: boolean}} Form
 * @typedef {{id: string, title: string, messages: Form[], lines: Line[], max_length: number}} LineForms
 *
 * @typedef {{train: string, is_ours: boolean, is_offer: boolean, time: string | null, stage: "named" | "agreed" | "running"}} Run
 * @typedef {{id: string, is_by_telephone: boolean, runs: Run[], last: {train: string, is_ours: boolean} | null}} Dealings
 * @typedef {{name: string, from: string, to: string, departs: string | null, passes: boolean}} Listed
 *
 * @typedef {object} Call
 * @property {number} number
 * @property {string} time
 * @property {boolean} incoming
 * @property {string} party
 * @property {string} text
 * @property {string[]} [lines] Those that it is about.
 * @property {string} [kind] Only a message has this and the next two.
 * @property {string} [train]
 * @property {boolean} [asks] The neighbour now waits for a word.
 *
 * @typedef {{calls: Call[], expected: Listed[], lines: Dealings[]}} View
 *
 * @typedef {object} App
 * @property {any} description
 * @property {import("../../link.js").Link} link
 * @property {import("../../hand.js").Hand} hand
 * @property {import("../../values.js").Values} values
 * @property {import("../../clock.js").Clock} clock
 * @property {import("../../side/tabs.js").Tabs} tabs
 * @property {{context: AudioContext, master: GainNode}} audio
 * @property {() => void} showSide
 * @property {boolean} [isReplay]
 */

export {};
