// ESLint's recommended rules for the pages' scripts, in the language of the oldest browsers served.

const js = require("@eslint/js");
const globals = require("globals");

// One of Safari 16.4, Chrome 111 and Firefox 111 lacks each of these.
const TOO_NEW = "checkVisibility fromAsync groupBy showPopover toReversed toSorted toSpliced withResolvers";

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
    rules: {
      "no-empty": ["error", { allowEmptyCatch: true }],
      "no-restricted-properties": ["error", ...TOO_NEW.split(" ").map((property) => ({ property }))],
    },
  },
  { files: ["widgets/launcher/template/opening.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
];
