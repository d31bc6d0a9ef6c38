// Copies the comments of a JSONC document into the config that is rendered from it.

import { createScanner, findNodeAtLocation, type Node as JsonNode } from "jsonc-parser";
import { MAX_COMMENT_LENGTH } from "../../config/syntax/line-edits.js";
import { getOrInsert } from "../../util/collections.js";
import { escapeControls } from "../../util/escape.js";
import type { JsonDocument } from "../json-document.js";
import type { RenderedLine } from "./render.js";

interface Comment {
  offset: number;
  /** The text after the #, for each line of the comment. */
  texts: string[];
  /** If the comment follows JSON on its line, the offset at which that line starts. */
  lineStart: number | undefined;
}

function textsOf(comment: string): string[] {
  const lines = comment.startsWith("//")
    ? [comment.slice(2)]
    : comment
        .slice(2, -2)
        .trim()
        .split(/[\r\n]+/)
        .map((line) => line.replace(/^\s*\*? ?/, " "));
  const pieces = new RegExp(`.{1,${MAX_COMMENT_LENGTH}}`, "gsu");
  return lines.flatMap(
    (line) =>
      line
        .trimEnd()
        .replace(/[^\t]+/g, escapeControls)
        .match(pieces) ?? [""],
  );
}

function commentsIn(text: string): Comment[] {
  const scanner = createScanner(text, false);
  const comments: Comment[] = [];
  let lineStart = 0;
  let hasCode = false;
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const offset = scanner.getTokenOffset();
    const token = text.slice(offset, scanner.getPosition());
    if (/^[\r\n]/.test(token)) {
      lineStart = offset;
      hasCode = false;
    } else if (token.startsWith("/"))
      comments.push({ offset, texts: textsOf(token), lineStart: hasCode ? lineStart : undefined });
    else hasCode ||= token.trim() !== "";
  }
  return comments;
}

/**
 * The offset in the JSON that a config line comes from: a setting's key, or for a closing tag the end of its object.
 */
function offsetOf(root: JsonNode, { text, path, raw }: RenderedLine): number {
  const node = findNodeAtLocation(root, [...path]) ?? root;
  if (!raw && text.trimStart().startsWith("</")) return node.offset + node.length - 1;
  return (node.parent?.type === "property" ? node.parent : node).offset;
}

/** Whether a comment is safe at the end of this line. Releases read one differently after a tag or an escape. */
function takesComment({ text }: RenderedLine): boolean {
  return text.length < MAX_COMMENT_LENGTH && !/[<#\\]/.test(text) && /\S\s+\S/.test(text);
}

export function withComments(lines: readonly RenderedLine[], document: JsonDocument): RenderedLine[] {
  const comments = /\/[/*]/.test(document.text) ? commentsIn(document.text) : [];
  if (comments.length === 0) return [...lines];
  const anchors = lines
    .filter(({ text }) => text !== "")
    .map((line) => ({ line, offset: offsetOf(document.root, line) }))
    .sort((a, b) => a.offset - b.offset);
  // The key undefined stands for the end of the file.
  const above = new Map<RenderedLine | undefined, string[]>();
  const beside = new Map<RenderedLine, string>();
  let next = 0;
  for (const { offset, texts, lineStart = Infinity } of comments) {
    while ((anchors[next]?.offset ?? Infinity) < offset) next++;
    const previous = anchors[next - 1];
    const sameLine = previous && previous.offset >= lineStart ? previous.line : undefined;
    if (sameLine && texts.length === 1 && takesComment(sameLine) && !beside.has(sameLine))
      beside.set(sameLine, ` #${texts[0]}`);
    else for (const text of texts) getOrInsert(above, sameLine ?? anchors[next]?.line, () => []).push(`#${text}`);
  }
  const commented = lines.flatMap((line, index) => {
    const indent = line.text.replace(/\S.*/s, "") + (line.text.trimStart().startsWith("</") ? "  " : "");
    const texts = (above.get(line) ?? []).map((text) => indent + text);
    const needsBlankLine = texts.length > 0 && indent === "" && Boolean(lines[index - 1]?.text);
    const withComment = line.text + (beside.get(line) ?? "");
    return [...(needsBlankLine ? [""] : []), ...texts, withComment].map((text) => ({ ...line, text }));
  });
  return [...commented, ...(above.get(undefined) ?? []).map((text) => ({ text, path: [] }))];
}
