import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { toBytes } from "../../text/source.js";
import { printable } from "../../text/words.js";
import { displayName } from "../read-file.js";
import type { FileChange } from "./change-files.js";

/** In the file's own encoding, so that the patch applies. */
export function unifiedDiff({ path, before, after }: FileChange): Uint8Array {
  const raw = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  const name = raw(toBytes(printable(displayName(path)), "utf-8"));
  const [oldName, oldText] = before ? [name, raw(before)] : ["/dev/null", ""];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return Buffer.from(createTwoFilesPatch(oldName, name, oldText, raw(after), undefined, undefined, options), "latin1");
}
