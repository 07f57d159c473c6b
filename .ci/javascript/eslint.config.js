// Paths are from the top of the repository.
import js from "@eslint/js";
import globals from "globals";

export const PRODUCT = ["panel", "hw", "state_machines", "wiring"];
const inProduct = PRODUCT.map((folder) => `${folder}/**/*.{js,mjs,cjs}`);

export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  // The product's scripts run in a browser, the tools in Node, and tests in either.
  { files: [...inProduct, "tests/**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.browser } },
  { ignores: inProduct, languageOptions: { globals: globals.node } },
];
