// Go to definition, find references and rename for the name of a Policy, which <Policy> defines and DefaultPolicy uses.

import {
  ErrorCodes,
  type Location,
  type Position,
  type Range,
  ResponseError,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { rangeOfValue, type Statement } from "../../config/model/statements.js";
import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import type { Analysis } from "../language-service/analysis.js";

interface PolicyReference {
  name: string;
  range: Range;
  defines: boolean;
}

/** Every mention of the policy whose name is at a position. */
function mentionsAt(analysis: Analysis, { line, character }: Position): PolicyReference[] {
  const { model, document } = analysis.context;
  const definitions = [...model.policies.values()].flatMap(({ sections }) =>
    sections.map(({ open }) => open as Statement),
  );
  const uses = (model.settings.get("DefaultPolicy") ?? []).map(({ statement }) => statement);
  const all = [...definitions, ...uses]
    .filter((statement) => statement.document === document && statement.value && statement.valueStart !== null)
    .map((statement) => ({
      name: asciiLower(statement.value ?? ""),
      range: analysis.range(rangeOfValue(statement)),
      defines: statement.node.type === "tag",
    }));
  const here = all.find(
    ({ range }) => range.start.line === line && range.start.character <= character && character <= range.end.character,
  );
  return all.filter(({ name }) => name === here?.name);
}

export function references(analysis: Analysis, position: Position, only?: "definitions" | "uses"): Location[] {
  const mentions = mentionsAt(analysis, position).filter(
    ({ defines }) => !only || defines === (only === "definitions"),
  );
  return mentions.map(({ range }) => ({ uri: analysis.source.uri, range }));
}

export function prepareRename(analysis: Analysis, position: Position): Range | null {
  return mentionsAt(analysis, position).find(({ range }) => range.start.line === position.line)?.range ?? null;
}

export function rename(analysis: Analysis, position: Position, newName: string): WorkspaceEdit | ResponseError | null {
  const mentions = mentionsAt(analysis, position);
  const { policies, settings } = analysis.context.model;
  const [first] = mentions;
  if (!first) return null;
  const refuse = (message: string): ResponseError => new ResponseError(ErrorCodes.InvalidParams, message);
  if (!/^[\w.-]{1,127}$/.test(newName))
    return refuse("A policy's name may have letters, digits, dots, hyphens and underscores.");
  const onlyChangesCase = asciiLower(newName) === first.name;
  if (!onlyChangesCase && policies.has(asciiLower(newName)))
    return refuse(`There is already a policy ${quote(newName)}, and cupsd would merge the two.`);
  const mayChangeDefault = !onlyChangesCase && !settings.has("DefaultPolicy");
  if (mayChangeDefault && asciiLower(newName) === "default")
    return refuse("That name would make it the default policy. Add a DefaultPolicy line for that.");
  const edits = mentions.map(({ range }) => ({ range, newText: newName }));
  // The policy named "default" is the default by its name alone, and must stay so.
  const keepDefault = mayChangeDefault && first.name === "default";
  const lineStart = { line: first.range.start.line, character: 0 };
  const eol = analysis.lineAt(lineStart)?.eol || "\n";
  return {
    changes: {
      [analysis.source.uri]: keepDefault
        ? [{ range: { start: lineStart, end: lineStart }, newText: `DefaultPolicy ${newName}${eol}` }, ...edits]
        : edits,
    },
  };
}
