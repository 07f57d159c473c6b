// The shapes of what the server describes, for the type checker.

/**
 * @typedef {object} DeskElement
 * @property {string} id
 * @property {string} kind
 * @property {string} role
 * @property {string} name
 * @property {string} legend
 * @property {string} colour
 * @property {string | null} action
 * @property {"cover" | "lock" | null} guard
 * @property {string[]} stands_for Elements that have no place of their own, and are shown by this one.
 * @property {boolean} wired
 * @property {boolean} workable
 * @property {Record<string, {words: string, article: string}>} [signs] A crossing's failures, by letter.
 *
 * @typedef {{element: string, x: number, y: number, width: number, height: number}} Part
 * @typedef {{id: string, title: string, width: number, height: number, parts: Part[]}} Plate
 * @typedef {{label: string, plate: Plate}} FieldBox
 *
 * @typedef {object} Crossing
 * @property {string} id
 * @property {number} lowering Seconds, like `raising`.
 * @property {number} raising
 * @property {FieldBox[]} boxes
 * @property {{at: [number, number], direction: number}[]} driver_signals
 */

export {};
