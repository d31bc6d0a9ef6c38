// The input and the result of `findServers`.

import type { FileKind } from "../config/catalog/facts.js";
import type { CupsconfError } from "../util/error.js";
import type { DeployedServer, IdleStep } from "./server.js";
import type { FileTree, SourceFiles } from "./source/source-files.js";
import type { DeploymentTools } from "./target/deployment.js";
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
  /** True if a file lies in a folder of fragments, such as conf.d, beside a config. */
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
  /** The configs that no step changes, and that are linted as ordinary files. */
  plainFiles: Set<string>;
  /** The files of exported JSON that break their schema. */
  failures: { path: string; error: CupsconfError }[];
}
