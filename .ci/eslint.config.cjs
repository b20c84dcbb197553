// ESLint's recommended rules for the pages' scripts, in the language of the oldest browsers served.

const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const globals = require("globals");

// Python joins scripts of one folder into a module, so each may use what its neighbours declare.
const DECLARED = /^(?:const|let|class|function|async function) (\w+)|^const [[{]([\w, ]+)[\]}] =/gm;

function withNeighbours(file, _, all) {
  const texts = all
    .filter((other) => other !== file && path.dirname(other) === path.dirname(file))
    .map((other) => fs.readFileSync(other, "utf8"));
  const names = (text) => [...text.matchAll(DECLARED)].flatMap(([, one, many]) => (one ?? many).match(/\w+/g));
  const own = names(fs.readFileSync(file, "utf8"));
  const lent = own.filter((name) => texts.some((text) => new RegExp(`\\b${name}\\b`).test(text)));
  const borrowed = texts.flatMap(names).filter((name) => !own.includes(name));
  return {
    files: [file],
    languageOptions: { globals: Object.fromEntries(borrowed.map((name) => [name, "readonly"])) },
    rules: { "no-unused-vars": ["error", { varsIgnorePattern: `^(${lent.join("|")})$` }] },
  };
}

const scripts = fs
  .readdirSync("widgets", { recursive: true })
  .filter((name) => name.endsWith(".js"))
  .map((name) => `widgets/${name}`);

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
  ...scripts.map(withNeighbours),
  { files: ["widgets/launcher/template/opening.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
];
