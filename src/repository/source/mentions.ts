// The fallback for files that are not parsed. A line of code that names a config or cupsctl may change the config, so
// it is a gap unless it clearly only reads.

import { configPathsIn, mentionsCupsctl } from "./config-names.js";

const COMMENT_LINE = /^\s*(?:#|\/\/|\/?\*|--\s|;|<!--|%\s|dnl\b|REM\b|"""|''')/;

/** A line with one of these words, and with none of WRITING, only reads a file or looks after its permissions. */
const READING =
  /\b(?:ch(?:mod|own|grp)|[ef]?grep|cat|ls|stat|test|head|tail|less|diff|cupsd\s+-|cupsconf\s+(?:lint|diff|access|explain|export|get|fmt)|which|read\w*|exists?\w*|is_?file|describe|watch\w*|subscribe|require|notify|Condition\w+|Assert\w+|log\w*|print(?:ln|f)?|puts|echo|warn\w*|error|raise|throw|assert\w*)\b|\bFile\[|^\s*%(?:config|attr|verify|ghost)|,\s*["']r[bt]?["']/i;

/** Matches a line that may write a file: by a command, a function, a redirection or a mode of open(). */
const WRITING =
  /\b(?:sed|tee|awk|perl|patch|cp|mv|dd|file_line|augeas|lineinfile|FileEdit|\w*(?:write|append|replace|put_contents)\w*)\b|>\s*["']?\S*cups(?:d|-files)\.conf|,\s*["'](?:[wa]|r\+)[bt+]*["']/i;

/** Matches a line that changes a part of a file, and does not only install a whole one. */
const EDITING =
  /\b(?:sed|tee|awk|perl|patch|file_line|augeas|lineinfile|FileEdit|\w+_lines?|file\.(?:append|line|\w*replace))\b|>>/;

/** cupsctl with no setting only prints. The settings may follow on the next line, as in a list of arguments. */
const CUPSCTL_THAT_ONLY_READS = /cupsctl\s*(?:$|[|;)`]|2?>|--help)|(?:which|command -v)\s+cupsctl/;

const CUPSCTL_WITH_SETTING = /cupsctl["',\s]+(?:-|\w+=)/;
/** The keys of one resource, such as its path and its source, stand a few lines apart. */
const NEARBY_LINES = 6;
const MAX_LINE_LENGTH = 2000;

const NIX_SERVICE = /\bprinting(?:\.|\s*=)/;
const NIX_OPTION = /\b(?:extraConf|extraFilesConf|listenAddresses|allowFrom|browsing|defaultShared|webInterface)\s*=/;
const PATCHED_CONFIG = /^\+\+\+ \S*(?<![a-z])(?:cupsd|cups-files)\.conf/m;

/** True if a mention is part of prose, as in "Edit cupsd.conf first": it has plain words beside it and no folder. */
function isInSentence(line: string, mention: string): boolean {
  const [before = "", after = ""] = line.split(mention);
  return !mention.includes("/") && (/[A-Za-z]{2} [a-z]+ $/.test(before) || /^,? [a-z]+ [a-z]/.test(after));
}

function mayChangeConfig(line: string): boolean {
  if (COMMENT_LINE.test(line)) return false;
  const code = line.replace(/\s(?:#|\/\/)\s.*/, "");
  const runsCupsctl = mentionsCupsctl(code) && !CUPSCTL_THAT_ONLY_READS.test(code.replace(/\\$/, "..."));
  if (runsCupsctl) {
    if (CUPSCTL_WITH_SETTING.test(code)) return true;
    if (!READING.test(code) && !isInSentence(code, "cupsctl")) return true;
  }
  const paths = configPathsIn(code);
  if (paths.length === 0) return false;
  if (WRITING.test(code)) return true;
  return !READING.test(code) && !paths.every((path) => isInSentence(code, path));
}

/**
 * The offset of the first line that may change a config. `isCheckedConfig` says whether a word is the path of a
 * config that is checked by itself. Code that only installs such a file leaves nothing unknown.
 */
export function firstMentionIn(
  text: string,
  isCheckedConfig: (path: string) => boolean = () => false,
): number | undefined {
  const lines = text.split("\n");
  const installsKnownFile = (index: number): boolean => {
    const nearby = lines
      .slice(Math.max(0, index - NEARBY_LINES), index + NEARBY_LINES + 1)
      .map((line) => line.slice(0, MAX_LINE_LENGTH));
    const words = nearby.flatMap((line) => line.match(/[^\s"'`=:,;()]*cups[^\s"'`=:,;()]*/g) ?? []);
    const isSource = (word: string): boolean => !/^(?:\/usr\/local)?\/etc\//.test(word) && isCheckedConfig(word);
    return words.some(isSource) && !mentionsCupsctl(lines[index] ?? "") && !nearby.some((line) => EDITING.test(line));
  };
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    const start = line.search(/(?<![a-z])cups(?:d|-files|ctl)/);
    const excerpt =
      line.length > MAX_LINE_LENGTH ? line.slice(Math.max(0, start - 200), start + MAX_LINE_LENGTH) : line;
    if (start >= 0 && mayChangeConfig(excerpt) && !installsKnownFile(index)) return offset + line.search(/\S/);
    offset += line.length + 1;
  }
  return undefined;
}

/** NixOS writes cupsd.conf from the options of services.printing. */
export function firstNixOptionIn(text: string): number | undefined {
  const code = text.replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const service = code.search(NIX_SERVICE);
  const option = service < 0 ? -1 : code.slice(service).search(NIX_OPTION);
  return option < 0 ? undefined : service + option;
}

export function firstPatchedConfigIn(text: string): number | undefined {
  return PATCHED_CONFIG.exec(text)?.index;
}
