// The sentences that doctor prints about a machine besides its findings.

import type { AccessTable } from "../../access/matrix/access-table/access-table.js";
import { baseName } from "../../config/catalog/file-names.js";
import { unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { commandForMessage, escapeControls, quote, truncate } from "../../util/escape.js";
import { decode } from "../../util/source.js";
import { membersOf, readAccounts } from "../machine/accounts.js";
import type { Installation } from "../machine/installation.js";
import { lostContentOfConfig } from "../machine/lost-content.js";
import { STARTED_CONTAINER } from "../machine/missing-config.js";
import { exists, parentOf, pathToUse, type Root, textAt } from "../machine/root.js";
import { lastIn } from "../machine/units.js";

export const SNAP_FOLDER = "/var/snap/cups/common/etc/cups";

function hasBrowsed(root: Root): boolean {
  return exists(root, "/usr/sbin/cups-browsed", "/usr/bin/cups-browsed", "/etc/cups/cups-browsed.conf");
}

function backupFact(root: Root, config: string): string | undefined {
  const [now, before] = [config, `${config}.O`].map((path) => textAt(root, path));
  if (before === undefined || before === now || lostContentOfConfig(root, config)) return undefined;
  const commentsIn = (text = ""): number => text.match(/^[ \t]*#/gm)?.length ?? 0;
  const comments = commentsIn(before) > commentsIn(now) ? ", and has the comments that went then" : "";
  const comparing = commandForMessage("cupsconf", "diff", pathToUse(root, `${config}.O`), pathToUse(root, config));
  return `${escapeControls(baseName(config))}.O is the file as it was before cupsctl or the web interface last saved it${comments}. To compare: ${comparing}`;
}

export function announcementFacts(access: AccessTable | undefined): string[] {
  if (!access?.announcedPort) return [];
  const ports = unique(access.listeners.filter(({ network }) => network).map(({ port }) => port));
  return [
    `DNS-SD announces port ${access.announcedPort}${ports.length > 1 ? ", that of the first listener on the network" : ""}.`,
  ];
}

export function factsOf({ root, launch }: Installation): string[] {
  const { config, cupsFiles, chosenBy } = launch;
  const files = `${escapeControls(config)} and ${escapeControls(cupsFiles)}`;
  return [
    chosenBy && `cupsd is started with ${files}, according to ${escapeControls(chosenBy)}.`,
    config.startsWith("/var/snap/") && `This is the CUPS snap, which has its files in ${parentOf(config)}.`,
    !config.startsWith("/var/snap/") &&
      exists(root, `${SNAP_FOLDER}/cupsd.conf`) &&
      "The CUPS snap is installed too. Beside this CUPS it only passes on the jobs of other snaps.",
    backupFact(root, config),
    hasBrowsed(root) && "UDP port 631, where it is open, belongs to cups-browsed. No line of cupsd.conf closes it.",
  ].filter((fact) => typeof fact === "string");
}

/** Lists what doctor cannot know about how cupsd is started, each worded to follow "Not checked: ". */
export function limitsOfLaunch({ root, launch }: Installation, source: Uint8Array): string[] {
  const { command = [], platforms: [platform, ...others] = [] } = root.imageConfig ?? {};
  const device = lastIn(launch.socket, "BindToDevice")?.value ?? "lo";
  return [
    launch.doubt && `${launch.doubt} The usual files were read.`,
    baseName(command[0] ?? "cupsd") !== "cupsd" &&
      `what the entrypoint ${quote(command.join(" "))} changes when it starts. ${STARTED_CONTAINER}`,
    root.imageConfig && "files and folders that are mounted over those of the image.",
    platform && `the image for ${joinList(others.map(truncate))}. That for ${truncate(platform)} was read.`,
    device !== "lo" &&
      `which clients come by ${truncate(device)}, the only interface on which systemd listens for cupsd.`,
    launch.inContainer &&
      /^\s*Allow.*@LOCAL/im.test(decode(source).text) &&
      "the container's network. With a published port, @LOCAL is the container's own subnet and leaves out your LAN, so allow that by address.",
  ].filter((what) => typeof what === "string");
}

export function administratorsOf(
  root: Root,
  access: AccessTable | undefined,
): { administrators: string[] | undefined; facts: string[] } {
  const accounts = readAccounts(root);
  const groups = access?.systemGroups;
  if (!accounts || !groups) return { administrators: undefined, facts: [] };
  const administrators = membersOf(accounts, groups);
  const more = accounts.complete.group ? "" : ", and any members from a directory service";
  if (administrators.some((name) => accounts.users.get(name)?.id !== "0" && name !== "sys"))
    return { administrators, facts: [`Administrators: ${joinList(administrators.map(truncate), "and", 8)}${more}.`] };
  const group = groups.find((name) => !["root", "sys"].includes(name) && accounts.groups.has(name));
  const joining = commandForMessage("usermod", "-aG", group ?? "lpadmin", "NAME");
  const who = administrators.length > 0 ? "only root" : "nobody";
  const facts = [
    `Administrators: ${who}${more}. To add one${group ? "" : ", put lpadmin in SystemGroup, then"}: ${joining}`,
  ];
  return { administrators, facts };
}
