// One run of lint: which files it reports on, and the result for each.

import { resolve } from "node:path";
import { DEFAULT_RELEASE } from "../config/catalog/releases/releases.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import { deploymentFormatOf } from "../repository/source/file-formats.js";
import { append, unique } from "../util/collections.js";
import { askedRepositories, type DeploymentQuery } from "./deployments.js";
import {
  foundBySearch,
  fragmentRemarks,
  inOrderOfPlaces,
  nothingToRead,
  type PlaceContents,
  searchPlaces,
  withoutOthers,
} from "./io/find/discover.js";
import type { FileSetup, Settings } from "./io/find/settings.js";
import { displayName, isFile, readConfigAt } from "./io/read-file.js";
import { tryQuietly, withPathInMessage } from "./io/system.js";
import { type Checked, type FixFlags, fixFile, lintFile } from "./lint-file.js";
import { type DeployedFindings, type FilePlan, planFiles } from "./lint-plan.js";

/** A pipe gives its content only once, and a fix reads it under a lock of its own. */
async function readNamedFiles(
  { named }: PlaceContents,
  settings: Settings,
  { fix }: FixFlags,
): Promise<Map<string, Uint8Array>> {
  const contents = new Map<string, Uint8Array>();
  for (const path of named) {
    // An error in the settings or in reading is reported when the file's turn comes.
    const options = await settings.optionsFor(path, DEFAULT_RELEASE).catch(() => undefined);
    if (!options) continue;
    const isLeftToFix = fix && !isFile(options.path) && deploymentFormatOf(options.fileName ?? "", "") === "other";
    const content = isLeftToFix ? undefined : tryQuietly(() => readConfigAt(options));
    if (content) contents.set(path, content);
  }
  return contents;
}

/** A fragment that is merged may have a finding of the whole server, which its own lint does not show. */
function withMoreFindings(result: LintResult, more: readonly Diagnostic[]): LintResult {
  const isNew = ({ rule, line }: Diagnostic): boolean =>
    !result.diagnostics.some((known) => known.rule === rule && known.line === line);
  const added = more.filter(isNew);
  return added.length > 0
    ? { ...result, diagnostics: [...result.diagnostics, ...added].sort((a, b) => a.line - b.line) }
    : result;
}

export class LintRun {
  /** The paths to report on, in order, as the user spelt them. */
  files: string[] = [];
  remarks: string[] = [];
  /** By absolute path, with one plan for each release. */
  private readonly plans = new Map<string, FilePlan[]>();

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
    const repositories = settings.root.isArchive ? [] : askedRepositories(run.query);
    for (const release of releases)
      for (const plan of await planFiles(run.query, repositories, release, flags))
        append(run.plans, resolve(plan.path), plan);
    await run.listFiles();
    return run;
  }

  /** Lints or fixes one of `files`, once for each release. */
  async check(path: string): Promise<Checked[]> {
    const checked: Checked[] = [];
    for (const plan of this.plans.get(resolve(path)) ?? []) {
      if (plan.error) throw withPathInMessage(displayName(path), plan.error);
      const options = await this.query.settings.optionsFor(path, plan.release);
      const source = checked[0]?.source ?? this.query.namedContents.get(path);
      if (plan.imageReleases) checked.push(...(await this.checkConfig(plan, options, source)));
      else if (plan.deployed) checked.push(this.checkDeploymentFile(path, plan.deployed, options));
    }
    return checked;
  }

  private checkDeploymentFile(
    path: string,
    { result, text, namesRelease }: DeployedFindings,
    options: FileSetup,
  ): Checked {
    const remarks = this.flags.fix
      ? [`${displayName(path)} was not changed: a config inside another file is only linted.`]
      : [];
    const assumesRelease = options.cups === undefined && !namesRelease;
    return { options, assumesRelease, source: new Uint8Array(), result, remarks, deploymentText: text };
  }

  /** A config is linted for the release of each image that it is copied into, unless the user names one. */
  private async checkConfig(
    { imageReleases = [], deployed, kind }: FilePlan,
    given: FileSetup,
    content: Uint8Array | undefined,
  ): Promise<Checked[]> {
    const options = { ...given, kind: given.kind ?? kind };
    const [first = options.cups, ...others] = options.cups === undefined ? unique(imageReleases) : [];
    if (this.flags.fix) return [await fixFile({ ...options, cups: first }, this.flags)];
    const source = content ?? readConfigAt(options);
    return [first, ...others].map((cups) => {
      const checked = lintFile({ ...options, cups }, source);
      return deployed ? { ...checked, result: withMoreFindings(checked.result, deployed.result.diagnostics) } : checked;
    });
  }

  private async listFiles(): Promise<void> {
    const { contents, settings } = this.query;
    const plans = [...this.plans.values()].map(([plan]) => plan as FilePlan);
    if (plans.length === 0) {
      this.remarks = nothingToRead(contents, settings);
      return;
    }
    const deployed = plans.filter(({ isDeployed }) => isDeployed).map(({ path }) => path);
    const paths = inOrderOfPlaces(
      contents,
      plans.map(({ path }) => path),
    );
    const own = await withoutOthers(paths, new Set([...foundBySearch(contents), ...deployed]), settings);
    const unmerged = own.files.filter((path) => !this.plans.get(resolve(path))?.[0]?.isMerged);
    this.files = own.files;
    this.remarks = [...contents.remarks, ...(await fragmentRemarks(unmerged, settings)), ...own.remarks];
  }
}
