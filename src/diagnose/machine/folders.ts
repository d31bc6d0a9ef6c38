import { DEFAULT_PATHS } from "../../config/catalog/paths.js";
import type { Model, QueueFiles } from "../../config/model/model.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import type { Installation } from "./installation.js";
import type { Launch } from "./launch.js";
import { exists, parentOf, type Root } from "./root.js";

export function serverRootOf(model: Model, { config }: Launch): string {
  return String(entriesFor(model, "ServerRoot").at(-1)?.value.value ?? parentOf(config));
}

/** Resolves a path in a config, where a relative one starts at ServerRoot. */
export function absolutePath(path: string, model: Model, launch: Launch): string {
  return path.startsWith("/") ? path : `${serverRootOf(model, launch)}/${path}`;
}

/** The path that a directive such as ErrorLog gives, or else its default. Empty if there is neither. */
export function pathFor(name: string, model: Model, { root, launch }: Pick<Installation, "root" | "launch">): string {
  if (name === "ServerRoot") return serverRootOf(model, launch);
  const set = entriesFor(model, name).at(-1)?.value.value;
  if (set !== undefined) return absolutePath(String(set), model, launch);
  const usual = DEFAULT_PATHS[name] ?? [];
  return usual.find((path) => exists(root, path)) ?? usual[0] ?? "";
}

/** The path from which cupsd reads a queue file. If the file is missing, cupsdOpenConfFile takes its backup, NAME.O. */
export function queueFilePath(root: Root, folder: string, name: string): string {
  const path = `${folder}/${name}`;
  return root.presence(path) === "missing" && root.presence(`${path}.O`) !== "missing" ? `${path}.O` : path;
}

/** Reads printers.conf and classes.conf. cupsd writes them with its first queue, so a missing one counts as empty. */
export function queueFilesIn(root: Root, folder: string): QueueFiles {
  const [printers, classes] = ["printers.conf", "classes.conf"].map((name) => {
    const path = queueFilePath(root, folder, name);
    return root.presence(path) === "missing" ? "" : root.read(path);
  });
  return printers === undefined || classes === undefined ? {} : { printers, classes };
}

/** The endings that cupsd, the web interface and package managers give to a file that they replace. */
export const BACKUP_ENDINGS = [".O", ".dpkg-old", ".rpmsave", ".pacsave", ".bak"];
