import type { Hover, Position } from "vscode-languageserver-types";
import { blockKind } from "../../../grammar/block-kinds.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import { describePermission, permissionOf } from "../../access/matrix/access-table/permission.js";
import { hostListsOf } from "../../access/matrix/classes/client-classes.js";
import { clientGroups } from "../../access/matrix/classes/client-groups.js";
import { requestsMeetingBlock } from "../../access/matrix/core/block-requests.js";
import { permissionVia, routesOfActions } from "../../access/matrix/tasks/task-permission.js";
import { BLOCKS } from "../../config/catalog/directives/blocks.js";
import { type Definition, describeReleases, findDirective } from "../../config/catalog/directives/definitions.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import { checksOfOperation } from "../../config/catalog/operations/supported-operations.js";
import type { Section } from "../../config/model/model.js";
import { rangeOfValue } from "../../config/model/statements.js";
import { contentOf, type Directive, type Tag } from "../../config/syntax/tree.js";
import { describeValue } from "../../config/values/plain.js";
import type { LintContext } from "../../lint/engine/context.js";
import { plural } from "../../util/english.js";
import { markdownText } from "../../util/markdown.js";
import type { Analysis } from "./analysis.js";

const MOST_ROWS = 20;

export function directiveDocs(definition: Definition): string {
  const { doc, defaultNote, replacementAdvice, file } = definition;
  const usual = definition.default === undefined ? defaultNote : `\`${definition.default}\``;
  const facts = [usual && `Default: ${usual}`, `Releases: ${describeReleases(definition)}`, `File: ${file}`];
  return [
    markdownText(replacementAdvice ? `${doc} ${replacementAdvice}` : doc),
    facts.filter(Boolean).join(" · "),
  ].join("\n\n");
}

function directiveHover({ model, release }: LintContext, line: Directive): string | undefined {
  const definition = findDirective(line.name.text, release);
  if (!definition) return undefined;
  const entry = model.entries.find(({ statement }) => statement.node === line);
  const reading = entry?.value
    ? `cupsd ${release.name} reads this as **${markdownText(describeValue(entry.value))}**.`
    : undefined;
  return [`**${markdownText(definition.name)}**`, reading, directiveDocs(definition)].filter(Boolean).join("\n\n");
}

function whoCanReach(context: LintContext, { rules }: Section): string | undefined {
  const [action] = rules && !context.document.template ? requestsMeetingBlock(context.server, rules) : [];
  if (!action) return undefined;
  const { server } = context;
  const groups = clientGroups(server, hostListsOf([{ server, rules: rules ?? undefined }]));
  const rows = groups.slice(0, MOST_ROWS).map(({ kind, label, clients }) => {
    const permission = permissionOf(permissionVia(routesOfActions(server, [action], clients)));
    const hasListener = clients.some((client) => listenerFor(server, client, true));
    const cell = hasListener ? describePermission(permission, kind === "this-machine") : "no listener";
    return `| ${markdownText(label)} | ${markdownText(cell)} |\n`;
  });
  const more = groups.length > rows.length ? `\n${plural(groups.length - rows.length, "more row")} left out.\n` : "";
  return `| Who | Can ${action.method} ${markdownText(action.path)} |\n| --- | --- |\n${rows.join("")}${more}`;
}

function tagHover(context: LintContext, line: Tag, offset: number): string | undefined {
  const kind = blockKind(line.name.text);
  const section = context.model.sections.find(({ open, close }) => open?.node === line || close?.node === line);
  const { open, place, targets = [] } = section ?? {};
  const target =
    open?.node === line && place === "policy-limit"
      ? targets.find(({ word }) => rangeOfValue(open, word).start <= offset && offset <= rangeOfValue(open, word).end)
      : undefined;
  if (target?.code) {
    const guard = checksOfOperation(target.code);
    const policy = guard?.policy === "server" ? "always checked against the default" : "checked against the printer's";
    const how = guard ? `It is ${policy} policy.` : "cupsd does not support it.";
    return `**${markdownText(operationName(target.code))}**: IPP operation 0x${target.code.toString(16).padStart(4, "0")}. ${how}`;
  }
  const reach = section && place?.startsWith("location") ? whoCanReach(context, section) : undefined;
  return kind ? [`**${kind}**`, reach, BLOCKS[kind].doc].filter(Boolean).join("\n\n") : undefined;
}

export function hover(analysis: Analysis, position: Position): Hover | null {
  const line = analysis.lineAt(position);
  const offset = analysis.source.offsetAt(position);
  if (line?.type !== "directive" && line?.type !== "tag") return null;
  const span = contentOf(line);
  if (offset < span.start || offset > span.end) return null;
  const value =
    line.type === "directive" ? directiveHover(analysis.context, line) : tagHover(analysis.context, line, offset);
  return value ? { contents: { kind: "markdown", value }, range: analysis.range(span) } : null;
}

/** A hover as plain text, for a client that cannot show Markdown. */
export function withoutMarkdown(text: string): string {
  const tableRow = /^\| (.*?) (?<!\\)\| (.*) \|$/gm;
  return text
    .replace(/^\|( --- \|)+\n/gm, "")
    .replace(tableRow, "$1: $2")
    .replace(/\\(.)|\*\*|`/g, "$1");
}
