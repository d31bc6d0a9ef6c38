import { commandForMessage, escapeControls, truncate } from "../../util/escape.js";
import { BACKUP_ENDINGS } from "./folders.js";
import { hasScheduler } from "./installation.js";
import type { Launch } from "./launch.js";
import { exists, pathToUse, type Root } from "./root.js";

/** Why a machine has no cupsd.conf to read, and what lies in its place. */
export function describeMissingConfig(root: Root, { config, chosenBy }: Launch): string {
  const shown = escapeControls(root.show(config));
  if (root.stat(config)?.isFolder)
    return `${shown} is a folder, so cupsd cannot start. docker -v makes one where the file to mount does not exist. Remove it, and put the file there.`;

  const backups = [...BACKUP_ENDINGS, ".default", ".sample"].map((ending) => config + ending);
  const replacement = [...backups, "/usr/share/cups/cupsd.conf.default"].find((path) => exists(root, path));
  const target = root.linkTarget(config);
  const absence =
    target === undefined ? `There is no ${shown}` : `${shown} is a link to ${truncate(target)}, which does not exist`;
  const named = chosenBy ? `, which ${escapeControls(chosenBy)} names` : "";
  if (root.imageConfig) return `${absence}${named}. A mount or the entrypoint has to supply it. ${STARTED_CONTAINER}`;
  if (!replacement && !chosenBy && !hasScheduler(root)) return `${absence}, so CUPS is not set up there.`;
  const restoring = replacement
    ? ` To restore it: ${commandForMessage("cp", pathToUse(root, replacement), pathToUse(root, config))}`
    : "";
  return `${absence}${named}, so cupsd cannot start.${restoring}`;
}

export const STARTED_CONTAINER = "Examine a started container too: docker export NAME | cupsconf doctor --root -";
