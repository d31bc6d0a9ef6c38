// What a deployed system has in the end: its servers, and the places where a part of one is not known.

import type { FileKind } from "../config/catalog/facts.js";
import { baseName } from "../config/catalog/file-names.js";
import { groupBy, unique, uniqueBy } from "../util/collections.js";
import { idleStepsOf } from "./idle-steps.js";
import { type DeployedConfig, type DeployedServer, filesBuiltOn, type IdleStep } from "./server.js";
import {
  CUPS_FOLDER,
  configKindOf,
  isCupsFolder,
  type ServerFileKind,
  serverFileKindOf,
} from "./source/config-names.js";
import { isClearlyConfig, literalLines, seemsWhole } from "./source/config-text.js";
import { folderOf } from "./source/paths.js";
import { type BuiltConfig, renderConfig } from "./target/built-config.js";
import { type Condition, type Conditions, negate } from "./target/conditions.js";
import { type FileLine, lineIdentity, linesWhere, textOfLines } from "./target/file-lines.js";
import type { FileVersion } from "./target/file-version.js";
import type { Gap } from "./target/gap.js";
import type { TargetSystem } from "./target/target-system.js";

export interface DeploymentOutcome {
  servers: DeployedServer[];
  gaps: Gap[];
  idleSteps: IdleStep[];
}

interface ServerFile {
  path: string;
  kind: ServerFileKind;
  version: FileVersion;
  /** Set for a file that only its content shows to be a config. */
  isUnnamed?: boolean;
}

