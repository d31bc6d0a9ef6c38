import type { ErrorObject, ValidateFunction } from "ajv";
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { uniqueBy } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { LIMITS, limitExceeded } from "../text/limits.js";
import { LineIndex } from "../text/positions.js";
import { savedText } from "../text/saved-text.js";
import type { Source } from "../text/source.js";
import { printable, quote } from "../text/words.js";
import { FORMAT_VERSION, formatPath, type JsonProblem } from "./config-json.js";
import { describeSchemaError } from "./schema-errors.js";

const MOST_PROBLEMS = 20;

function describeSyntax(text: string, { error, offset }: ParseError): string {
  const character = text.charAt(offset);
  if (text.trim() === "") return "The file is empty.";
  if (/[\u2018\u2019\u201c\u201d']/.test(character)) return "JSON needs straight double quotes.";
  if (/[\xa0\u200b\ufeff\u2000-\u200a\u202f\u3000]/.test(character))
    return "There is a no-break or invisible space here.";
  const problem = printParseErrorCode(error)
    .replace(/(?<=.)[A-Z]/g, " $&")
    .toLowerCase();
  return `This is not valid JSON: ${problem} at ${character ? quote(text.slice(offset, offset + 20).split(/[\r\n]/, 1)[0] ?? "") : "the end"}.`;
}

/** JSON that can say on which line a path is. Comments and trailing commas are allowed, as in VS Code's settings. */
export class JsonDocument {
  readonly value: unknown;
  readonly text: string;
  readonly root: Node;
  private readonly lines: LineIndex;

  constructor(source: Source) {
    if (source.length > LIMITS.jsonBytes)
      throw limitExceeded(`The JSON is larger than ${LIMITS.jsonBytes / 1024 / 1024} MiB`);
    const text = savedText(source, "invalid-json");
    const errors: ParseError[] = [];
    this.lines = new LineIndex(text);
    let root: Node | undefined;
    try {
      root = parseTree(text, errors, { allowTrailingComma: true });
    } catch (error) {
      throw error instanceof RangeError ? limitExceeded(`The JSON nests more than ${LIMITS.jsonNesting} deep`) : error;
    }
    const [first] = errors;
    if (first || !root)
      throw new CupsconfError(
        "invalid-json",
        `line ${this.lineAt(first?.offset ?? 0)}: ${first ? describeSyntax(text, first) : "The file is empty."}`,
      );
    this.text = text;
    this.root = root;
    this.checkNode(root, 0);
    this.value = getNodeValue(root);
  }

  validated<T>(validate: ValidateFunction): T {
    const { formatVersion } = (this.value ?? {}) as { formatVersion?: unknown };
    if (typeof formatVersion === "number" && formatVersion > FORMAT_VERSION) {
      throw this.error([
        {
          path: ["formatVersion"],
          message: `This is format ${formatVersion}, from a newer cupsconf. This one reads up to ${FORMAT_VERSION}.`,
        },
      ]);
    }
    if (validate(this.value)) return this.value as T;
    const errors: ErrorObject[] = (validate.errors ?? []).filter(({ keyword }) => keyword !== "if");
    throw this.error(
      uniqueBy(errors.slice(0, MOST_PROBLEMS * 5).map(describeSchemaError), ({ path }) => formatPath(path)),
    );
  }

  describe({ path, message }: JsonProblem): string {
    let node: Node | undefined;
    for (let length = path.length; !node; length--) node = findNodeAtLocation(this.root, path.slice(0, length));
    return `line ${this.lineAt(node.parent?.type === "property" ? node.parent.offset : node.offset)}: ${printable(formatPath(path))}: ${message}`;
  }

  error(problems: readonly JsonProblem[]): CupsconfError {
    const lines = problems.slice(0, MOST_PROBLEMS).map((problem) => this.describe(problem));
    return new CupsconfError(
      "invalid-json",
      [...lines, ...(problems.length > lines.length ? ["There are more problems."] : [])].join("\n"),
    );
  }

  private lineAt(offset: number): number {
    return this.lines.positionAt(offset).line;
  }

  /** JSON.parse would silently keep the last of two equal keys. */
  private checkNode({ type, children = [] }: Node, depth: number): void {
    if (depth > LIMITS.jsonNesting * 2) throw limitExceeded(`The JSON nests more than ${LIMITS.jsonNesting} deep`);
    const keys = new Set<unknown>();
    for (const child of children) {
      const key = type === "object" ? child.children?.[0]?.value : child;
      if (keys.has(key))
        throw new CupsconfError(
          "invalid-json",
          `line ${this.lineAt(child.offset)}: The key ${quote(key)} appears twice. For several values, use an array.`,
        );
      if (type === "object") keys.add(key);
      this.checkNode(child, depth + 1);
    }
  }
}
