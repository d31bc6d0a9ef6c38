// Recognises the system's reason at the end of a message, as strerror words it, and lists the causes for each.

import { type Cause, DISK_FULL } from "./message.js";

const REASON =
  /\b(?:Permission denied|Operation not permitted|No such file or directory|No space left on device|Disk quota exceeded|Read-only file system|(?:Is|Not) a directory|Too many (?:open files|levels of symbolic links)|Cannot allocate memory|Input\/output error)\b/;

export function reasonIn(text: string): string | undefined {
  return REASON.exec(text)?.[0];
}

export const READ_ONLY: Cause = {
  text: "The file system is read-only, by a mount with :ro or by ProtectSystem in the unit. cupsd writes to /etc/cups, its spool, its cache and its logs.",
  fix: "Mount those for writing, or list them in the unit's ReadWritePaths.",
  when: { part: "reason", matches: /Read-only/ },
};

/** The causes for a reason that a message's own causes do not cover. "No such file" is left to those. */
export const CAUSES_BY_REASON: readonly Cause[] = [
  {
    text: "The owner or the mode of the path, or of a folder above it, keeps the program's account out. Or AppArmor or SELinux forbids it.",
    check: "cupsconf doctor",
    fix: "Let that account in with chown or chmod, or allow the path in the policy.",
    when: { part: "reason", matches: /denied|not permitted/ },
    rules: ["unusable-path", "image-user"],
  },
  DISK_FULL,
  READ_ONLY,
  {
    text: "The path is a folder where a file has to be, or the other way round. Docker makes a folder for a mounted file that does not exist.",
    fix: "Remove it, and put the right kind there.",
    when: { part: "reason", matches: /a directory/ },
  },
  {
    text: "The symbolic links of the path form a loop.",
    fix: "Remove one of them, and put the real file or folder there.",
    when: { part: "reason", matches: /symbolic links/ },
  },
  {
    text: "The limit on open files is too low.",
    fix: "Give the unit LimitNOFILE=65536, or use ulimit -n.",
    when: { part: "reason", matches: /open files/ },
  },
  {
    text: "The machine, the container or the unit has too little memory.",
    fix: "Raise the limit, or free some memory.",
    when: { part: "reason", matches: /allocate memory/ },
  },
  {
    text: "The disk or the device failed.",
    check: "journalctl -k",
    fix: "Repair the file system with fsck, or replace the disk.",
    when: { part: "reason", matches: /output error/ },
  },
];
