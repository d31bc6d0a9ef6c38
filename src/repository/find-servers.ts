// From the files of a repository to the servers that it deploys, and to the gaps: what may change one, and was not
// worked out. Most repositories keep no cupsd.conf. They change the one that the package installs:
//
//   FROM debian:12
//   RUN sed -i 's/^Listen localhost:631/Port 631/' /etc/cups/cupsd.conf
//
// This gives one server, of the release debian-12, whose cupsd.conf is Debian's with that line changed.
//
// source/ holds the repository's texts. A reader in formats/ or shell/ applies a file's steps to a system in memory
// (target/), through the imitations in programs/. collect-servers.ts then takes the configs out of that system.
// findings/ lints them, and compare/ compares them with those of another commit.

import type { FileKind } from "../config/catalog/facts.js";
import { baseName, isFragmentName, kindOfFileName } from "../config/catalog/file-names.js";
import { groupBy, unique, uniqueBy } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import type { DeploymentOutcome } from "./collect-servers.js";
import { asDeploymentFile, type DeploymentFile, pathVariablesIn, searchableText } from "./deployment-files.js";
import type { DeployedConfig, DeployedServer, IdleStep } from "./server.js";
import { filesBuiltOn } from "./server.js";
import { deploymentFormatOf } from "./source/file-formats.js";
import { folderOf, joinPath } from "./source/paths.js";
import { type FileTree, SourceFiles } from "./source/source-files.js";
import { Deployment, type DeploymentTools } from "./target/deployment.js";
import type { Gap } from "./target/gap.js";

/** How a file is to be read, by the flags and the settings. */
export interface PathSettings {
  cups?: string | undefined;
  /** The release where neither `cups` nor the file itself names one. */
  fallbackCups?: string | undefined;
  kind?: FileKind | undefined;
  isFragment: boolean;
  isTemplate: boolean;
}

export interface ServerSearch {
  tree: FileTree;
  /** The files that are a config themselves. */
  configs: readonly string[];
  /** The other files to look at. Any file of the tree may be copied or run by one of them. */
  candidates: readonly string[];
  /** The candidates that the user has named one by one. */
  named: ReadonlySet<string>;
  /** Whether a file lies in a folder of fragments that belongs to one of our configs. */
  isAmongFragments(path: string): boolean;
  isIgnored(path: string): Promise<boolean>;
  settingsFor(path: string): Promise<PathSettings>;
  tools: DeploymentTools;
}

export interface RepositoryContents {
  sources: SourceFiles;
  servers: DeployedServer[];
  gaps: Gap[];
  idleSteps: IdleStep[];
  /** The configs that are to be linted as they stand. */
  plainFiles: Set<string>;
  /** Our own JSON files that break their schema. */
  failures: { path: string; error: CupsconfError }[];
}

interface FileOutcome extends DeploymentOutcome {
  file: DeploymentFile;
  followedScripts: ReadonlySet<string>;
}

const RUNS_IN_CONTAINER = /entrypoint|compose|(?:^|\/)(?:cont-init\.d|s6-overlay|services\.d|docker)\//i;

function failureGap(path: string, error: CupsconfError, evidence = ""): Gap {
  return { path, line: 1, column: 1, cause: { type: "failure", reason: error.message }, inContainer: false, evidence };
}

/** The server of a config that no step deploys. */
export function standaloneServer(config: DeployedConfig): DeployedServer {
  return {
    path: config.path,
    name: "",
    configs: [config],
    companions: {},
    variables: [],
    stepFiles: [],
    builtOn: filesBuiltOn(config),
    gaps: [],
  };
}

class ServerFinder {
  readonly contents: RepositoryContents;
  private readonly sources: SourceFiles;

  constructor(private readonly search: ServerSearch) {
    this.sources = new SourceFiles(search.tree);
    this.contents = {
      sources: this.sources,
      servers: [],
      gaps: [],
      idleSteps: [],
      plainFiles: new Set(),
      failures: [],
    };
  }

  async find(): Promise<void> {
    const { files, pathVariables } = this.screenCandidates();
    const outcomes: FileOutcome[] = [];
    for (const file of files)
      if (!(await this.search.isIgnored(file.path))) outcomes.push(await this.read(file, files, pathVariables));
    // A script that another file runs is a part of that one's steps, and is not read again by itself.
    const isRunByAnother = ({ file, followedScripts }: FileOutcome): boolean =>
      outcomes.some(
        (other) => other.followedScripts.has(file.path) && other.file !== file && !followedScripts.has(other.file.path),
      );
    for (const { servers, gaps, idleSteps } of outcomes.filter((outcome) => !isRunByAnother(outcome))) {
      this.contents.servers.push(...servers);
      this.contents.gaps.push(...gaps);
      this.contents.idleSteps.push(...idleSteps);
    }
    await this.addStandaloneConfigs(files);
    this.settleGaps();
  }

  private screen(path: string, wantsAlso?: (text: string) => boolean): DeploymentFile[] {
    const { tree, named, isAmongFragments } = this.search;
    try {
      const hints = {
        isNamedByUser: named.has(path),
        inFragmentsFolder: path.includes(".json") && isAmongFragments(path),
      };
      const file = asDeploymentFile(tree, path, hints, wantsAlso);
      return file ? [file] : [];
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      // Of a file that cannot be read, only the name says whether it may matter.
      const format = deploymentFormatOf(path, "");
      if (/cups|print/i.test(path) || format === "script" || format === "dockerfile")
        this.contents.gaps.push(failureGap(path, error));
      return [];
    }
  }

