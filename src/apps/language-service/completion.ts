import {
  type CompletionItem,
  CompletionItemKind,
  CompletionItemTag,
  InsertTextFormat,
  type Position,
} from "vscode-languageserver-types";
import { BLOCK_KINDS } from "../../../grammar/block-kinds.js";
import { BLOCKS } from "../../config/catalog/directives/blocks.js";
import { type Definition, directivesAt, findDirective } from "../../config/catalog/directives/definitions.js";
import type { Place } from "../../config/catalog/facts.js";
import { LIMIT_METHODS, operationNamesIn } from "../../config/catalog/operations/operations.js";
import { PRIVACY_DIRECTIVES } from "../../config/model/read/policy-block.js";
import { intendedKind } from "../../config/syntax/faults.js";
import { RULE_NAMES } from "../../lint/rule-name.js";
import { unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import type { Analysis } from "./analysis.js";
import { directiveDocs } from "./hover.js";

const ADMINISTRATORS = "\tAuthType Default\n\tRequire user @SYSTEM\n";

/** A snippet's tab stop. Text with commas becomes a choice. */
function field(number: number, text: string): string {
  return `\${${number}${text.includes(",") ? `|${text}|` : `:${text}`}}`;
}

/** The blocks to offer in each place. A body leaves out the leading "<". */
const SNIPPETS: Readonly<Partial<Record<Place, [label: string, body: string][]>>> = {
  top: [
    ["<Location>", `Location ${field(1, "/")}>\n\tOrder allow,deny\n\t$0\n</Location>`],
    ["<Location /> for the local network", "Location />\n\tOrder allow,deny\n\tAllow @LOCAL\n</Location>"],
    [
      "<Location /admin> for administrators",
      `Location ${field(1, "/admin,/admin/conf,/admin/log")}>\n${ADMINISTRATORS}\tOrder allow,deny\n</Location>`,
    ],
    [
      "<Policy>",
      `Policy ${field(1, "name")}>\n${PRIVACY_DIRECTIVES.map((name) => `\t${name} default\n`).join("")}\t$0\n\t<Limit All>\n${ADMINISTRATORS.replaceAll("\t", "\t\t")}\t</Limit>\n</Policy>`,
    ],
  ],
  location: [
    ["<Limit>", `Limit ${field(1, "POST,PUT,GET")}>\n\t$0\n</Limit>`],
    ["<LimitExcept>", `LimitExcept ${field(1, "GET HEAD")}>\n\t$0\n</LimitExcept>`],
  ],
  policy: [
    ["<Limit>", `Limit ${field(1, "All")}>\n\t$0\n\tOrder deny,allow\n</Limit>`],
    [
      "<Limit> for the job's owner",
      `Limit ${field(1, "Cancel-Job")}>\n\tRequire user @OWNER @SYSTEM\n\tOrder deny,allow\n</Limit>`,
    ],
    [
      "<Limit> for administrators",
      `Limit ${field(1, "CUPS-Add-Modify-Printer")}>\n${ADMINISTRATORS}\tOrder deny,allow\n</Limit>`,
    ],
  ],
};

const EXAMPLES: Readonly<Partial<Record<Definition["kind"], string[]>>> = {
  boolean: ["Yes", "No"],
  "device-pattern": ["Yes", "No"],
  retention: ["Yes", "No", "1h", "1d", "1w"],
  time: ["30", "5m", "1h", "1d"],
  size: ["0", "1m", "100m"],
  mode: ["0600", "0640", "0644"],
  listener: ["localhost:631", "*:631", "/run/cups/cups.sock"],
};

const IN_COMMENT = /(?<!\\)#/;
/** After a suppression's first word, and before the "--" that starts its reason. */
const IN_SUPPRESSION_RULES = /#\s*cupsconf-(?:dis|en)able\S*\s(?!.*--)/;

const PATHS = ["/", "/admin", "/admin/conf", "/admin/log", "/classes", "/jobs", "/printers"];

function values(labels: readonly string[], kind: CompletionItemKind = CompletionItemKind.Value): CompletionItem[] {
  return labels.map((label, index) => ({ label, kind, sortText: String(index).padStart(3, "0") }));
}

function lineStarts(analysis: Analysis, position: Position): CompletionItem[] {
  const { model, release } = analysis.context;
  const place = analysis.placeAt(position);
  const directives = directivesAt(release, model.kind, place).map(
    (definition): CompletionItem => ({
      label: definition.name,
      kind: CompletionItemKind.Property,
      documentation: { kind: "markdown", value: directiveDocs(definition) },
      tags: definition.deprecated ? [CompletionItemTag.Deprecated] : undefined,
    }),
  );
  const snippets = (model.kind === "cupsd.conf" ? (SNIPPETS[place] ?? []) : []).map(
    ([label, body]): CompletionItem => ({
      label,
      kind: CompletionItemKind.Snippet,
      insertText: `<${body}`,
      insertTextFormat: InsertTextFormat.Snippet,
      documentation: BLOCKS[BLOCK_KINDS.findLast((kind) => body.startsWith(kind)) ?? "Limit"].doc,
    }),
  );
  const open = analysis.blocksAround(position).at(-1);
  const closing =
    open && (!open.close || open.close.line === position.line + 1)
      ? [{ label: `</${intendedKind(open)}>`, kind: CompletionItemKind.Keyword, sortText: "!" }]
      : [];
  return [...closing, ...directives, ...snippets];
}

function tagArguments(analysis: Analysis, position: Position, name: string, written: string[]): CompletionItem[] {
  const { model, release } = analysis.context;
  if (name === "location" && written.length === 0) {
    const unusedPaths = PATHS.filter((path) => !model.locations.has(path));
    return values(unusedPaths, CompletionItemKind.Folder);
  }
  if (name === "policy" && written.length === 0)
    return values(["default", "authenticated"].filter((policy) => !model.policies.has(policy)));
  if (!name.startsWith("limit")) return [];
  const choices = analysis.placeAt(position).startsWith("location")
    ? LIMIT_METHODS
    : operationNamesIn(release).filter((operation) => /^[A-Z]/.test(operation));
  const labels = choices.filter((choice) => !written.includes(asciiLower(choice)));
  return values(labels, CompletionItemKind.EnumMember);
}

function directiveValues(
  { context: { model } }: Analysis,
  definition: Definition,
  written: string[],
): CompletionItem[] {
  const { name, kind, keywords, repeats } = definition;
  if (kind === "require") {
    if (written.length === 0) return values(keywords);
    return written[0] === "user"
      ? values(["@OWNER", "@SYSTEM"].filter((one) => !written.includes(asciiLower(one))))
      : [];
  }
  if (written.length > 0 && (kind === "listener" || (!repeats && kind !== "keywords"))) return [];
  if (name === "DefaultPolicy")
    return values(
      unique([...[...model.policies.values()].map((policy) => policy.name), "default"]),
      CompletionItemKind.Reference,
    );
  const usual = keywords.length > 0 ? keywords : (EXAMPLES[kind] ?? []);
  const choices = name.endsWith("Port") ? ["631"] : usual;
  const candidates = [...choices, ...(definition.default ? [definition.default] : [])];
  const items = values(unique(candidates).filter((choice) => !written.includes(asciiLower(choice))));
  return items.map((item) => (item.label === definition.default ? { ...item, detail: "the default" } : item));
}

export function completions(analysis: Analysis, position: Position): CompletionItem[] {
  const line = analysis.source.getText({
    start: { line: position.line, character: 0 },
    end: { line: position.line + 1, character: 0 },
  });
  const before = line.slice(0, position.character);
  const words = before.split(/[ \t]+/);
  const typed = words.pop() ?? "";
  const [first, ...written] = words.filter(Boolean).map(asciiLower);
  const definition = first === undefined ? undefined : findDirective(first, analysis.context.release);
  let items: CompletionItem[] = [];
  if (IN_COMMENT.test(before)) items = IN_SUPPRESSION_RULES.test(before) ? values(RULE_NAMES) : [];
  else if (first === undefined) items = lineStarts(analysis, position);
  else if (first.startsWith("<"))
    items = before.includes(">") ? [] : tagArguments(analysis, position, first.slice(1), written);
  else if (definition) items = directiveValues(analysis, definition, written);

  // A whole tag takes the place of a ">" that the editor added by itself.
  const replacesBracket = first === undefined && typed.startsWith("<") && line[position.character] === ">";
  const range = {
    start: { line: position.line, character: position.character - typed.length },
    end: { line: position.line, character: position.character + (replacesBracket ? 1 : 0) },
  };
  return items.map(({ insertText, ...item }) => {
    const filterText = item.label.startsWith("<") && !typed.startsWith("<") ? item.label.slice(1) : undefined;
    return { ...item, filterText, textEdit: { range, newText: insertText ?? item.label } };
  });
}

/** A snippet with each field at its first choice. */
export function snippetDefaults(snippet: string): string {
  return snippet.replace(/\$\{\d+[:|]([^,|}]*)[^}]*\}|\$0/g, "$1");
}
