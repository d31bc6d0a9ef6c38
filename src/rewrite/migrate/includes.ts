import type { Document } from "../../config/model/document.js";
import type { ReadOptions } from "../../config/model/load/read-options.js";
import { commentOut } from "../../config/syntax/line-edits.js";
import type { Draft } from "../../edit/draft.js";
import { applyEdits, insert } from "../../util/edit.js";
import { quote } from "../../util/escape.js";
import { type EncodedText, textInEncoding } from "../merge/encoding.js";
import type { MigrationNote } from "./plan.js";

/** Copies each included file in below its Include line. `current` is the file as its present release reads it. */
export function inlineIncludes(
  current: Draft,
  readInclude: NonNullable<ReadOptions["readInclude"]>,
): { content: EncodedText; changes: MigrationNote[] } {
  const { model, eol } = current;
  const serverRoot = model.cupsFilesModel?.settings.get("ServerRoot")?.at(-1)?.statement.value ?? undefined;
  const changes: MigrationNote[] = [];
  // Files in different encodings are joined byte for byte, which takes Latin-1.
  const hasLatin1 = model.documents.some((document) => document.encoding === "latin1");
  const encoding = hasLatin1 && current.decoded.binary ? "latin1" : current.decoded.encoding;

  function expand(document: Document): string {
    const lines = new Map(
      (model.settings.get("Include") ?? [])
        .filter(({ statement }) => statement.document === document)
        .map((entry) => [entry.statement.node, String(entry.value.value)]),
    );
    const edits = [...lines].flatMap(([node, path]) => {
      const name = readInclude(path, serverRoot)?.name;
      const included = model.documents.find((one) => one.includedAs === name && name !== undefined);
      if (!included) return [];
      if (document === current.document) {
        const message = `Copied ${quote(path)} into the file, since Include was removed. Line numbers below count its lines.`;
        changes.push({ file: model.kind, line: node.line, message });
      }
      const body = expand(included).replace(/\r\n?|\n/g, eol);
      const inlined = (node.eol ? "" : eol) + body + (body === "" || body.endsWith(eol) ? "" : eol);
      return [...commentOut(document.lines, node), insert(node.end, inlined)];
    });
    const converted = (text: string): string => textInEncoding(encoding, { text, encoding: document.encoding });
    const offsetOf = (offset: number): number => converted(document.text.slice(0, offset)).length;
    const moved = edits.map(({ start, end, text }) => ({ start: offsetOf(start), end: offsetOf(end), text }));
    return applyEdits(converted(document.text), moved);
  }

  const isReadWhole =
    !model.includeAborted && !model.cupsdErrors.some(({ kind, fatal }) => kind === "include" && fatal);
  if (!isReadWhole) return { content: { text: current.document.text, encoding: current.decoded.encoding }, changes };
  return { content: { text: expand(current.document), encoding }, changes };
}
