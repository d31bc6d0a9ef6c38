// Makes servers of the configs that no deployment file uses, and merges folders of fragments onto their config.

import { baseName, isFragmentName, kindOfFileName } from "../config/catalog/file-names.js";
import { groupBy, unique } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import type { DeploymentFile } from "./deployment-files.js";
import type { DeployedConfig, DeployedServer } from "./server.js";
import { filesBuiltOn } from "./server.js";
import type { RepositoryContents, ServerSearch } from "./server-search.js";
import { folderOf, joinPath } from "./source/paths.js";
import type { SourceFiles } from "./source/source-files.js";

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

/** The fragments that can be merged, by the path of the config beside their folder. */
async function fragmentsByBase(
  paths: readonly string[],
  { settingsFor }: ServerSearch,
): Promise<Map<string, string[]>> {
  const candidates = paths.filter((path) => isFragmentName(path) && !baseName(path).startsWith("."));
  const fragments: string[] = [];
  for (const path of candidates.sort()) {
    const { isFragment, isTemplate } = await settingsFor(path);
    if (isFragment && !isTemplate) fragments.push(path);
  }
  return groupBy(fragments, (path) => joinPath(folderOf(folderOf(path)), kindOfFileName(path)));
}

/** Maps the path of each file that was merged, a base or a fragment, to the merged config. */
async function mergeFragmentFolders(
  paths: readonly string[],
  search: ServerSearch,
  sources: SourceFiles,
): Promise<Map<string, DeployedConfig>> {
  const { configs, settingsFor } = search;
  const merged = new Map<string, DeployedConfig>();
  for (const [base, fragments] of await fragmentsByBase(paths, search)) {
    const settings = configs.includes(base) ? await settingsFor(base) : undefined;
    if (!settings || settings.isTemplate) continue;
    const { mergeFragments } = await import("./fragments.js");
    try {
      const config = mergeFragments(sources, base, fragments, settings.cups);
      for (const path of [base, ...fragments]) merged.set(path, config);
    } catch (error) {
      // Fragments that cannot be merged stay servers of their own, where lint says what is wrong with them.
      if (!(error instanceof CupsconfError)) throw error;
    }
  }
  return merged;
}

/** A config that a deployment file copies belongs to that file's server. Any other config is added as a server. */
export async function addStandaloneConfigs(
  contents: RepositoryContents,
  search: ServerSearch,
  files: readonly DeploymentFile[],
): Promise<void> {
  const { servers, plainFiles, sources } = contents;
  for (const { path, built } of servers.flatMap(({ configs }) => configs)) if (!built) plainFiles.add(path);
  const deployed = new Set([...plainFiles, ...servers.flatMap(({ builtOn }) => builtOn)]);
  const standalone = search.configs.filter((path) => !deployed.has(path));
  for (const path of standalone) plainFiles.add(path);

  const exports = files.filter(({ format }) => format === "export").map(({ path }) => path);
  const merged = await mergeFragmentFolders([...search.configs, ...exports], search, sources);
  const unmerged = standalone.filter((path) => !merged.has(path));
  // A JSON fragment stays a server after the merge, so that its own lines are still linted.
  const jsonFragments = servers.filter(({ path }) => merged.has(path));
  contents.servers = [
    ...servers.filter(({ path }) => !merged.has(path)),
    ...unmerged.map((path) => standaloneServer({ kind: kindOfFileName(path), path })),
    ...unique(merged.values()).map(standaloneServer),
    ...jsonFragments.map((server) => ({ ...server, isPartOfAnother: true })),
  ];
}
