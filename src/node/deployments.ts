// Passes the files of this computer to repository/find-servers.ts. lint, both sides of diff --since, the commands
// that are about one server, and the language server all come through here, so they see the same servers and gaps.

import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { looksUnrelatedToCups } from "../config/model/load/ownership.js";
import { isFragment, isTemplate } from "../config/model/load/read-options.js";
import { findServers } from "../repository/find-servers.js";
import type { RepositoryContents } from "../repository/server-search.js";
import { deploymentFormatOf, isDockerfileName } from "../repository/source/file-formats.js";
import { ancestorFolders, joinPath } from "../repository/source/paths.js";
import { failureGap } from "../repository/target/gap.js";
import { getOrInsert, unique } from "../util/collections.js";
import { decode } from "../util/source.js";
import { LocalDeploymentTools } from "./io/deployment-tools.js";
import type { IsIgnored, PlaceContents } from "./io/find/discover.js";
import { FolderTree } from "./io/find/folder-tree.js";
import { namesIn } from "./io/find/list-files.js";
import type { Settings } from "./io/find/settings.js";
import { repositoryAround, shortPath } from "./io/paths.js";
import { displayName, STDIN } from "./io/read-file.js";
import { tryQuietly } from "./io/system.js";

/** The files of one repository that a command was asked about. */
export class AskedRepository {
  readonly configs: string[] = [];
  readonly candidates: string[] = [];
  readonly named = new Set<string>();
  /** The folders that could not be listed. */
  readonly unlisted: { path: string; reason: string }[] = [];
  /** For each file that was asked about, its path as the user spelt it. */
  private readonly spellings = new Map<string, string>();
  private readonly askedFolders: { path: string; spelling: string }[] = [];

  constructor(readonly tree: FolderTree) {}

  addFile(given: string, location: string): string {
    const path = this.tree.pathOf(location);
    this.spellings.set(path, given);
    return path;
  }

  addFolder(given: string, location: string): string {
    const path = this.tree.pathOf(location);
    this.askedFolders.push({ path, spelling: given });
    return path;
  }

  /** The path of a file as the user spelt it. Undefined for one that was not asked about. */
  spellingOf(path: string): string | undefined {
    const folder = this.askedFolders.find(
      (candidate) => candidate.path === "" || path === candidate.path || path.startsWith(`${candidate.path}/`),
    );
    return this.spellings.get(path) ?? (folder && join(folder.spelling, path.slice(folder.path.length)));
  }

  /** The path by which to show and to open any file of the tree. */
  shownPath(path: string): string {
    return this.spellingOf(path) ?? shortPath(this.tree.onDisk(path));
  }

  /** The Dockerfiles in and around the folders that were asked about. One may copy a file there, or run it. */
  dockerfilesAround(): string[] {
    const inside = [...this.spellings.keys(), ...this.askedFolders.map(({ path }) => path)];
    const folders = unique(inside.filter((path) => path !== "").flatMap(ancestorFolders));
    return folders.flatMap((folder) =>
      namesIn(this.tree.onDisk(folder))
        .filter((name) => /erfile/i.test(name) && isDockerfileName(name))
        .map((name) => joinPath(folder, name)),
    );
  }
}

export interface DeploymentQuery {
  contents: PlaceContents;
  settings: Settings;
  isIgnored: IsIgnored;
  /** The content of each named file, which may be a pipe and so is read only once. */
  namedContents: ReadonlyMap<string, Uint8Array>;
  /** The top of the repository, if the caller knows it. */
  top?: string;
  /** The release for a deployment file where nothing else names one. */
  fallbackRelease?: string | undefined;
}

export interface FoundDeployments {
  repository: AskedRepository;
  contents: RepositoryContents;
}

