import js from "@eslint/js";
import globals from "globals";

const page = "internal/dashboard/static/**/*.js";

export default [
  { ignores: ["**/third_party/", ".ci/bin/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { ignores: [page], languageOptions: { globals: globals.node } },
  {
    files: [page],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "Ids must stay text: use h()." })),
      ],
    },
  },
  // These hand functions to the browser to run.
  { files: ["internal/dashboard/browser/*.js"], languageOptions: { globals: globals.browser } },
];
