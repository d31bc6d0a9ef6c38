// For a command that is about one server: the config that a file is, or the one that its steps build.

import type { FileKind } from "../config/catalog/facts.js";
import type { LoadOptions } from "../config/model/model.js";
import type { DeployedConfig, DeployedServer } from "../repository/server.js";
import type { Gap } from "../repository/target/gap.js";
import { uniqueBy } from "../util/collections.js";
import { joinList } from "../util/english.js";
import { badOption } from "../util/error.js";
import { escapeControls, quote } from "../util/escape.js";
import type { Source } from "../util/source.js";
import { type AskedRepository, askedRepositories, type DeploymentQuery, findDeployments } from "./deployments.js";
import type { PlaceContents } from "./io/find/discover.js";
import { isConfName } from "./io/find/own-files.js";
import { ConfigSearch } from "./io/find/search.js";
import type { FileSetup, Settings } from "./io/find/settings.js";
import { displayName, readConfigAt, STDIN } from "./io/read-file.js";
import { withPathInMessage } from "./io/system.js";

/** A config as text, with the options to read it with. */
export interface WholeConfig {
  source: Source;
  options: FileSetup;
  /** Set where the file is a deployment file, which may name a release and the other files of the server. */
  isDeployed: boolean;
  /** The steps that were not worked out, with their paths as they are shown. */
  gaps: Gap[];
  /** Sentences for the user on what the result takes for granted. */
  remarks: string[];
}

/** The query for one file, whose content has been read already. */
export function queryForFile(path: string, content: Uint8Array, settings: Settings): DeploymentQuery {
  const search = new ConfigSearch(settings.root);
  const contents: PlaceContents = {
    places: [path],
    configs: [],
    named: [path],
    folders: [],
    ranks: new Map(),
    search,
    someIgnored: false,
    remarks: [],
  };
  return { contents, settings, isIgnored: async () => false, namedContents: new Map([[path, content]]) };
}

/** The text of one of a server's configs, and the options to read it with. */
export async function readDeployedConfig(
  repository: AskedRepository,
  server: DeployedServer,
  config: DeployedConfig,
  settings: Settings,
): Promise<{ source: Source; options: FileSetup }> {
  const own = await settings.optionsFor(repository.shownPath(config.path));
  if (config.built) {
    const [{ renderConfig }, { optionsForBuilt }] = await Promise.all([
      import("../repository/target/built-config.js"),
      import("../repository/findings/config-options.js"),
    ]);
    const text = renderConfig(config.built);
    return { source: text.mapped.text, options: optionsForBuilt(server, config, text, own) };
  }
  const given = Object.entries(server.companions).filter(([, text]) => text !== undefined);
  const companions: LoadOptions = config.kind === "cupsd.conf" ? Object.fromEntries(given) : {};
  // The path that a file is copied to says which kind it is, whatever its own name.
  const kind: FileKind | undefined = server.stepFiles.length > 0 ? config.kind : own.kind;
  return { source: readConfigAt(own), options: { ...own, ...companions, kind, cups: own.cups ?? server.release } };
}

/** Picks one branch of each condition, for a command that gives one answer: the branch in which the steps run. */
function chooseOneBranch(config: DeployedConfig): { config: DeployedConfig; remarks: string[] } {
  const { built } = config;
  if (!built) return { config, remarks: [] };
  const lines = built.version.lines();
  const toWriteLines = lines.flatMap(({ defaultLine, conditions }) => (defaultLine === undefined ? conditions : []));
  // A line that a step removes exists only where that step does not run.
  const toRemoveLines = lines.flatMap(({ conditions }) =>
    conditions.map(({ code, holds }) => ({ code, holds: !holds })),
  );
  const assumed = uniqueBy([...built.assumed, ...toWriteLines, ...toRemoveLines], ({ code }) => code);
  if (assumed.length === 0) return { config, remarks: [] };
  const assumptions = assumed.map(({ code, holds }) => `${quote(code)} is ${holds}`);
  return {
    config: { ...config, built: { ...built, assumed } },
    remarks: [`This is the result where ${joinList(assumptions, "and", 4)}.`],
  };
}

/** With `keepsBranches`, a config whose steps have conditions comes as a template. */
export async function readWhole(
  source: Uint8Array,
  options: FileSetup,
  settings: Settings,
  keepsBranches = false,
): Promise<WholeConfig> {
  const unchanged = { source, options, isDeployed: false, gaps: [], remarks: [] };
  const path = options.path === STDIN ? STDIN : options.file.name;
  if (isConfName(options.fileName ?? "") || settings.root.isArchive) return unchanged;
  const query = queryForFile(path, source, settings);
  const [found] = await findDeployments(query, askedRepositories(query), settings.flags.cups);
  if (!found) return unchanged;
  const { repository, contents } = found;
  const name = escapeControls(displayName(path));
  const isAsked = (file: string): boolean => repository.named.has(file);
  const [failure] = contents.failures;
  if (failure) throw withPathInMessage(displayName(path), failure.error);
  const servers = contents.servers.filter((server) => isAsked(server.path) || server.stepFiles.some(isAsked));
  const all = servers.flatMap((server) => server.configs.map((config) => ({ server, config })));
  const schedulers = all.filter(({ config }) => config.kind === "cupsd.conf");
  const [only, ...more] = schedulers.length > 0 ? schedulers : all;
  const gaps = contents.gaps
    .filter((gap) => isAsked(gap.path) || only?.server.stepFiles.includes(gap.path))
    .map((gap) => ({ ...gap, path: repository.shownPath(gap.path) }));
  const { describeGap } = await import("../repository/findings/gap-text.js");
  const gapRemarks = gaps.map((gap) => `${escapeControls(gap.path)}:${gap.line}: ${describeGap(gap)}`);
  if (!only && gaps.length > 0) throw badOption([`The config of ${name} is not known.`, ...gapRemarks].join("\n"));
  if (!only) return unchanged;
  if (more.length > 0) throw badOption(`${name} holds several configs. Save the one to check as a file.`);
  if (only.config.isFragment && !/\.jsonc?$/.test(options.fileName ?? ".json"))
    throw badOption(`${name} holds only a part of a config. Give the whole file.`);
  const { config, remarks } = keepsBranches ? { config: only.config, remarks: [] } : chooseOneBranch(only.config);
  return {
    ...(await readDeployedConfig(repository, only.server, config, settings)),
    isDeployed: true,
    gaps,
    remarks: [...remarks, ...gapRemarks],
  };
}
