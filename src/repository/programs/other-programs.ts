// The fallback for every program that is not imitated. A run that is given a config, and may write to it, is a gap.

import { baseName } from "../../config/catalog/file-names.js";
import {
  configKindOf,
  hasSuffixAfterConf,
  isCupsFolder,
  mentionsConfig,
  mentionsCupsctl,
} from "../source/config-names.js";
import { folderOf } from "../source/paths.js";
import { type FileLine, textOfLines } from "../target/file-lines.js";
import { endsWithPlaceholder, startsWithPlaceholder } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { expandGlob } from "./globs.js";
import { absolutePath, type Invocation, unknownOutput } from "./invocation.js";

/** Programs that leave the content of the files that they are given alone. */
const READERS = new Set(
  `cupsd ls stat file test [ grep egrep fgrep rg head tail less more wc diff cmp cut tr uniq nl tac od md5sum sha1sum
   sha256sum chmod chown chgrp chattr setfacl getfacl chcon restorecon touch mkdir dirname basename readlink realpath
   inotifywait which type hash whereis man dpkg dpkg-query dpkg-divert rpm apt apt-get apk dnf yum etckeeper`.split(
    /\s+/,
  ),
);

/** Functions and programs that print a message, such as log_info or bashio::log.warning. */
const MESSAGE_PRINTER =
  /log|echo|print|info|warn|err|debug|msg|message|note|notify|say|die|fail|fatal|success|status|step|dialog|whiptail|^ok$/i;

/** Programs that put files into a folder that they are given. */
const FOLDER_WRITERS = new Set(["tar", "unzip", "git", "curl", "wget", "scp", "aws", "gsutil", "mount", "stow"]);

/** For each program that usually only reads, the arguments that make it write. */
const WRITES_ONLY_WITH: Readonly<Record<string, RegExp>> = {
  awk: /(?:^| )-i|>|system/,
  gawk: /(?:^| )-i|>|system/,
  find: /(?:^| )-(?:delete|(?:exec|ok)(?:dir)? (?!chmod|chown|chgrp|grep|ls|cat))/,
  tar: /^-?[a-zA-Z]*x|(?:^| )(?:-[a-zA-Z]*x|--extract)/,
  git: /(?:^| )(?:clone|checkout|pull|apply|restore|reset)\b/,
  sort: /(?:^| )-o/,
  cupsconf: /^(?:set|add|unset|ctl|apply|merge|import|migrate)\b(?!.*--(?:check|dry-run))/,
};

/** The name of a variable that probably holds a config's path, such as CUPSD_CONF or cups_config_file. */
const CONFIG_VARIABLE_NAME = /cupsd?_?(?:conf|cfg)(?:ig)?(?:_?(?:file|path))?\b/i;

/** True if a path that is not wholly known may be that of a config, as $CUPSD_CONF or /etc/cups/$NAME may. */
export function mayNameConfig(target: TargetSystem, path: string): boolean {
  const name = baseName(path);
  const hasUnknownStem = startsWithPlaceholder(name) && name.slice(1) === ".conf";
  if (!endsWithPlaceholder(name) && !hasUnknownStem) return false;
  if (hasSuffixAfterConf(name)) return false;
  const shown = target.deployment.placeholders.reveal(name);
  return isCupsFolder(folderOf(path)) || mentionsConfig(shown) || CONFIG_VARIABLE_NAME.test(shown);
}

function namesConfig({ target, name, workingFolder }: Invocation, word: string): boolean {
  const path = absolutePath(workingFolder, word.replace(/^-[\w-]+=|^of=/, ""));
  const isFolderWritten = isCupsFolder(path) && (FOLDER_WRITERS.has(name) || name === "find");
  const isConfig = !/\s/.test(word) && expandGlob(target, path).some(configKindOf);
  const runsCupsctl = mentionsCupsctl(word) && /\s(?:--\w|\w+=)/.test(word);
  return isFolderWritten || isConfig || runsCupsctl || mentionsConfig(word) || mayNameConfig(target, path);
}

function mayWrite({ name, args }: Invocation): boolean {
  if (READERS.has(name) || MESSAGE_PRINTER.test(name)) return false;
  return WRITES_ONLY_WITH[name]?.test(args.map(({ text }) => text).join(" ")) ?? true;
}

/** True if a program's own script, as in `python3 <<END`, or a list of paths for xargs, names a config. */
function inputNamesConfig({ input = [] }: Invocation): boolean {
  const code = textOfLines(input).replace(/^\s*#.*/gm, "");
  return mentionsConfig(code) || mentionsCupsctl(code);
}

export function otherProgram(invocation: Invocation): readonly FileLine[] {
  const { target, name, args, origin, workingFolder } = invocation;
  const writesHere = isCupsFolder(workingFolder) && (FOLDER_WRITERS.has(name) || name === "patch");
  const patchesConfig = name === "patch" && /cups(?:d|-files)\.conf/.test(textOfLines(invocation.input ?? []));
  const isGivenConfig = args.some(({ text }) => namesConfig(invocation, text)) || inputNamesConfig(invocation);
  if ((writesHere || patchesConfig || isGivenConfig) && mayWrite(invocation))
    target.addGap(origin, { type: "unknown-program", program: target.deployment.placeholders.reveal(name) });
  return unknownOutput(invocation);
}
