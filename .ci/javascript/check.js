// The JavaScript part of `make lint`.
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { HERE, problemsIn } from "./problems.js";
import { selfCheck } from "./self_check.js";

await selfCheck();
const exempt = readFileSync(join(HERE, "exempt.txt"), "utf8").split(/\r?\n/);
const { files, problems } = await problemsIn(join(HERE, "../.."), exempt);
for (const problem of problems) console.error(problem);
console.log(`ESLint and tsc: ${problems.length} problems in ${files.length} JavaScript files that are not exempt.`);
process.exitCode = problems.length ? 1 : 0;
