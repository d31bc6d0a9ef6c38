import type { FileKind } from "../config/catalog/facts.js";
import { unique } from "../util/collections.js";
import type { SourcePosition } from "./source/source-files.js";
import type { BuiltConfig } from "./target/built-config.js";
import type { Gap } from "./target/gap.js";

/** A cupsd.conf or a cups-files.conf of a server. */
export interface DeployedConfig {
  kind: FileKind;
  /** The file that is this config, or for a built one the deployment file. */
  path: string;
  /** The result of the steps. Missing for a file of the repository that is deployed unchanged. */
  built?: BuiltConfig;
  /** Set where only a part of the file is known. */
  isFragment?: boolean;
}

/** What a repository deploys to one cupsd. */
export interface DeployedServer {
  /** The file that defines it: a config, or a deployment file. */
  path: string;
  /** Which server of that file it is: a resource's name, a key or a build stage. "" where that says nothing. */
  name: string;
  /** The release that the deployment file names. */
  release?: string | undefined;
  configs: DeployedConfig[];
  /** The files that the steps put beside cupsd.conf. A config that stands by itself has its own neighbours. */
  companions: { cupsFiles?: string | undefined; printers?: string | undefined; classes?: string | undefined };
  /** The variables that may be set from outside, and whose values decide access. */
  variables: readonly string[];
  /** The files whose steps were followed. */
  stepFiles: readonly string[];
  /** The configs and templates of the repository that later steps change, or that are merged. */
  builtOn: readonly string[];
  /** Set for a fragment that is also merged into another server, which is the one to compare. */
  isPartOfAnother?: boolean;
  /** The gaps among its steps. They are in the repository's gaps too. */
  gaps: readonly Gap[];
}

/** A step that runs, and does not do what it was written for. */
export type IdleStep = SourcePosition &
  (
    | { type: "missed"; kind: FileKind; wanted: string; nearLine: string | undefined; release: string | undefined }
    /** `reason` is a whole sentence. */
    | { type: "rejected"; reason: string }
  );

/** The files of the repository that the lines of a built config come from. */
export function filesBuiltOn({ built }: DeployedConfig): string[] {
  if (!built) return [];
  const { version, sources } = built;
  const written = version.lines().filter(({ defaultLine }) => defaultLine === undefined);
  const ofLines = written.map(({ text }) => sources.positionOf(text.originOf(0)).path);
  // A fragment may add no line that the others do not have.
  const ofFragments = built.isMerged
    ? version.history().flatMap(({ origin }) => (origin === undefined ? [] : [sources.positionOf(origin).path]))
    : [];
  return unique([...ofLines, ...ofFragments]);
}
