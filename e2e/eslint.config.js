import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig({ ignores: ["**/eslint.config.js", "**/test-results"] }, js.configs.recommended, {
  extends: [typescript.configs.strictTypeChecked],
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    // The type checker knows the globals.
    "no-undef": "off",
    "no-restricted-syntax": ["error", {
      selector: "CallExpression[callee.property.name='toPass']:not([arguments.0.properties.0.key.name='timeout'][arguments.0.properties.0.value.value<=60000])",
      message: "Give toPass a timeout of at most 60 s, as its first option. Without one it retries until the test's ten minutes are over.",
    }],
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
  },
}, {
  // It is written in ES5, which has no `let`, no `?.` and no `catch` without a name.
  files: ["web/check-browser.js"],
  rules: { "no-var": "off", "@typescript-eslint/no-unused-vars": ["error", { caughtErrors: "none" }] },
}, {
  // Its packages, and so their types, are installed only for the benchmark.
  files: ["**/bench/colyseus/*.js"],
  extends: [typescript.configs.disableTypeChecked],
});
