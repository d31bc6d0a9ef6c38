import { baseName } from "../../config/catalog/file-names.js";
import { kindOfPath } from "../config-text.js";

const PRINTERS = ["cat", "echo", "printf", "tee", "envsubst"];
const COPIERS = ["cp", "mv", "install", "ln", "rm"];
const SHELLS = ["sh", "bash", "ash", "dash", "su", "runuser"];
const FILTERS = ["sed", "gsed", "perl", "awk", "gawk", "grep"];
const EDITORS = ["patch", "ed", "ex", "augtool", "sponge", "dd", "crudini"];
const KNOWN = new Set([...PRINTERS, ...COPIERS, ...SHELLS, ...FILTERS, ...EDITORS, "cupsctl", "cupsconf"]);

export interface Program {
  name: string;
  /** How many words come before its arguments. */
  firstArgument: number;
}

/** Whatever starts it: sudo, chroot, docker exec or a function of the script. */
export function programIn(words: readonly string[]): Program {
  const at = words.findIndex((word) => KNOWN.has(baseName(word)));
  return at < 0
    ? { name: "", firstArgument: words.length }
    : { name: baseName(words[at] ?? ""), firstArgument: at + 1 };
}

export const isShell = (name: string): boolean => SHELLS.includes(name);

export const isCopier = (name: string): boolean => COPIERS.includes(name);

/** `isRedirected`: its output goes to a file, which may then take our file's place. */
export function changesConfig(name: string, args: readonly string[], isRedirected: boolean): boolean {
  if (name === "cupsctl") return args.some((word) => /^--\w|^\w+=|^\$/.test(word) && word !== "--help");
  if (!args.some(kindOfPath)) return false;
  if (name === "cupsconf") return /^(?:set|add|unset|ctl|apply|merge)$/.test(args[0] ?? "");
  const isInPlace = name !== "grep" && args.some((word) => /^-[a-zA-Z]*i|^--in-place/.test(word));
  return EDITORS.includes(name) || (FILTERS.includes(name) && (isInPlace || isRedirected));
}
