// Finds the JavaScript files that are not exempt, lints them all, and type-checks those that are not tests.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { fileURLToPath } from "node:url";

import { ESLint } from "eslint";
import ts from "typescript";

import { PRODUCT } from "./eslint.config.js";

export const HERE = fileURLToPath(new URL(".", import.meta.url));
const NOT_OURS = /^(\.git|build|dist|mutants)$|(^|\/)node_modules$/;
const IN_BROWSER = { lib: ["es2023", "dom", "dom.iterable"], types: [] };
const IN_NODE = { lib: ["es2023"], types: ["node"], typeRoots: [join(HERE, "node_modules/@types")] };

/**
 * @param {string} root
 * @param {string[]} exempt paths from the root
 * @returns {Promise<{files: string[], problems: string[]}>} each problem as "path:line: cause (rule)"
 */
export async function problemsIn(root, exempt) {
  const files = scriptsIn(root, "").filter((file) => !exempt.includes(file));
  const source = files.filter((file) => !file.startsWith("tests/"));
  const product = source.filter((file) => PRODUCT.includes(file.split("/")[0]));
  const tools = source.filter((file) => !product.includes(file));
  const problems = [
    ...(await lintProblems(root, files)),
    ...typeProblems(root, product, IN_BROWSER),
    ...typeProblems(root, tools, IN_NODE),
  ];
  return { files, problems };
}

/**
 * @param {string} root
 * @param {string} folder
 * @returns {string[]}
 */
function scriptsIn(root, folder) {
  if (NOT_OURS.test(folder) || existsSync(join(root, folder, "pyvenv.cfg"))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return scriptsIn(root, path);
    return /\.[mc]?js$/.test(path) ? [path] : [];
  });
}

/**
 * @param {string} root
 * @param {string[]} files
 */
async function lintProblems(root, files) {
  // Given no files, ESLint would lint every one.
  if (!files.length) return [];
  const eslint = new ESLint({ cwd: root, overrideConfigFile: join(HERE, "eslint.config.js") });
  return (await eslint.lintFiles(files)).flatMap(({ filePath, messages }) =>
    messages.map((each) => `${relative(root, filePath)}:${each.line}: ${each.message} (${each.ruleId ?? "eslint"})`),
  );
}

/**
 * This is `tsc --checkJs` through its API. The command would also report the exempt files that these import.
 * @param {string} root
 * @param {string[]} files
 * @param {object} surroundings
 */
function typeProblems(root, files, surroundings) {
  if (!files.length) return [];
  const { compilerOptions } = JSON.parse(readFileSync(join(HERE, "tsconfig.json"), "utf8"));
  const { options, errors } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, ...surroundings }, HERE);
  const paths = files.map((file) => join(root, file));
  const program = ts.createProgram(paths, options);
  const found = paths.flatMap((path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path)));
  return [...errors, ...found].map(({ file, start, messageText, code }) => {
    const place = file && `${relative(root, file.fileName)}:${file.getLineAndCharacterOfPosition(start ?? 0).line + 1}`;
    return `${place ?? "tsconfig.json"}: ${ts.flattenDiagnosticMessageText(messageText, "\n  ")} (TS${code})`;
  });
}
