import type { Settings } from "../../node/io/find/settings.js";

/** With no file, a command is about the machine's own. `first` may be another argument, which `isOther` tells. */
export function fileOrOwn(
  first: string | undefined,
  settings: Settings,
  isOther: (word: string) => boolean = () => false,
): [file: string, rest: string[]] {
  if (first !== undefined && !isOther(first)) return [first, []];
  return [settings.mainConfig(), first === undefined ? [] : [first]];
}
