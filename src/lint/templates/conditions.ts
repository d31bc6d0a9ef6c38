// What has to be true of a template's variables for an exposure of one rendering to be real.

import { parseRequest } from "../../access/decide/request/request.js";
import { type Document, displayLineNumber } from "../../config/model/document.js";
import { isNetworkListener } from "../../config/model/settings/binding.js";
import { unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { truncate } from "../../util/escape.js";
import type { Reported } from "../engine/rule.js";
import { blockAround, containsLine, findingKey, type LintedRendering, placeholdersOf } from "./linted-rendering.js";
import type { Placeholder } from "./placeholders.js";

/** Such as "{{ port }} on line 3". */
export function describePlaceholders(document: Document, placeholders: readonly Placeholder[]): string {
  const each = placeholders.map(
    ({ markup, line }) => `${truncate(markup)} on line ${displayLineNumber(document, line)}`,
  );
  return joinList(unique(each), "and", 3);
}

/** The conditions of the branches that the finding needs: with only that one changed, the finding goes away. */
function branchConditions(all: readonly LintedRendering[], own: LintedRendering, finding: Reported): string[] {
  const key = findingKey(finding);
  return all.flatMap((other) => {
    const differing = [...own.choices.keys()].filter((set) => own.choices.get(set) !== other.choices.get(set));
    const [set] = differing;
    if (!set || differing.length > 1 || other.findings.has(key)) return [];
    const condition = set.options[own.choices.get(set) ?? 0];
    return condition ? [`${condition} (line ${displayLineNumber(own.context.document, set.line)})`] : [];
  });
}

/** If every network listener has a placeholder, the network gets in only if that stands for a network listener. */
function listenerConditions(rendering: LintedRendering, { request }: Reported): string[] {
  const { model, document } = rendering.context;
  const unknown = placeholdersOf(rendering, "listener", "port");
  const unknownLines = new Set(unknown.map(({ line }) => line));
  const hasLiteralListener = model.listeners.some(
    (socket) => isNetworkListener(socket) && !unknownLines.has(socket.entry.statement.node.line),
  );
  const isLocal = request !== undefined && parseRequest({ from: request.from }).client.local;
  const [first] = unknown;
  if (!first || hasLiteralListener || isLocal) return [];
  const condition = first.kind === "port" ? "is a port of its own" : "is a network address";
  return [`${describePlaceholders(document, [first])} ${condition}`];
}

/** Markup that writes whole lines of the finding's own block may write the very lines that guard it. */
function lineConditions(rendering: LintedRendering, { line }: Reported): string[] {
  const block = blockAround(rendering, line);
  const unknown = placeholdersOf(rendering, "lines").filter((one) => block && containsLine(block, one.line));
  if (unknown.length === 0) return [];
  return [`nothing in ${describePlaceholders(rendering.context.document, unknown)} prevents it`];
}

/** Each is worded to follow "This happens when". `own` is the rendering that has the finding. */
export function conditionsOf(all: readonly LintedRendering[], own: LintedRendering, finding: Reported): string[] {
  return unique([
    ...branchConditions(all, own, finding),
    ...listenerConditions(own, finding),
    ...lineConditions(own, finding),
  ]);
}
