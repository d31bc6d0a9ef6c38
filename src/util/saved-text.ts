import { CupsconfError, type ErrorCode } from "./error.js";
import { LineIndex } from "./positions.js";
import { decode, type Source, toBytes, utf16Order } from "./source.js";

/**
 * Decodes a file that cupsconf reads for itself, such as settings or a baseline. PowerShell writes redirected output
 * as UTF-16, and Notepad adds a byte-order mark.
 */
export function decodeUserFile(source: Source, code: ErrorCode): string {
  const { text, encoding, binary } = decode(source);
  const order = binary ? utf16Order(text) : undefined;
  if (order) return new TextDecoder(`utf-16${order}`).decode(toBytes(text, encoding));
  if (encoding === "utf-8") return text.replace(/^\ufeff/, "");
  const line = new LineIndex(text).positionAt(text.search(/[\x80-\xff]/)).line;
  throw new CupsconfError(code, `line ${line}: The file is not UTF-8. Save it as UTF-8.`);
}
