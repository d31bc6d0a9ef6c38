// One run of lint: which files it reports on, and the result for each.

import { resolve } from "node:path";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import type { RepositoryContents } from "../repository/find-servers.js";
import { deploymentFormatOf } from "../repository/source/file-formats.js";
import { append, unique } from "../util/collections.js";
import { type CupsconfError, tryOrUndefined } from "../util/error.js";
import { type AskedRepository, askedRepositories, type DeploymentQuery, findDeployments } from "./deployments.js";
import {
  foundBySearch,
  fragmentRemarks,
  nothingToRead,
  type PlaceContents,
  searchPlaces,
  withoutOthers,
} from "./io/find/discover.js";
import type { Settings } from "./io/find/settings.js";
import { displayName, isFile, readConfigAt } from "./io/read-file.js";
import { tryQuietly, withPathInMessage } from "./io/system.js";
import { type Checked, type FixFlags, fixFile, lintFile } from "./lint-file.js";

/** What there is to say about one file, for one value of --cups. */
interface FilePlan {
  release: string | undefined;
  /** Set for a file that is linted as a config: the releases of the images that it is copied into. */
  imageReleases?: readonly string[] | undefined;
  /** The findings that deployments have in the file. */
  deployed?: { result: LintResult; text: string; namesRelease: boolean } | undefined;
  error?: CupsconfError | undefined;
}

/** A pipe gives its content only once, and a fix reads it under a lock of its own. */
async function readNamedFiles(
  { named }: PlaceContents,
  settings: Settings,
  { fix }: FixFlags,
): Promise<Map<string, Uint8Array>> {
  const contents = new Map<string, Uint8Array>();
  for (const path of named) {
    // An error in the settings or in reading is reported when the file's turn comes.
    const options = await settings.optionsFor(path, settings.flags.cups?.split(",")[0]?.trim()).catch(() => undefined);
    const isLeftToFix =
      fix && options && !isFile(options.path) && deploymentFormatOf(options.fileName ?? "", "") === "other";
    const content = options && !isLeftToFix ? tryQuietly(() => readConfigAt(options)) : undefined;
    if (content) contents.set(path, content);
  }
  return contents;
}

/** The part of a repository's contents that the user asked about. A Dockerfile nearby only says how files are deployed. */
function askedPart(
  contents: RepositoryContents,
  repository: AskedRepository,
): { contents: RepositoryContents; isReported(path: string): boolean } {
  const isAsked = (path: string): boolean => repository.spellingOf(path) !== undefined;
  const askedServers = contents.servers.filter(({ path }) => isAsked(path));
  const reached = new Set(
    askedServers.flatMap(({ stepFiles, configs, builtOn }) => [
      ...stepFiles,
      ...configs.map(({ path }) => path),
      ...builtOn,
    ]),
  );
  const servers = contents.servers.filter(({ path, stepFiles, builtOn }) =>
    [path, ...stepFiles, ...builtOn].some(isAsked),
  );
  return { contents: { ...contents, servers }, isReported: (path) => isAsked(path) || reached.has(path) };
}

function withMoreFindings(result: LintResult, more: readonly Diagnostic[]): LintResult {
  const isNew = ({ rule, line }: Diagnostic): boolean =>
    !result.diagnostics.some((known) => known.rule === rule && known.line === line);
  const diagnostics = [...result.diagnostics, ...more.filter(isNew)].sort((a, b) => a.line - b.line);
  return diagnostics.length > result.diagnostics.length ? { ...result, diagnostics } : result;
}

export class LintRun {
  /** The paths to report on, in order, as the user spelt them. */
  files: string[] = [];
  remarks: string[] = [];
  private readonly plans = new Map<string, FilePlan[]>();
  /** The fragments whose merged server is checked too. */
  private readonly merged = new Set<string>();

  private constructor(
    private readonly query: DeploymentQuery,
    private readonly flags: FixFlags,
  ) {}

  /** `releases` are those of --cups, or [undefined]. Throws NothingFound where there is nothing to check. */
  static async plan(
    paths: readonly string[],
    settings: Settings,
    releases: readonly (string | undefined)[],
    flags: FixFlags,
  ): Promise<LintRun> {
    const isIgnored = (path: string): Promise<boolean> => settings.isIgnored(path);
    const contents = await searchPlaces(paths, settings, isIgnored);
    const namedContents = await readNamedFiles(contents, settings, flags);
    const run = new LintRun({ contents, settings, isIgnored, namedContents }, flags);
    await run.planFiles(releases);
    return run;
  }

  /** Lints or fixes one of `files`, once for each release. */
  async check(path: string): Promise<Checked[]> {
    const { settings, namedContents } = this.query;
    const checked: Checked[] = [];
    for (const { release, imageReleases, deployed, error } of this.plans.get(resolve(path)) ?? []) {
      if (error) throw withPathInMessage(displayName(path), error);
      const options = await settings.optionsFor(path, release);
      if (!imageReleases && deployed) {
        const remarks = this.flags.fix
          ? [`${displayName(path)} was not changed: a config inside another file is only linted.`]
          : [];
        checked.push({
          options,
          assumesRelease: options.cups === undefined && !deployed.namesRelease,
          source: new Uint8Array(),
          result: deployed.result,
          remarks,
          deploymentText: deployed.text,
        });
        continue;
      }
      const ofImages = options.cups === undefined ? unique(imageReleases ?? []) : [];
      const [first = options.cups, ...others] = ofImages;
      if (this.flags.fix) checked.push(await fixFile({ ...options, cups: first }, this.flags));
      for (const cups of this.flags.fix ? [] : [first, ...others]) {
        const one = lintFile(
          { ...options, cups },
          checked[0]?.source ?? namedContents.get(path) ?? readConfigAt(options),
        );
        checked.push(deployed ? { ...one, result: withMoreFindings(one.result, deployed.result.diagnostics) } : one);
      }
    }
    return checked;
  }