/** A file that the user names is taken for a config, unless its name or its content shows it to be something else. */
function mayBeDeploymentFile(fileName: string, content: Uint8Array, { flags }: Settings): boolean {
  const decoded = decode(content);
  const hasOtherFormat =
    deploymentFormatOf(fileName, decoded.text) !== "other" || /^\ufeff?\s*(?:\{\s*["/]|\/[/*])/.test(decoded.text);
  return hasOtherFormat || (flags.kind === undefined && looksUnrelatedToCups(decoded, { fileName }));
}

/** Sorts the files into repositories. Outside git, the top is the current folder if it is around a named folder. */
export function askedRepositories({ contents, settings, namedContents, top }: DeploymentQuery): AskedRepository[] {
  const { root, flags } = settings;
  const repositories = new Map<string, AskedRepository>();
  const byFolder = new Map<string, AskedRepository>();
  const folderTops = contents.folders.map(({ folder }) => resolve(root.resolve(folder).path));
  const isInside = (folder: string, path: string): boolean =>
    !/^\.\.(?:$|[/\\])/.test(relative(folder, path)) && !isAbsolute(relative(folder, path));
  const repositoryOf = (folder: string): AskedRepository =>
    getOrInsert(byFolder, folder, () => {
      const asked = folderTops.find((candidate) => isInside(candidate, folder)) ?? folder;
      const ownTop = top ?? (root.image === undefined ? repositoryAround(asked) : undefined) ?? asked;
      return getOrInsert(repositories, ownTop, () => new AskedRepository(new FolderTree(ownTop)));
    });
  const locationOf = (given: string): string =>
    resolve(given === STDIN ? (flags.stdinFilename ?? displayName(STDIN)) : root.resolve(given).path);

  for (const given of contents.configs) {
    const repository = repositoryOf(dirname(locationOf(given)));
    repository.configs.push(repository.addFile(given, locationOf(given)));
  }
  for (const [given, content] of namedContents) {
    const repository = repositoryOf(dirname(locationOf(given)));
    const path = repository.addFile(given, locationOf(given));
    repository.tree.hold(path, content);
    repository.named.add(path);
    if (mayBeDeploymentFile(path, content, settings)) repository.candidates.push(path);
  }
  for (const [index, { folder, listing }] of contents.folders.entries()) {
    const location = folderTops[index] as string;
    const repository = repositoryOf(location);
    const prefix = repository.addFolder(folder, location);
    const configs = new Set(repository.configs);
    const paths = prefix === "" ? listing.files : listing.files.map((name) => `${prefix}/${name}`);
    if (prefix === "") repository.tree.setListing(paths);
    for (const path of paths) if (!configs.has(path)) repository.candidates.push(path);
    repository.unlisted.push(...listing.unlisted.map(({ path, reason }) => ({ path: joinPath(prefix, path), reason })));
  }
  return [...repositories.values()];
}

/** `release` takes the place of --cups. */
export async function findDeployments(
  query: DeploymentQuery,
  repositories: readonly AskedRepository[],
  release: string | undefined,
): Promise<FoundDeployments[]> {
  const { settings, contents: places, isIgnored } = query;
  const tools = new LocalDeploymentTools();
  const found: FoundDeployments[] = [];
  for (const repository of repositories) {
    const { tree, configs, named } = repository;
    const context = settings.root.image === undefined ? repository.dockerfilesAround() : [];
    const contents = await findServers({
      tree,
      configs,
      candidates: unique([...repository.candidates, ...context]),
      named,
      tools,
      isAmongFragments: (path) => places.search.isAmongFragments(tree.onDisk(path)),
      isIgnored: (path) => isIgnored(repository.shownPath(path)),
      async settingsFor(path) {
        const options = await settings.optionsFor(repository.shownPath(path), release);
        const text = options.inFragmentsFolder ? decode(tryQuietly(() => tree.read(path)) ?? "").text : "";
        return {
          cups: options.cups,
          fallbackCups: query.fallbackRelease,
          kind: options.kind,
          isFragment: isFragment(options, text),
          isTemplate: isTemplate(options),
        };
      },
    });
    for (const { path, reason } of repository.unlisted) contents.gaps.push(failureGap(path, reason));
    found.push({ repository, contents });
  }
  return found;
}
