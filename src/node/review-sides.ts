// The two sides of `diff --since`: the servers and gaps of the working folder, and those of a commit.

import { isAbsolute, join, relative, resolve } from "node:path";
import { kindOfFileName } from "../config/catalog/file-names.js";
import { isFragment, kindOf } from "../config/model/load/read-options.js";
import type { ConfigVersion } from "../repository/compare/pair-configs.js";
import type { DeployedConfig } from "../repository/server.js";
import { standaloneServer } from "../repository/standalone-configs.js";
import type { Gap } from "../repository/target/gap.js";
import { failureGap } from "../repository/target/gap.js";
import { CupsconfError } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { decode } from "../util/source.js";
import { type AskedRepository, askedRepositories, findDeployments } from "./deployments.js";
import { type IsIgnored, matchesAnything, searchPlaces } from "./io/find/discover.js";
import { FolderTree } from "./io/find/folder-tree.js";
import type { Settings } from "./io/find/settings.js";
import { inRealFolder, shortPath } from "./io/paths.js";
import { isFile } from "./io/read-file.js";
import { tryQuietly, withPathInMessage } from "./io/system.js";
import { readDeployedConfig } from "./one-server.js";

/** The configs and gaps of the working folder or of a commit. Paths are from the top of the repository. */
export interface ReviewSide {
  tree: FolderTree;
  configs: ConfigVersion[];
  gaps: Gap[];
}

export interface SideRequest {
  /** The folder that has this side's files. */
  top: string;
  /** The top of the working folder, by whose paths both sides are shown. */
  workingTop: string;
  /** The paths and globs to compare, as the user gave them. */
  places: readonly string[];
  settings: Settings;
  /** Takes a path from the top of the repository. */
  isIgnored: IsIgnored;
}

/** The place that a path or a glob of the user names on one side. */
export function placeOnSide(place: string, top: string, workingTop: string): string {
  const inside = relative(
    workingTop,
    isAbsolute(place) && !place.startsWith(workingTop) ? inRealFolder(place) : resolve(place),
  );
  if (inside.startsWith("..")) throw new CupsconfError("io", `${escapeControls(place)} is outside the repository.`);
  return top === workingTop ? place : join(top, inside);
}

function firstStepLine({ path, built }: DeployedConfig): number | undefined {
  if (!built || built.isMerged) return undefined;
  const written = built.version.lines().filter(({ defaultLine }) => defaultLine === undefined);
  const origins = [
    ...written.map(({ text }) => text.originOf(0)),
    ...built.version.history().flatMap(({ origin }) => origin ?? []),
  ];
  return origins.map((origin) => built.sources.positionOf(origin)).find((position) => position.path === path)?.line;
}

async function configsOf(
  repository: AskedRepository,
  servers: readonly ConfigVersion["server"][],
  request: SideRequest,
): Promise<{ configs: ConfigVersion[]; gaps: Gap[] }> {
  const configs: ConfigVersion[] = [];
  const gaps: Gap[] = [];
  for (const server of servers) {
    for (const config of server.configs) {
      const { path, built } = config;
      try {
        const { source, options } = await readDeployedConfig(repository, server, config, request.settings);
        const fileName = shortPath(join(request.workingTop, path));
        const startsFromDefault = built?.version.lines().some(({ defaultLine }) => defaultLine !== undefined) === true;
        configs.push({
          server,
          kind: kindOf(options),
          path,
          line: firstStepLine(config),
          source,
          options: { ...options, fileName, fragment: isFragment(options, decode(source).text) },
          startsFromDefault,
        });
      } catch (error) {
        if (!(error instanceof CupsconfError) || error.code !== "io") throw error;
        const reason = error.message.replaceAll(`${request.top}/`, "");
        gaps.push(failureGap(path, reason));
      }
    }
  }
  return { configs, gaps };
}

export async function readSide(request: SideRequest): Promise<ReviewSide> {
  const { top, workingTop, settings } = request;
  const tree = new FolderTree(top);
  const isIgnored: IsIgnored = (path) => request.isIgnored(tree.pathOf(path));
  const places: string[] = [];
  for (const place of request.places.map((given) => placeOnSide(given, top, workingTop)))
    if (await matchesAnything(place)) places.push(place);
  if (places.length === 0) return { tree, configs: [], gaps: [] };
  const contents = await searchPlaces(places, settings, isIgnored);
  // A file that a glob matches is compared only if a search of its folder would find it.
  const isNamedItself = (path: string): boolean => places.includes(path) && isFile(path);
  const found = new Set(contents.search.among(contents.configs));
  contents.configs = contents.configs.filter((path) => found.has(path) || isNamedItself(path));
  const namedContents = new Map(
    contents.named.flatMap((path) => {
      const content = tryQuietly(() => tree.read(tree.pathOf(path)));
      return content ? [[path, content] as const] : [];
    }),
  );
  const query = { contents, settings, isIgnored, namedContents, top };
  const [deployments] = await findDeployments(query, askedRepositories(query), settings.flags.cups);
  if (!deployments) return { tree, configs: [], gaps: [] };

  const { repository, contents: all } = deployments;
  const [failure] = all.failures;
  if (failure && top === workingTop) throw withPathInMessage(repository.shownPath(failure.path), failure.error);
  const isAsked = (path: string): boolean => repository.spellingOf(path) !== undefined;
  const servers = all.servers.filter(
    ({ path, stepFiles, builtOn, configs, isPartOfAnother }) =>
      !isPartOfAnother && [path, ...stepFiles, ...builtOn, ...configs.map((config) => config.path)].some(isAsked),
  );
  // A config under another name counts where the user names it, as it does for lint.
  for (const path of repository.named) {
    const isKnown =
      repository.candidates.includes(path) ||
      servers.some(({ configs, builtOn }) => builtOn.includes(path) || configs.some((config) => config.path === path));
    if (!isKnown && isNamedItself(repository.shownPath(path)))
      servers.push(standaloneServer({ kind: kindOfFileName(path), path }));
  }
  const read = await configsOf(repository, servers, request);
  const reached = new Set(servers.flatMap(({ stepFiles }) => stepFiles));
  const gaps: Gap[] = [];
  for (const gap of all.gaps)
    if ((isAsked(gap.path) || reached.has(gap.path)) && !(await request.isIgnored(gap.path))) gaps.push(gap);
  return { tree, configs: read.configs, gaps: [...gaps, ...read.gaps] };
}