  private async planFiles(releases: readonly (string | undefined)[]): Promise<void> {
    const { contents, settings } = this.query;
    const repositories = settings.root.isArchive ? [] : askedRepositories(this.query);
    const searched = foundBySearch(contents);
    const spellings = new Map([...contents.configs, ...contents.named].map((path) => [resolve(path), path]));
    const deploymentFiles = new Set<string>();
    for (const release of releases) {
      const planned = new Map<string, FilePlan>();
      const builtOn = new Map<string, string[]>();
      for (const found of await findDeployments(this.query, repositories, release)) {
        for (const [path, plan] of await this.planRepository(found.repository, found.contents, release)) {
          planned.set(resolve(path), plan);
          if (!spellings.has(resolve(path))) spellings.set(resolve(path), path);
        }
        for (const server of found.contents.servers)
          for (const path of server.builtOn)
            append(builtOn, resolve(found.repository.shownPath(path)), server.release ?? "");
      }
      // A config that later steps change is reported through their result, unless it is named or to be fixed.
      for (const path of [...contents.configs, ...contents.named]) {
        const plan = planned.get(resolve(path));
        const releasesOfImages = builtOn.get(resolve(path))?.filter((name) => name !== "");
        const isLeftToResult = searched.has(path) && !this.flags.fix && releasesOfImages !== undefined;
        const isDeploymentFile = plan !== undefined && releasesOfImages === undefined;
        const isSkipped = !plan && settings.flags.onlyConfigs && contents.named.includes(path);
        if (!plan?.imageReleases && !isLeftToResult && !isDeploymentFile && !isSkipped)
          planned.set(resolve(path), { ...plan, release, imageReleases: releasesOfImages ?? [] });
      }
      for (const [key, plan] of planned) {
        append(this.plans, key, plan);
        if (plan.deployed || plan.error || plan.imageReleases?.length)
          deploymentFiles.add(spellings.get(key) as string);
      }
    }
    const named = [...spellings].filter(([key]) => this.plans.has(key)).map(([, path]) => path);
    const wanted: string[] = [];
    for (const path of this.inOrderOfPlaces(named))
      if (!deploymentFiles.has(path) || !(await settings.isIgnored(path))) wanted.push(path);
    if (wanted.length === 0) {
      this.remarks = nothingToRead(contents, settings);
      return;
    }
    const own = await withoutOthers(wanted, new Set([...searched, ...deploymentFiles]), settings);
    this.files = own.files;
    this.remarks = [
      ...contents.remarks,
      ...(await fragmentRemarks(
        own.files.filter((path) => !this.merged.has(resolve(path))),
        settings,
      )),
      ...own.remarks,
    ];
  }

  /** Files come in the order of the arguments, and within a folder or a glob by their names. */
  private inOrderOfPlaces(paths: readonly string[]): string[] {
    const { places, folders } = this.query.contents;
    const exact = new Map(places.map((place, at) => [place, at]));
    const rankOf = (path: string): number => {
      const folder = folders.find((one) => resolve(path).startsWith(resolve(one.folder)))?.folder;
      return exact.get(path) ?? exact.get(folder ?? "") ?? places.length;
    };
    const ranked = paths.map((path) => ({ path, rank: rankOf(path) }));
    return ranked.sort((a, b) => a.rank - b.rank || (a.path < b.path ? -1 : 1)).map(({ path }) => path);
  }

  /** By the path as it is shown. */
  private async planRepository(
    repository: AskedRepository,
    all: RepositoryContents,
    release: string | undefined,
  ): Promise<Map<string, FilePlan>> {
    const { contents, isReported } = askedPart(all, repository);
    const { sources, servers, gaps, idleSteps, plainFiles, failures } = contents;
    const plans = new Map<string, FilePlan>();
    for (const [path, imageReleases] of plainFiles) plans.set(path, { release, imageReleases });
    for (const { path, error } of failures) plans.set(path, { release, error });
    for (const { configs, builtOn } of servers)
      if (configs[0]?.built?.isMerged) for (const path of builtOn) this.merged.add(resolve(repository.shownPath(path)));
    const hasDeployments =
      gaps.length + idleSteps.length > 0 ||
      servers.some(({ stepFiles, configs }) => stepFiles.length > 0 || configs[0]?.built);
    if (hasDeployments) {
      const { lintRepository } = await import("../repository/findings/lint-repository.js");
      const results = await lintRepository(contents, (path) =>
        this.query.settings.optionsFor(repository.shownPath(path), release),
      );
      for (const [path, result] of results) {
        const text = tryOrUndefined(() => sources.plainText(path)) ?? "";
        const isWorthListing =
          result.diagnostics.length > 0 ||
          repository.named.has(path) ||
          servers.some((server) => server.path === path && server.configs.some(({ built }) => built));
        const namesRelease = servers.every((server) => server.path !== path || server.release !== undefined);
        if (isWorthListing) plans.set(path, { ...plans.get(path), release, deployed: { result, text, namesRelease } });
      }
    }
    return new Map(
      [...plans].filter(([path]) => isReported(path)).map(([path, plan]) => [repository.shownPath(path), plan]),
    );
  }
}
