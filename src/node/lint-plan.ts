import type { FileKind } from "../config/catalog/facts.js";
import { kindOfFileName } from "../config/catalog/file-names.js";
import type { LintResult } from "../lint/diagnostic.js";
import type { DeployedServer } from "../repository/server.js";
import { append, getOrInsert } from "../util/collections.js";
import { type CupsconfError, tryOrUndefined } from "../util/error.js";
import type { FoundDeployments } from "./deployments.js";
import { type AskedRepository, type DeploymentQuery, findDeployments } from "./deployments.js";
import { foundBySearch } from "./io/find/discover.js";
import type { FixFlags } from "./lint-file.js";

export interface DeployedFindings {
  result: LintResult;
  /** The file's text, in which the findings count their columns. */
  text: string;
  /** False where the file builds a config for a release that it does not name. */
  namesRelease: boolean;
}

/** How one file is to be linted and reported, for one value of --cups. */
export interface FilePlan {
  /** The file's path as the user spelt it. */
  path: string;
  release: string | undefined;
  /** Set for a file that is linted as a config: the releases of the images that it is copied into, if any. */
  imageReleases?: readonly string[] | undefined;
  /** Set where the path that the file is copied to says that it is another kind than its own name does. */
  kind?: FileKind | undefined;
  deployed?: DeployedFindings | undefined;
  /** Set where the file is a part of a deployment, and so is reported whatever its name. */
  isDeployed?: boolean;
  /** Set for a config that later steps change, and for a fragment that is merged. */
  isBuiltOn?: boolean;
  isMerged?: boolean;
  error?: CupsconfError | undefined;
}

function filesOf({ path, stepFiles, builtOn, configs }: DeployedServer): string[] {
  return [path, ...stepFiles, ...builtOn, ...configs.map((config) => config.path)];
}

/** The findings that the servers and gaps of a repository have, by the file in which they stand. */
async function findingsOfDeployments(
  { repository, contents }: FoundDeployments,
  { settings }: DeploymentQuery,
  release: string | undefined,
): Promise<Map<string, DeployedFindings>> {
  const { sources, servers, gaps, idleSteps } = contents;
  const found = new Map<string, DeployedFindings>();
  const hasSteps = servers.some(({ stepFiles, builtOn }) => stepFiles.length + builtOn.length > 0);
  if (!hasSteps && gaps.length + idleSteps.length === 0) return found;
  const { lintRepository } = await import("../repository/findings/lint-repository.js");
  const results = await lintRepository(contents, (path) => settings.optionsFor(repository.shownPath(path), release));
  for (const [path, result] of results) {
    const own = servers.filter((server) => server.path === path && server.configs.some(({ built }) => built));
    const isListed = result.diagnostics.length > 0 || own.length > 0 || repository.named.has(path);
    const text = tryOrUndefined(() => sources.plainText(path)) ?? "";
    if (isListed) found.set(path, { result, text, namesRelease: own.every((server) => server.release !== undefined) });
  }
  return found;
}

/** A Dockerfile that only lies nearby says how the files that were asked about are deployed, and is not reported. */
async function planRepository(
  { repository, contents: all }: FoundDeployments,
  query: DeploymentQuery,
  release: string | undefined,
  isWantedAsFile: (path: string) => boolean,
): Promise<FilePlan[]> {
  const isAsked = (path: string): boolean => repository.spellingOf(path) !== undefined;
  const servers = all.servers.filter((server) => filesOf(server).some(isAsked));
  const plans = new Map<string, FilePlan>();
  const planOf = (path: string): FilePlan =>
    getOrInsert(plans, path, () => ({ path: repository.shownPath(path), release }));
  const imageReleases = new Map<string, string[]>();
  for (const path of all.plainFiles) planOf(path).imageReleases = [];
  for (const { configs, builtOn, stepFiles, release: imageRelease } of servers) {
    const copied = stepFiles.length > 0 ? configs.filter(({ built }) => !built) : [];
    for (const { path, kind } of copied) {
      const plan = planOf(path);
      plan.isDeployed = true;
      if (kind !== kindOfFileName(path)) plan.kind = kind;
    }
    for (const path of builtOn)
      Object.assign(planOf(path), { isDeployed: true, isBuiltOn: true, isMerged: stepFiles.length === 0 });
    if (!imageRelease) continue;
    for (const path of [...copied.map((config) => config.path), ...builtOn]) append(imageReleases, path, imageRelease);
  }
  for (const { path, error } of all.failures) Object.assign(planOf(path), { error, isDeployed: true });
  const findings = await findingsOfDeployments({ repository, contents: { ...all, servers } }, query, release);
  for (const [path, deployed] of findings) Object.assign(planOf(path), { deployed, isDeployed: true });

  const reached = new Set(servers.filter(({ path }) => isAsked(path)).flatMap(filesOf));
  const reported: FilePlan[] = [];
  for (const [path, plan] of plans) {
    // A config that later steps change is reported through their result, unless the user names it or has it fixed.
    const isLintedAsItStands = plan.imageReleases !== undefined || (plan.isBuiltOn && isWantedAsFile(plan.path));
    const isIgnored = plan.isDeployed && (await query.isIgnored(plan.path));
    if (isLintedAsItStands) plan.imageReleases = imageReleases.get(path) ?? [];
    const isInScope = isAsked(path) || reached.has(path);
    const hasSomethingToReport = Boolean(plan.imageReleases ?? plan.deployed ?? plan.error);
    if (isInScope && !isIgnored && hasSomethingToReport) reported.push(plan);
  }
  return reported;
}

/** `release` takes the place of --cups. */
export async function planFiles(
  query: DeploymentQuery,
  repositories: readonly AskedRepository[],
  release: string | undefined,
  { fix }: FixFlags,
): Promise<FilePlan[]> {
  const { contents, settings } = query;
  const searched = foundBySearch(contents);
  const given = new Set([...contents.configs, ...contents.named]);
  const isWantedAsFile = (path: string): boolean => given.has(path) && (fix === true || !searched.has(path));
  const plans: FilePlan[] = [];
  const known = new Set<string>();
  for (const found of await findDeployments(query, repositories, release)) {
    for (const plan of await planRepository(found, query, release, isWantedAsFile)) plans.push(plan);
    for (const path of found.contents.servers.flatMap(({ builtOn }) => builtOn))
      known.add(found.repository.shownPath(path));
  }
  for (const { path } of plans) known.add(path);
  // A file that the user names, and that deploys nothing, is linted as a config.
  const others = [...contents.configs, ...(settings.flags.onlyConfigs ? [] : contents.named)].filter(
    (path) => !known.has(path),
  );
  return [...plans, ...others.map((path) => ({ path, release, imageReleases: [] }))];
}
