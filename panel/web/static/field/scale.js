// From the layout's grid to the units of the station's picture.

/** @typedef {[number, number]} Place */

const COLUMN = 12;
const ROW = 10.5;
const LOW_ROW = 8;
const MOST_FULL_ROWS = 6;
let row = ROW;

/**
 * The picture is low, so a station of many tracks has them closer together, and keeps its lettering legible.
 * @param {number} rows
 */
export function chooseScale(rows) {
  row = rows > MOST_FULL_ROWS ? LOW_ROW : ROW;
}

/**
 * @param {Place} place
 * @returns {Place}
 */
export function inUnits([x, y]) {
  return [x * COLUMN, y * row];
}
