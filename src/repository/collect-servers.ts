// Turns a deployed system, after all its steps have run, into its servers, its gaps and its steps that did nothing.

import type { FileKind } from "../config/catalog/facts.js";
import { groupBy } from "../util/collections.js";
import { gapsOf } from "./collect-gaps.js";
import { idleStepsOf } from "./idle-steps.js";
import { type DeployedConfig, type DeployedServer, filesBuiltOn, type IdleStep } from "./server.js";
import type { ServerFile } from "./server-files.js";
import { isUnknownLine, namedFiles, unnamedFiles } from "./server-files.js";
import { CUPS_FOLDER, configKindOf, isCupsFolder, type ServerFileKind } from "./source/config-names.js";
import { literalLines, seemsWhole } from "./source/config-text.js";
import { folderOf } from "./source/paths.js";
import { type BuiltConfig, renderConfig } from "./target/built-config.js";
import { type Condition, type Conditions, negate } from "./target/conditions.js";
import { type FileLine, linesWhere } from "./target/file-lines.js";
import type { Gap } from "./target/gap.js";
import type { TargetSystem } from "./target/target-system.js";

/** The first character of a text that is neither white space nor in a comment line. */
const FIRST_CODE_CHARACTER = /(?<=^[ \t]*)[^#\s]/m;

export interface DeploymentOutcome {
  servers: DeployedServer[];
  gaps: Gap[];
  idleSteps: IdleStep[];
}

/**
 * The conditions that rule out each branch in which an unknown text replaces the file. Assuming them leaves the
 * branches that can be checked.
 */
function branchesWithKnownContent(lines: readonly FileLine[]): Conditions {
  const assumed: Condition[] = [];
  for (const { conditions } of lines.filter(({ isUnknown }) => isUnknown)) {
    const keepsDefaultLines = linesWhere(lines, conditions).some(
      (line) => line.conditions.length === 0 && line.defaultLine !== undefined,
    );
    const last = conditions.at(-1);
    if (last && !keepsDefaultLines && !assumed.some(({ code }) => code === last.code)) assumed.push(negate(last));
  }
  return assumed;
}

function toConfig(target: TargetSystem, { path, kind, version, isUnnamed }: ServerFile): DeployedConfig | undefined {
  const { sources, placeholders, path: deploymentPath } = target.deployment;
  if (version.repositoryPath !== undefined) return { kind: kind as FileKind, path: version.repositoryPath };
  const lines = version.lines();
  const unknown = lines.filter((line) => isUnknownLine(target, line));
  const isDraft = !isCupsFolder(folderOf(path)) && unknown.every(({ conditions }) => conditions.length > 0);
  if (!isDraft) {
    for (const { text } of unknown) target.addGap(text.originOf(text.text.search(/\S/)), { type: "unknown-content" });
  }
  const built: BuiltConfig = {
    version,
    sources,
    placeholders,
    assumed: branchesWithKnownContent(lines),
    hasGaps: target.gaps.length > 0,
  };
  const { mapped } = renderConfig(built);
  const { text } = mapped;
  if (literalLines(text).length === 0) {
    const start = text.search(FIRST_CODE_CHARACTER);
    const origin = mapped.originOf(start);
    if (start >= 0 && unknown.length === 0) target.addGap(origin, { type: "unknown-content", markup: text });
    return undefined;
  }
  const checkedLines = linesWhere(lines, built.assumed);
  const hasUnknownPart = checkedLines.some(({ isUnknown }) => isUnknown);
  const isPart = kind === "cupsd.conf" && (isUnnamed || hasUnknownPart) && !seemsWhole(text);
  const startsUnknown = checkedLines[0]?.isUnknown === true;
  return {
    kind: kind as FileKind,
    path: deploymentPath,
    built,
    isFragment: target.holdsFragment || isPart || startsUnknown,
  };
}

/** The text of a file beside cupsd.conf, such as printers.conf. Undefined unless all of it is known. */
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
