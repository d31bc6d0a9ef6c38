import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { linesOf } from "../../../src/config/syntax/tree.js";
import { parse } from "../../../src/index.js";
import { OFFICE } from "../../support/generators.js";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync("grammar/cupsd.tmLanguage.json", "utf8")),
}).loadGrammar("source.cupsd");

/** "text=scope" for each piece that has one, with the scope's first two words. */
function scopes(line) {
  const { tokens, ruleStack } = grammar.tokenizeLine(line, textmate.INITIAL);
  expect(ruleStack.depth).toBe(1);
  return tokens
    .filter((token) => token.scopes.length > 1)
    .map((token) => `${line.slice(token.startIndex, token.endIndex)}=${token.scopes.at(-1).split(".", 2).join(".")}`);
}

it.each([
  ["  Browsing On # why", ["Browsing=keyword.other", "On=constant.language", "# why=comment.line"]],
  ["Timeout 5m", ["Timeout=keyword.other", "5m=constant.numeric"]],
  [
    "Allow @IF(eth0) [::1] a.example",
    ["Allow=keyword.other", "@IF(eth0)=variable.language", "[::1]=constant.numeric", "a.example=string.unquoted"],
  ],
  [
    "PageLogFormat %p\\#%{media}",
    ["PageLogFormat=keyword.other", "%p=constant.other", "\\#=constant.character", "%{media}=constant.other"],
  ],
  [
    "<Limit GET PUT>",
    [
      "<=punctuation.definition",
      "Limit=entity.name",
      "GET=entity.other",
      "PUT=entity.other",
      ">=punctuation.definition",
    ],
  ],
  ["</Location", ["</=punctuation.definition", "Location=entity.name"]],
  ["Port {{ port }}", ["Port=keyword.other", "{{ port }}=variable.other"]],
  ["<% if a # b %>", ["<% if a # b %>=variable.other"]],
])("colours %s", (line, expected) => {
  expect(scopes(line)).toEqual(expected);
});

it("sees the comments that the parser sees", () => {
  const text = `${OFFICE}A b\\#c # d\nA b\\\\#c\n<Location /a#b>\n`;
  const coloured = text
    .trimEnd()
    .split("\n")
    .map((line) =>
      scopes(line)
        .find((piece) => piece.endsWith("=comment.line"))
        ?.replace("=comment.line", ""),
    );
  expect(coloured).toEqual(linesOf(parse(text).children).map(({ comment }) => comment?.text));
});
