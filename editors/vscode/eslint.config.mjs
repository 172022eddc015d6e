import javascript from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const grammarWords = ["grammar", "seq", "choice", "repeat", "repeat1", "optional", "field", "token", "prec", "RustRegex"];

// CI also runs this from the top of the repository, over every script in it.
export default typescript.config(
  { ignores: ["**/dist", "**/node_modules", "target"] },
  javascript.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  { files: ["**/grammar.js"], languageOptions: { globals: Object.fromEntries(grammarWords.map((word) => [word, false])) } },
);
