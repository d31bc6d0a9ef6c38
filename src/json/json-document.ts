import type { ErrorObject } from "ajv";
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import { checkArgument } from "../util/arguments.js";
import { uniqueBy } from "../util/collections.js";
import type { JsonPath } from "../util/error.js";
import { badOption, CupsconfError, type JsonIssue, messageOf } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { LIMITS, limitExceeded } from "../util/limits.js";
import { LineIndex } from "../util/positions.js";
import { decodeUserFile } from "../util/saved-text.js";
import type { Source } from "../util/source.js";
import { FORMAT_VERSION, formatPath } from "./config-json.js";
import { readJsonValue } from "./json-value.js";
import { describeSchemaError } from "./schema-errors.js";
import type { Validator } from "./validators/compile.js";

/** An error's message lists this many issues. Its `issues` has all. */
const MAX_LISTED_ISSUES = 1000;

/** In a larger text a problem is named by its path alone, since finding the line takes a tree. */
const MAX_LENGTH_FOR_LINE_NUMBERS = 2 * 1024 * 1024;

function parseOrExplainYaml(text: string): unknown {
  try {
    return readJsonValue(text);
  } catch (error) {
    const body = text.slice(0, 16_384).replace(/^(?:\s|#[^\n]*)*/, "");
    if (!/^(?:---|%YAML|- |["']?[\w$.-]+["']?:(?:\s|$))/.test(body)) throw error;
    const message = "This is YAML, and cupsconf reads JSON here. Convert it, for example with yq.";
    throw new CupsconfError("invalid-json", message, { issues: [{ path: [], message }] });
  }
}

export function isJsonText(json: Source | object): json is Source {
  return typeof json === "string" || ArrayBuffer.isView(json);
}

function stringify(json: object): string {
  checkArgument("The JSON", json, {
    name: "text, bytes or an object",
    accepts: (value) => typeof value === "object" && value !== null,
  });
  try {
    return JSON.stringify(json, null, 2);
  } catch (error) {
    throw badOption(`The object cannot be written as JSON: ${messageOf(error)}`);
  }
}

export interface SchemaCheck {
  issues: JsonIssue[];
  /** False if the check stopped at the limit on errors. */
  isComplete: boolean;
}

/** A parsed JSON or JSONC text, which can report a problem with its path and line. */
export class JsonDocument {
  readonly value: unknown;
  readonly text: string;
  private tree: Node | undefined;
  private lines: LineIndex | undefined;

  /** False for a document that was given as an object, since its caller has never seen the text. */
  private readonly showsLines: boolean;

  constructor(json: Source | object) {
    const source = isJsonText(json) ? json : stringify(json);
    if (source.length > LIMITS.jsonBytes)
      throw limitExceeded(`The JSON is larger than ${LIMITS.jsonBytes / 1024 / 1024} MiB`);
    this.text = decodeUserFile(source, "invalid-json");
    this.showsLines = isJsonText(json) && this.text.length <= MAX_LENGTH_FOR_LINE_NUMBERS;
    this.value = parseOrExplainYaml(this.text);
  }

  /** The syntax tree. It is built on first use, since it is several times the size of the value. */
  get root(): Node {
    this.tree ??= parseTree(this.text, [], { allowTrailingComma: true });
    return this.tree as Node;
  }

  /** Checks the value against a schema. `newest` is the highest formatVersion that can be read. */
  check(validate: Validator, newest: number = FORMAT_VERSION): SchemaCheck {
    const { formatVersion } = (this.value ?? {}) as { formatVersion?: unknown };
    if (typeof formatVersion === "number" && formatVersion > newest) {
      const message = `This is format ${formatVersion}, from a newer cupsconf. This one reads up to ${newest}.`;
      throw this.error([{ path: ["formatVersion"], message }]);
    }
    if (validate(this.value)) return { issues: [], isComplete: true };
    const found: ErrorObject[] = validate.errors ?? [];
    const errors = found.slice(0, LIMITS.schemaErrors).filter(({ keyword }) => keyword !== "if");
    const issues = uniqueBy(errors.map(describeSchemaError), ({ path }) => formatPath(path));
    return { issues, isComplete: found.length < LIMITS.schemaErrors };
  }

  /** The value, if it matches the schema. */
  validated<T>(validator: Validator, newest: number = FORMAT_VERSION): T {
    const { issues, isComplete } = this.check(validator, newest);
    if (issues.length > 0) throw this.error(issues, !isComplete);
    return this.value as T;
  }

  describe({ path, message }: JsonIssue): string {
    const problem = `${escapeControls(formatPath(path))}: ${message}`;
    return this.showsLines ? `line ${this.lineOf(path)}: ${problem}` : problem;
  }

  /** The error for these faults, which lists them in the order of the document. */
  error(found: readonly JsonIssue[], stoppedEarly = false): CupsconfError {
    const issues = this.inDocumentOrder(found);
    const lines = issues
      .slice(0, MAX_LISTED_ISSUES)
      .map((issue) => this.describe(issue) + (issue.rule ? ` (${issue.rule})` : ""));
    if (issues.length > lines.length) lines.push(`There are ${issues.length - lines.length} more problems.`);
    if (stoppedEarly) lines.push("There are so many problems that the check stopped before the end.");
    return new CupsconfError("invalid-json", lines.join("\n"), { issues });
  }

  /** The line of the value at a path, or of the nearest container that exists. */
  lineOf(path: JsonPath): number {
    this.lines ??= new LineIndex(this.text);
    return this.lines.positionAt(this.offsetOf(path)).line;
  }

  private inDocumentOrder(issues: readonly JsonIssue[]): readonly JsonIssue[] {
    if (this.text.length > MAX_LENGTH_FOR_LINE_NUMBERS) return issues;
    const placed = issues.map((issue) => ({ issue, offset: this.offsetOf(issue.path) }));
    return placed.sort((a, b) => a.offset - b.offset).map(({ issue }) => issue);
  }

  private offsetOf(path: JsonPath): number {
    let node: Node | undefined;
    for (let length = path.length; !node; length--) node = findNodeAtLocation(this.root, path.slice(0, length));
    return node.parent?.type === "property" ? node.parent.offset : node.offset;
  }
}
