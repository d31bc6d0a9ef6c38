// Places the linter's findings on a config at the fields of the JSON that the config was rendered from.

import type { RenderedLine } from "../../json/import/render.js";
import type { JsonDocument } from "../../json/json-document.js";
import type { Reported } from "../../lint/engine/rule.js";
import type { JsonPath } from "../../util/error.js";
import { CupsconfError, type JsonIssue } from "../../util/error.js";
import { readable } from "../../util/source.js";

/** The path of the value that a finding points at. Of a list that is written on one line, that is one item. */
function pathOf({ at, line }: Reported, lines: readonly RenderedLine[]): JsonPath {
  const { path = [], items = [] } = lines[line - 1] ?? {};
  const node = at.document.lines[line - 1];
  if (node?.type !== "directive" || at.start < node.name.end) return path;
  const { text, encoding } = at.document;
  const before = readable(text.slice(node.name.end, at.start), encoding);
  const flagged = readable(text.slice(at.start, at.end), encoding);
  const isWholeList = items.length > 1 && items.every((item) => flagged.includes(item.text) && flagged !== item.text);
  if (isWholeList) return path;
  let position = 0;
  for (const item of items) {
    const start = before.indexOf(item.text, position);
    if (start < 0) return item.path;
    position = start + item.text.length;
  }
  return path;
}

export function issuesOf(findings: readonly Reported[], lines: readonly RenderedLine[]): JsonIssue[] {
  return findings.map((finding) => {
    const { rule, message, at } = finding;
    const path = rule.name === "missing-listener" ? ["settings"] : pathOf(finding, lines);
    return { path, message: readable(message, at.document.encoding), rule: rule.name };
  });
}

/** Refuses a document for findings that `force` would let pass. `first` gives the error its `rule` and `line`. */
export function refusalAtFields(document: JsonDocument, found: readonly JsonIssue[], first: Reported): CupsconfError {
  const { message, issues } = document.error(found);
  const text = `${message}\nRefused: force the edit to make it anyway.`;
  return new CupsconfError("refused", text, { rule: first.rule.name, line: first.line, issues });
}
