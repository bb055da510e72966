import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig({ ignores: ["**/eslint.config.js", "**/test-results"] }, js.configs.recommended, {
  extends: [typescript.configs.strictTypeChecked],
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    // The type checker knows the globals.
    "no-undef": "off",
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
  },
}, {
  // Its packages, and so their types, are installed only for the benchmark.
  files: ["**/bench/colyseus/*.js"],
  extends: [typescript.configs.disableTypeChecked],
});
