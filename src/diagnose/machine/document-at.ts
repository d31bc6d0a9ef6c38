import { type Document, openDocument } from "../../config/model/document.js";
import { decode } from "../../util/source.js";
import type { Root } from "./root.js";

/** Another of the machine's files, for a finding to point into. */
export function documentAt(root: Root, path: string): Document | undefined {
  const bytes = root.read(path);
  return bytes && openDocument(decode(bytes), false, root.show(path));
}
