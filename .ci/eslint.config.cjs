const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "module", globals: globals.browser },
    rules: { curly: "error", eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" },
  },
];
