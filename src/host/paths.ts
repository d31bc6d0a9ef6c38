import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** Undefined for a URI that names no file, such as that of an unsaved document. */
export function pathOfUri(uri: string): string | undefined {
  return uri.startsWith("file:") ? fileURLToPath(uri) : undefined;
}

export function withForwardSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

export function shortPath(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") ? path : near;
}
