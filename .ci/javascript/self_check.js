// Plants faults in a scratch tree, so that a check which has stopped looking cannot pass for a clean one.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { problemsIn } from "./problems.js";

const UNTYPED = "export const same = (value) => value;";
/** @type {[path: string, text: string, rules: string[]][]} */
const PLANTED = [
  ["panel/exempt.js", `var unused; ${UNTYPED}`, []],
  ["panel/sound.js", 'import { same } from "./exempt.js"; document.title = same("a");', []],
  ["panel/untyped.js", UNTYPED, ["TS7006"]],
  ["panel/mistyped.mjs", '/** @type {number} */ export const count = "one";', ["TS2322"]],
  ["panel/wrong_import.js", 'export { missing } from "./exempt.js";', ["TS2305"]],
  ["panel/needs_node.js", "process.exit();", ["no-undef", "TS2591"]],
  ["tests/untyped.js", UNTYPED, []],
  ["tests/unused.mjs", "const unused = 1;", ["no-unused-vars"]],
  ["tests/.hidden/loose.cjs", "module.exports = process.pid == 1;", ["eqeqeq"]],
];

export async function selfCheck() {
  const root = mkdtempSync(join(tmpdir(), "relay-panel-javascript-"));
  try {
    assert.deepEqual(await problemsIn(root, []), { files: [], problems: [] });
    for (const [path, text] of PLANTED) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    const { problems } = await problemsIn(root, ["panel/exempt.js"]);
    const found = problems.map((problem) => problem.replace(/:.*\((.+)\)$/s, " $1"));
    const expected = PLANTED.flatMap(([path, , rules]) => rules.map((rule) => `${path} ${rule}`));
    assert.deepEqual(found.sort(), expected.sort());
  } finally {
    rmSync(root, { recursive: true });
  }
}