  private screenCandidates(): { files: DeploymentFile[]; pathVariables: Map<string, string> } {
    const { candidates, tree } = this.search;
    const files = candidates.flatMap((path) => this.screen(path));
    const yamlFiles = files.filter(({ format }) => format === "yaml");
    const pathVariables = new Map(yamlFiles.flatMap(({ path }) => pathVariablesIn(searchableText(tree, path) ?? "")));
    // A role's tasks may name our file only by such a variable.
    const names = [...pathVariables.keys()];
    const seen = new Set(files.map(({ path }) => path));
    const others = names.length > 0 ? candidates.filter((path) => /\.ya?ml$/.test(path) && !seen.has(path)) : [];
    const usingVariables = others.flatMap((path) =>
      this.screen(path, (text) => names.some((name) => text.includes(name))),
    );
    return { files: [...files, ...usingVariables], pathVariables };
  }

  private async read(
    file: DeploymentFile,
    all: readonly DeploymentFile[],
    pathVariables: Map<string, string>,
  ): Promise<FileOutcome> {
    const { configs, tools, settingsFor } = this.search;
    const { cups, fallbackCups, kind } = await settingsFor(file.path);
    const deployment = new Deployment(file.path, this.sources, tools, cups, fallbackCups);
    const outcome: FileOutcome = {
      file,
      followedScripts: deployment.followedScripts,
      servers: [],
      gaps: [],
      idleSteps: [],
    };
    const isRead = (path: string): boolean => configs.some((config) => baseName(config) === baseName(path));
    const isScriptOfInterest = (path: string): boolean =>
      all.some((one) => one.path === path && one.format === "script") || this.screen(path)[0]?.format === "script";
    try {
      const { readDeployment } = await import("./read-deployment.js");
      return {
        ...outcome,
        ...(await readDeployment(deployment, file, {
          kind,
          pathVariables,
          isCheckedConfig: isRead,
          isScriptOfInterest,
        })),
      };
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      if (file.format === "export") this.contents.failures.push({ path: file.path, error });
      else outcome.gaps.push(failureGap(file.path, error, searchableText(this.search.tree, file.path)));
    }
    return outcome;
  }

  /** A config that a deployment copies is that deployment's server. Any other is a server by itself. */
  private async addStandaloneConfigs(files: readonly DeploymentFile[]): Promise<void> {
    const { servers, plainFiles } = this.contents;
    for (const { path, built } of servers.flatMap(({ configs }) => configs)) if (!built) plainFiles.add(path);
    const deployed = new Set([...plainFiles, ...servers.flatMap(({ builtOn }) => builtOn)]);
    const standing = this.search.configs.filter((path) => !deployed.has(path));
    for (const path of standing) plainFiles.add(path);
    const exports = files.filter(({ format }) => format === "export").map(({ path }) => path);
    const merged = await this.mergeFragmentFolders([...this.search.configs, ...exports]);
    this.contents.servers = servers.filter(({ path }) => !merged.has(path));
    for (const path of standing.filter((one) => !merged.has(one)))
      this.contents.servers.push(standaloneServer({ kind: kindOfFileName(path), path }));
    this.contents.servers.push(...unique(merged.values()).map(standaloneServer));
    // The lines of a JSON fragment are still linted by themselves.
    this.contents.servers.push(
      ...servers.filter(({ path }) => merged.has(path)).map((server) => ({ ...server, isPartOfAnother: true })),
    );
  }

  /** Gives the merged config for each file that went into one. */
  private async mergeFragmentFolders(paths: readonly string[]): Promise<Map<string, DeployedConfig>> {
    const { configs, settingsFor } = this.search;
    const merged = new Map<string, DeployedConfig>();
    const fragments: string[] = [];
    for (const path of paths.filter((one) => isFragmentName(one) && !baseName(one).startsWith(".")).sort()) {
      const { isFragment, isTemplate } = await settingsFor(path);
      if (isFragment && !isTemplate) fragments.push(path);
    }
    for (const [base, own] of groupBy(fragments, (path) => joinPath(folderOf(folderOf(path)), kindOfFileName(path)))) {
      const settings = configs.includes(base) ? await settingsFor(base) : undefined;
      if (!settings || settings.isTemplate) continue;
      const { mergeFragments } = await import("./fragments.js");
      try {
        const config = mergeFragments(this.sources, base, own, settings.cups);
        for (const path of [base, ...own]) merged.set(path, config);
      } catch (error) {
        // Fragments that cannot be merged stay servers of their own, where lint says what is wrong with them.
        if (!(error instanceof CupsconfError)) throw error;
      }
    }
    return merged;
  }

  /** Drops the gaps that another file of the repository fills, as a chart's values.yaml fills its ConfigMap. */
  private settleGaps(): void {
    const { servers, gaps } = this.contents;
    const isFilled = ({ cause }: Gap): boolean => {
      if (cause.type !== "unknown-content") return false;
      const { isMount, markup } = cause;
      const isNamedIn = (text: string, { name, configs }: DeployedServer): boolean =>
        (name !== "" && text.includes(baseName(name))) ||
        configs.some(({ path, built }) => !built && text.includes(baseName(path)));
      return isMount ? servers.length > 0 : markup !== undefined && servers.some((server) => isNamedIn(markup, server));
    };
    const open = uniqueBy(
      gaps.filter((gap) => !isFilled(gap)),
      ({ path, line }) => `${path}:${line}`,
    );
    this.contents.gaps = open.map((gap) => ({
      ...gap,
      inContainer: gap.inContainer || RUNS_IN_CONTAINER.test(gap.path),
    }));
  }
}

/** The one way from a tree of files to its servers and gaps, for lint, diff --since and the language server. */
export async function findServers(search: ServerSearch): Promise<RepositoryContents> {
  const finder = new ServerFinder(search);
  await finder.find();
  return finder.contents;
}
