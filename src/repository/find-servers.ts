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

import { baseName } from "../config/catalog/file-names.js";
import { CupsconfError } from "../util/error.js";
import type { DeploymentOutcome } from "./collect-servers.js";
import { asDeploymentFile, type DeploymentFile, pathVariablesIn, searchableText } from "./deployment-files.js";
import { remainingGaps } from "./remaining-gaps.js";
import type { RepositoryContents, ServerSearch } from "./server-search.js";
import { deploymentFormatOf } from "./source/file-formats.js";
import { SourceFiles } from "./source/source-files.js";
import { addStandaloneConfigs } from "./standalone-configs.js";
import { Deployment } from "./target/deployment.js";
import { failureGap } from "./target/gap.js";

interface FileOutcome extends DeploymentOutcome {
  file: DeploymentFile;
  followedScripts: ReadonlySet<string>;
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
    const { files, pathVariables } = this.selectDeploymentFiles();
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
    await addStandaloneConfigs(this.contents, this.search, files);
    this.contents.gaps = remainingGaps(this.contents.gaps, this.contents.servers);
  }

  /** Gives the file in a list of one if it may deploy a config, and otherwise an empty list. */
  private inspect(path: string, isAlsoRelevant?: (text: string) => boolean): DeploymentFile[] {
    const { tree, named, isAmongFragments } = this.search;
    try {
      const hints = {
        isNamedByUser: named.has(path),
        inFragmentsFolder: path.includes(".json") && isAmongFragments(path),
      };
      const file = asDeploymentFile(tree, path, hints, isAlsoRelevant);
      return file ? [file] : [];
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      // A file that cannot be read is a gap only if its name suggests that it may deploy CUPS.
      const format = deploymentFormatOf(path, "");
      if (/cups|print/i.test(path) || format === "script" || format === "dockerfile")
        this.contents.gaps.push(failureGap(path, error.message));
      return [];
    }
  }

  private selectDeploymentFiles(): { files: DeploymentFile[]; pathVariables: Map<string, string> } {
    const { candidates, tree } = this.search;
    const files = candidates.flatMap((path) => this.inspect(path));
    const yamlFiles = files.filter(({ format }) => format === "yaml");
    const pathVariables = new Map(yamlFiles.flatMap(({ path }) => pathVariablesIn(searchableText(tree, path) ?? "")));
    // An Ansible task may name a config only by such a variable, so the other YAML files are searched for the names.
    const names = [...pathVariables.keys()];
    const seen = new Set(files.map(({ path }) => path));
    const others = names.length > 0 ? candidates.filter((path) => /\.ya?ml$/.test(path) && !seen.has(path)) : [];
    const usingVariables = others.flatMap((path) =>
      this.inspect(path, (text) => names.some((name) => text.includes(name))),
    );
    return { files: [...files, ...usingVariables], pathVariables };
  }

  private async read(
    file: DeploymentFile,
    deploymentFiles: readonly DeploymentFile[],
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
    const isCheckedConfig = (path: string): boolean => configs.some((config) => baseName(config) === baseName(path));
    const isScriptOfInterest = (path: string): boolean =>
      deploymentFiles.some((other) => other.path === path && other.format === "script") ||
      this.inspect(path)[0]?.format === "script";
    try {
      const { readDeployment } = await import("./read-deployment.js");
      return {
        ...outcome,
        ...(await readDeployment(deployment, file, {
          kind,
          pathVariables,
          isCheckedConfig,
          isScriptOfInterest,
        })),
      };
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      if (file.format === "export") this.contents.failures.push({ path: file.path, error });
      else outcome.gaps.push(failureGap(file.path, error.message, searchableText(this.search.tree, file.path)));
    }
    return outcome;
  }
}

/** Finds the servers and gaps in a tree of files. lint, diff --since and the language server all call this. */
export async function findServers(search: ServerSearch): Promise<RepositoryContents> {
  const finder = new ServerFinder(search);
  await finder.find();
  return finder.contents;
}
