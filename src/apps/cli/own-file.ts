import type { Settings } from "../../node/io/find/settings.js";

/**
 * Reads the optional file argument of a command. Without one, the file is the machine's own cupsd.conf.
 * If `isOtherArgument` accepts `first`, as `explain` does a URL, the file was left out and `first` is returned in `rest`.
 */
export function fileOrOwn(
  first: string | undefined,
  settings: Settings,
  isOtherArgument: (word: string) => boolean = () => false,
): { path: string; rest: string[] } {
  if (first === undefined) return { path: settings.mainConfig(), rest: [] };
  if (isOtherArgument(first)) return { path: settings.mainConfig(), rest: [first] };
  return { path: first, rest: [] };
}
