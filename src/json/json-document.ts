import type { ErrorObject } from "ajv";
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import { uniqueBy } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { LIMITS, limitExceeded } from "../util/limits.js";
import { LineIndex } from "../util/positions.js";
import { decodeUserFile } from "../util/saved-text.js";
import type { Source } from "../util/source.js";
import { FORMAT_VERSION, formatPath, type JsonProblem } from "./config-json.js";
import { readJsonValue } from "./json-value.js";
import { describeSchemaError } from "./schema-errors.js";
import type { Validator } from "./validators/compile.js";

const MAX_PROBLEMS = 20;

/** In a larger text a problem is named by its path alone, since finding the line takes a tree. */
const MAX_LENGTH_FOR_LINE_NUMBERS = 2 * 1024 * 1024;

/** ajv needs quadratic time to collect all errors, so in a larger text it stops at the first. */
const MAX_LENGTH_FOR_ALL_ERRORS = 32 * 1024;

function parseOrExplainYaml(text: string): unknown {
  try {
    return readJsonValue(text);
  } catch (error) {
    const body = text.slice(0, 16_384).replace(/^(?:\s|#[^\n]*)*/, "");
    if (!/^(?:---|%YAML|- |["']?[\w$.-]+["']?:(?:\s|$))/.test(body)) throw error;
    const message = "This is YAML, and cupsconf reads JSON here. Convert it, for example with yq.";
    throw new CupsconfError("invalid-json", message);
  }
}

/** A parsed JSON or JSONC text, which can report a problem with its path and line. */
export class JsonDocument {
  readonly value: unknown;
  readonly text: string;
  private tree: Node | undefined;
  private lines: LineIndex | undefined;

  constructor(source: Source) {
    if (source.length > LIMITS.jsonBytes)
      throw limitExceeded(`The JSON is larger than ${LIMITS.jsonBytes / 1024 / 1024} MiB`);
    this.text = decodeUserFile(source, "invalid-json");
    this.value = parseOrExplainYaml(this.text);
  }

  /** The syntax tree. It is built on first use, since it is several times the size of the value. */
  get root(): Node {
    this.tree ??= parseTree(this.text, [], { allowTrailingComma: true });
    return this.tree as Node;
  }

  /** The value, if it matches the schema. `newest` is the highest formatVersion that can be read. */
  validated<T>(validator: Validator, newest: number = FORMAT_VERSION): T {
    const { formatVersion } = (this.value ?? {}) as { formatVersion?: unknown };
    if (typeof formatVersion === "number" && formatVersion > newest) {
      const message = `This is format ${formatVersion}, from a newer cupsconf. This one reads up to ${newest}.`;
      throw this.error([{ path: ["formatVersion"], message }]);
    }
    const isLarge = this.text.length > MAX_LENGTH_FOR_ALL_ERRORS;
    const validate = isLarge ? validator.toFirstError : validator.toAllErrors;
    if (validate(this.value)) return this.value as T;
    const errors: ErrorObject[] = (validate.errors ?? []).filter(({ keyword }) => keyword !== "if");
    const problems = errors.slice(0, MAX_PROBLEMS * 5).map(describeSchemaError);
    throw this.error(
      uniqueBy(problems, ({ path }) => formatPath(path)),
      isLarge,
    );
  }

  describe({ path, message }: JsonProblem): string {
    const problem = `${escapeControls(formatPath(path))}: ${message}`;
    return this.text.length > MAX_LENGTH_FOR_LINE_NUMBERS ? problem : `line ${this.lineOf(path)}: ${problem}`;
  }

  error(problems: readonly JsonProblem[], stoppedAtFirst = false): CupsconfError {
    const lines = problems.slice(0, MAX_PROBLEMS).map((problem) => this.describe(problem));
    if (problems.length > lines.length) lines.push("There are more problems.");
    else if (stoppedAtFirst) lines.push("The document is large, so the check stopped at the first problem.");
    return new CupsconfError("invalid-json", lines.join("\n"));
  }

  private lineOf(path: JsonProblem["path"]): number {
    let node: Node | undefined;
    for (let length = path.length; !node; length--) node = findNodeAtLocation(this.root, path.slice(0, length));
    this.lines ??= new LineIndex(this.text);
    return this.lines.positionAt(node.parent?.type === "property" ? node.parent.offset : node.offset).line;
  }
}
