import { type ParseError, printParseErrorCode, visit } from "jsonc-parser";
import type { JsonPath } from "../util/error.js";
import { CupsconfError } from "../util/error.js";
import { quote } from "../util/escape.js";
import { LIMITS, limitExceeded } from "../util/limits.js";

function describeSyntax(text: string, error: ParseError["error"], offset: number): string {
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

function invalid(line: number, message: string, path: JsonPath = []): CupsconfError {
  return new CupsconfError("invalid-json", `line ${line + 1}: ${message}`, { issues: [{ path, message }] });
}

function checkLimit(limit: number, count: number, what: string): void {
  if (count > limit) throw limitExceeded(`The JSON has more than ${limit} ${what}`);
}

/**
 * Limits line ends and escapes up front: the scanner builds a string piece by piece, before any limit on values
 * applies.
 */
function checkBreaks(text: string): void {
  const breaks = /\r\n?|[\n\\]/g;
  for (let count = 1; text.length > LIMITS.jsonLinesAndEscapes && breaks.test(text); count++)
    checkLimit(LIMITS.jsonLinesAndEscapes, count, "lines and escapes");
}

type Container = unknown[] | Record<string, unknown>;

/**
 * Parses JSON, and throws at the first error or limit. Comments and trailing commas are allowed, as in VS Code's
 * settings.
 */
export function readJsonValue(text: string): unknown {
  checkBreaks(text);
  const outermost: unknown[] = [];
  const outer: { container: Container; members: number }[] = [];
  let open: (typeof outer)[number] = { container: outermost, members: 0 };
  let key = "";
  let values = 0;
  let comments = 0;
  const put = (value: unknown): void => {
    checkLimit(LIMITS.jsonValues, ++values, "values");
    checkLimit(LIMITS.jsonMembers, ++open.members, "values in one array or object");
    if (Array.isArray(open.container)) open.container.push(value);
    else open.container[key] = value;
  };
  const begin = (container: Container): void => {
    put(container);
    if (outer.push(open) > LIMITS.jsonNesting)
      throw limitExceeded(`The JSON nests more than ${LIMITS.jsonNesting} deep`);
    open = { container, members: 0 };
  };
  const end = (): void => {
    open = outer.pop() ?? open;
  };
  visit(
    text,
    {
      // With no prototype, "__proto__" is a key like any other.
      onObjectBegin: () => begin(Object.setPrototypeOf({}, null)),
      onArrayBegin: () => begin([]),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: put,
      onComment: () => checkLimit(LIMITS.jsonMembers, ++comments, "comments"),
      onObjectProperty: (name, _offset, _length, line, _column, pathOfObject) => {
        // JSON.parse would silently keep the last of two equal keys.
        if (Object.hasOwn(open.container, name))
          throw invalid(line, `The key ${quote(name)} appears twice. For several values, use an array.`, [
            ...pathOfObject(),
            name,
          ]);
        key = name;
      },
      onError: (error, offset, _length, line) => {
        throw invalid(line, describeSyntax(text, error, offset));
      },
    },
    { allowTrailingComma: true },
  );
  return outermost[0];
}
