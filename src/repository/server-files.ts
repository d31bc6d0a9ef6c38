// Picks the configs and the queue files out of all the files that the steps of a deployment have written.

import { uniqueBy } from "../util/collections.js";
import type { ServerFileKind } from "./source/config-names.js";
import { hasSuffixAfterConf, isCupsFolder, serverFileKindOf } from "./source/config-names.js";
import { isClearlyConfig } from "./source/config-text.js";
import { folderOf } from "./source/paths.js";
import type { FileLine } from "./target/file-lines.js";
import { lineIdentity, textOfLines } from "./target/file-lines.js";
import type { FileVersion } from "./target/file-version.js";
import type { TargetSystem } from "./target/target-system.js";

export interface ServerFile {
  path: string;
  kind: ServerFileKind;
  version: FileVersion;
  /** Set for a file that only its content shows to be a config. */
  isUnnamed?: boolean;
}

/** The configs and queue files that steps have written. A file that a link leads to counts under the link's name. */
export function namedFiles(target: TargetSystem): ServerFile[] {
  const linked = [...target.links.keys()].flatMap((link) =>
    isCupsFolder(link) ? [`${link}/cupsd.conf`, `${link}/cups-files.conf`] : [link],
  );
  const paths = [
    ...linked,
    ...[...target.files.keys()].filter((path) => !target.intermediateFiles.has(path) && target.realPath(path) === path),
  ];
  const files = paths.flatMap((path) => {
    const kind = serverFileKindOf(path);
    const version = target.files.get(target.realPath(path));
    return kind && version ? [{ path, kind, version }] : [];
  });
  const distinct = uniqueBy(files, ({ path }) => target.realPath(path));
  // An image often holds all of a repository. A config that only lies there is read by itself, not as this server.
  return distinct.filter(
    ({ path, version }) =>
      isCupsFolder(folderOf(path)) ||
      version.repositoryPath === undefined ||
      !path.endsWith(`/${version.repositoryPath}`),
  );
}

/** The lines of all versions of a file. An append removes no line, so of the appends only the last is read. */
function linesEverIn(latest: FileVersion): FileLine[] {
  const rewrites = latest.history().filter(({ isAppend }) => !isAppend);
  return [...rewrites, latest].flatMap((version) => version.lines());
}

/** The files that a script writes under another name, that read as a cupsd.conf, and that no step copies to one. */
export function unnamedFiles(target: TargetSystem, named: readonly ServerFile[]): ServerFile[] {
  const candidates = [...target.writtenPaths].filter((path) => !serverFileKindOf(path) && !hasSuffixAfterConf(path));
  if (candidates.length === 0) return [];
  const deployed = new Set(named.flatMap(({ version }) => linesEverIn(version).map(lineIdentity)));
  return candidates.flatMap((path) => {
    const version = target.files.get(path);
    const lines = version?.lines() ?? [];
    const isNew = !lines.some((line) => line.defaultLine !== undefined || deployed.has(lineIdentity(line)));
    return version && isNew && isClearlyConfig(textOfLines(lines))
      ? [{ path, kind: "cupsd.conf" as const, version, isUnnamed: true }]
      : [];
  });
}

/**
 * True for a line that starts with a shell's variable or a command's output, and so may be any directive. A template's
 * own markup does not count.
 */
export function isUnknownLine(target: TargetSystem, line: FileLine): boolean {
  const firstCharacter = line.text.text.trimStart().charAt(0);
  return line.isUnknown === true || target.deployment.placeholders.reveal(firstCharacter).startsWith("${");
}