/** The configs and queue files that steps have written. A file that a link leads to counts under the link's name. */
function namedFiles(target: TargetSystem): ServerFile[] {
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

/** The files under other names that a script has written, that read as a cupsd.conf, and that became none. */
function unnamedFiles(target: TargetSystem, named: readonly ServerFile[]): ServerFile[] {
  const candidates = [...target.writtenPaths].filter((path) => !serverFileKindOf(path) && !/\.conf[._~-]/.test(path));
  if (candidates.length === 0) return [];
  const deployed = new Set(
    named.flatMap(({ version }) =>
      version
        .history()
        .filter((one) => !one.isAppend)
        .concat(version)
        .flatMap((one) => one.lines().map(lineIdentity)),
    ),
  );
  return candidates.flatMap((path) => {
    const version = target.files.get(path);
    const lines = version?.lines() ?? [];
    const isNew = !lines.some((line) => line.defaultLine !== undefined || deployed.has(lineIdentity(line)));
    return version && isNew && isClearlyConfig(textOfLines(lines))
      ? [{ path, kind: "cupsd.conf" as const, version, isUnnamed: true }]
      : [];
  });
}

/** A line that a command or a variable of the shell writes whole. A template's own markup is not one. */
function isUnknownLine(target: TargetSystem, line: FileLine): boolean {
  const [, first = ""] = /^\s*([\ue100-\uf8ff])/.exec(line.text.text) ?? [];
  return line.isUnknown === true || target.deployment.placeholders.reveal(first).startsWith("${");
}

/** The ways of a script on which the whole file is not known, negated, so that the known ways are checked. */
function branchesWithKnownContent(lines: readonly FileLine[]): Conditions {
  const assumed: Condition[] = [];
  for (const { conditions } of lines.filter(({ isUnknown }) => isUnknown)) {
    const isAlone =
      linesWhere(lines, conditions).filter((line) => line.conditions.length === 0 && line.defaultLine !== undefined)
        .length === 0;
    const last = conditions.at(-1);
    if (last && isAlone && !assumed.some(({ code }) => code === last.code)) assumed.push(negate(last));
  }
  return assumed;
}

function toConfig(target: TargetSystem, { path, kind, version, isUnnamed }: ServerFile): DeployedConfig | undefined {
  const { sources, placeholders, path: deploymentPath } = target.deployment;
  if (version.repositoryPath !== undefined) return { kind: kind as FileKind, path: version.repositoryPath };
  const lines = version.lines();
  const unknown = lines.filter((line) => isUnknownLine(target, line));
  const isDraft = !isCupsFolder(folderOf(path)) && unknown.every(({ conditions }) => conditions.length > 0);
  for (const { text } of isDraft ? [] : unknown)
    target.addGap(text.originOf(text.text.search(/\S/)), { type: "unknown-content" });
  const built: BuiltConfig = {
    version,
    sources,
    placeholders,
    assumed: branchesWithKnownContent(lines),
    hasGaps: target.gaps.length > 0,
  };
  const { text } = renderConfig(built).mapped;
  if (literalLines(text).length === 0) {
    const start = text.search(/(?<=^[ \t]*)[^#\s]/m);
    const origin = renderConfig(built).mapped.originOf(start);
    if (start >= 0 && unknown.length === 0) target.addGap(origin, { type: "unknown-content", markup: text });
    return undefined;
  }
  const hasUnknownPart = linesWhere(lines, built.assumed).some(({ isUnknown }) => isUnknown);
  const isPart = kind === "cupsd.conf" && (isUnnamed || hasUnknownPart) && !seemsWhole(text);
  const startsUnknown = linesWhere(lines, built.assumed)[0]?.isUnknown === true;
  return {
    kind: kind as FileKind,
    path: deploymentPath,
    built,
    isFragment: target.holdsFragment || isPart || startsUnknown,
  };
}

/** A companion is of use only where it is wholly known. */
function companionText(target: TargetSystem, file: ServerFile | undefined): string | undefined {
  if (!file) return undefined;
  const { sources, placeholders } = target.deployment;
  const { mapped, isTemplate } = renderConfig({
    version: file.version,
    sources,
    placeholders,
    assumed: [],
    hasGaps: false,
  });
  return isTemplate ? undefined : mapped.text;
}

/** The text of the repository's files that a step names, such as a patch, on which its effect depends as well. */
function filesNamedIn(target: TargetSystem, steps: readonly string[]): string[] {
  const { sources, path } = target.deployment;
  const words = unique(steps.join(" ").match(/[\w./-]+\.(?:patch|diff|awk|pl|py|rb|sed|aug|js)\b/g) ?? []);
  return words.flatMap((word) => sources.findNear(path, word) ?? []).map((found) => sources.plainText(found));
}

/** The commands whose output a config has, and those that name a file which was copied to one without being known. */
function commandsBehindUnknownLines(target: TargetSystem): string[] {
  const lines = namedFiles(target).flatMap(({ version }) =>
    version.repositoryPath === undefined ? version.lines() : [],
  );
  const markups = lines
    .filter((line) => isUnknownLine(target, line))
    .map(({ text }) => target.deployment.placeholders.reveal(text.text).trim());
  const names = markups.map((markup) => baseName(markup.slice("${".length, -"}".length)));
  return [...markups, ...target.commands.filter((command) => names.some((name) => command.includes(name)))];
}

function gapsOf(target: TargetSystem): Gap[] {
  if (target.gaps.length === 0) return [];
  const steps = [...target.evidence, ...commandsBehindUnknownLines(target)].map((text) =>
    target.deployment.placeholders.reveal(text),
  );
  const evidence = [...steps, ...filesNamedIn(target, steps)].join("\n");
  return target.gaps.map(({ origin, cause }) => ({
    ...target.deployment.sources.positionOf(origin),
    cause,
    inContainer: target.isImage,
    evidence,
  }));
}

/** The files of one folder make one server. */
export function outcomeOf(target: TargetSystem): DeploymentOutcome {
  const named = namedFiles(target);
  const byFolder = groupBy([...named, ...unnamedFiles(target, named)], ({ path, isUnnamed }) =>
    isUnnamed ? path : folderOf(path),
  );
  const servers = [...byFolder].map(([folder, files]) => {
    const fileOf = (kind: ServerFileKind): ServerFile | undefined => files.find((file) => file.kind === kind);
    const hasQueuesOnly = !fileOf("cupsd.conf") && (fileOf("printers.conf") ?? fileOf("classes.conf"));
    const byDefault: ServerFile[] = hasQueuesOnly
      ? [{ path: `${folder}/cupsd.conf`, kind: "cupsd.conf", version: target.defaultFile("cupsd.conf") }]
      : [];
    const configs = [...byDefault, ...files]
      .filter(({ kind }) => configKindOf(kind))
      .flatMap((file) => toConfig(target, file) ?? []);
    const stepFiles = [target.deployment.path, ...target.deployment.followedScripts];
    return {
      path: target.deployment.path,
      name: [target.name, folder === CUPS_FOLDER ? "" : target.deployment.placeholders.reveal(folder)]
        .filter(Boolean)
        .join(" "),
      release: target.declaredRelease ?? target.deployment.fallbackCups,
      configs,
      companions: {
        cupsFiles: target.holdsFragment ? undefined : companionText(target, fileOf("cups-files.conf")),
        printers: companionText(target, fileOf("printers.conf")),
        classes: companionText(target, fileOf("classes.conf")),
      },
      variables: [...target.variablesUsed],
      stepFiles,
      builtOn: configs.flatMap(filesBuiltOn).filter((path) => !stepFiles.includes(path)),
    };
  });
  const idleSteps = idleStepsOf(target);
  const gaps = gapsOf(target);
  const deployed = servers.filter(({ configs }) => configs.length > 0);
  return { servers: deployed.map((server) => ({ ...server, gaps })), gaps, idleSteps };
}
