import { baseName } from "../../config/catalog/file-names.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { escapeControls, truncate } from "../../util/escape.js";
import { type Accounts, numericId } from "../machine/accounts.js";
import { pathFor } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { firstForbiddenPath } from "../machine/path-fault.js";
import type { MachineContext } from "./machine-context.js";
import { accountsOf, machineRule } from "./machine-rule.js";

/**
 * The ids that an image's USER stands for. A container's runtime gives the user the groups of the image's files, unless
 * USER names one. Undefined for a user name that the image has no account for.
 */
function idsOf(given: string, accounts: Accounts | undefined): { uid: number; gids: number[] } | undefined {
  const [user = "", group] = given.split(":");
  const account = accounts?.users.get(user) ?? [...(accounts?.users.values() ?? [])].find(({ id }) => id === user);
  const uid = user === "root" ? 0 : numericId(account?.id ?? user);
  if (uid === undefined) return undefined;
  const groupIds = group === undefined ? [...(account?.groupIds ?? ["0"])] : [accounts?.groups.get(group) ?? group];
  return { uid, gids: groupIds.flatMap((id) => numericId(id) ?? []) };
}

export const imageUser: Rule = machineRule({
  name: "image-user",
  severity: "error",
  file: "cupsd.conf",
  summary: "An image starts cupsd as a user who cannot read its files, or write its spool.",
  details:
    "cupsd is meant to start as root. Under the USER of an image it gets only what the owners and modes of the files allow. Where an entrypoint starts it, that may become root first, so the finding is a warning.",
  example: { text: "Listen localhost:631", machine: { "/var/spool/cups/c00001": "" }, imageUser: "7" },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { root, launch } = installation;
    const { user = "", command = [] } = root.imageConfig ?? {};
    if (user === "" || command.some((word) => /\b(?:sudo|doas)\b/.test(word))) return;
    const ids = idsOf(user, accountsOf(context));
    if (!ids) installation.skip(`what the image's user ${truncate(user)} may do, since its files lack that account.`);
    if (!ids || ids.uid === 0) return;
    const startsCupsdDirectly = baseName(command[0] ?? "") === "cupsd";
    const unless = startsCupsdDirectly ? "" : ", unless the entrypoint becomes root";
    const at = startOfFile(context);
    const who = `The image runs as ${truncate(user)}`;
    const unread = [launch.config, launch.cupsFiles].flatMap(
      (path) => firstForbiddenPath(root, path, ids, "read") ?? [],
    );
    const spool = firstForbiddenPath(root, pathFor("RequestRoot", context.model, installation), ids, "write");
    const advice = "Run it as root, or give that user the path with chown.";
    if (unread[0] !== undefined) {
      const message = `${who}, who cannot read ${escapeControls(unread[0])}, so cupsd exits at once${unless}. ${advice}`;
      report({ at, message, fatal: startsCupsdDirectly, severity: startsCupsdDirectly ? "error" : "warning" });
    } else if (spool !== undefined)
      report({
        at,
        severity: "warning",
        message: `${who}, who cannot write to the spool at ${escapeControls(spool)}, so jobs fail${unless}. ${advice}`,
      });
  },
});
