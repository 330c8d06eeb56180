import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results", ".ci/fuzz/target"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  { files: ["www/**"], languageOptions: { globals: { ...globals.browser, wasm_bindgen: "readonly" } } },
  // Tests and benchmarks run in Node, and pass functions to a page.
  {
    ignores: ["www/**"],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, windthrow: "readonly", wasm_bindgen: "readonly" },
    },
  },
];
