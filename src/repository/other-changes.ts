// Nix, Puppet, Packer, a patch and the rest are not parsed. Their words tell whether they change a config.

import type { ChangeElsewhere } from "./embedded.js";

const NIX_OPTION = /\b(?:extraConf|extraFilesConf|listenAddresses|allowFrom|browsing|defaultShared|webInterface)\s*=/;
const PATCHED_FILE = /^\+\+\+ \S*(?<![a-z])(?:cupsd|cups-files)\.conf/m;
const CUPSCTL = /\bcupsctl\b["',\s]+(?:-[Eh]\b.*)?(?:--(?!help)\w|\w+=)/;
const OWN_FILE = /(?<![a-z])(?:cupsd|cups-files)\.conf(?![.\w])/;

/** Copying a file or a template that lint reads anyway is no change. */
const EDITING =
  /\b(?:sed|tee|echo|printf|file_line|augeas|lineinfile|FileEdit|\w+_lines?|file\.(?:append|line|\w*replace))\b|>>|\bopen\(.*["'][wa]\+?["']/;

/** The verb and the path are often keys of one resource, a few lines apart. */
const NEARBY_LINES = 3;

function firstCommandIn(text: string): number {
  const lines = text.split("\n").map((line) => (/^\s*(?:#|\/\/)/.test(line) ? " ".repeat(line.length) : line));
  const isEdited = (at: number): boolean =>
    lines
      .slice(Math.max(0, at - NEARBY_LINES), at + NEARBY_LINES + 1)
      .some((line) => EDITING.test(line.slice(0, 2000)));
  const found = lines.findIndex(
    (line, at) =>
      CUPSCTL.test(`${line} ${line.includes("cupsctl") ? lines[at + 1] : ""}`) || (OWN_FILE.test(line) && isEdited(at)),
  );
  return found < 0 ? -1 : lines.slice(0, found).reduce((offset, line) => offset + line.length + 1, 0);
}

export function otherChanges(fileName: string, text: string): ChangeElsewhere[] {
  const at = (offset: number, by: ChangeElsewhere["by"]): ChangeElsewhere[] => (offset < 0 ? [] : [{ offset, by }]);
  if (/\.(?:patch|diff)$/.test(fileName)) return at(text.search(PATCHED_FILE), "patch");
  if (!fileName.endsWith(".nix")) return at(firstCommandIn(text), "command");
  const code = text.replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const service = code.search(/\bprinting(?:\.|\s*=)/);
  const option = service < 0 ? -1 : code.slice(service).search(NIX_OPTION);
  return at(option < 0 ? -1 : service + option, "nix");
}
