import { findRelease } from "../../config/catalog/releases/releases.js";
import { RC_NAME } from "../../node/io/find/rc-file.js";
import { INSTALLED } from "../../node/io/find/settings.js";
import { isRecord } from "../../util/arguments.js";
import { messageOf } from "../../util/error.js";
import { quote } from "../../util/escape.js";

/** Settings that VS Code's client library adds by itself. */
const CLIENT_KEYS = ["trace"];

function releaseProblem(release: unknown): string | undefined {
  if (typeof release !== "string") return `The setting release must be a string, such as "debian-12".`;
  try {
    if (release !== INSTALLED) findRelease(release);
    return undefined;
  } catch (error) {
    return `The setting release is wrong. ${messageOf(error)}`;
  }
}

/** Reads the editor's settings: the release, if a valid one is given, and a message for each setting that is wrong. */
export function readEditorSettings(given: unknown): { release: string | undefined; problems: string[] } {
  if (!isRecord(given)) return { release: undefined, problems: [] };
  const { release, ...others } = isRecord(given.cupsconf) ? given.cupsconf : given;
  const isUnset = release === undefined || release === null || release === "";
  const problem = isUnset ? undefined : releaseProblem(release);
  const unknown = Object.keys(others).filter((key) => !CLIENT_KEYS.includes(key));
  const problems = [
    ...(problem ? [problem] : []),
    ...unknown.map((key) => `There is no setting ${quote(key)}. The only one is release; the rest goes in ${RC_NAME}.`),
  ];
  return { release: isUnset || problem ? undefined : String(release), problems };
}
