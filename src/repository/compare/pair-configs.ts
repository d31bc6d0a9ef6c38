// Which config of one commit is which of another. Servers pair by their identity first, and only then by their text.

import type { FileKind } from "../../config/catalog/facts.js";
import type { LoadOptions } from "../../config/model/model.js";
import { groupBy } from "../../util/collections.js";
import type { Source } from "../../util/source.js";
import { decode } from "../../util/source.js";
import type { DeployedServer } from "../server.js";

/** One config on one side of a comparison. */
export interface ConfigVersion {
  server: DeployedServer;
  kind: FileKind;
  /** The config's own file, or its deployment file, from the top of the repository. */
  path: string;
  /** The first line of the deployment file that writes or changes it. */
  line?: number | undefined;
  source: Source;
  options: LoadOptions;
  /** Whether it is the release's default file with some changes, and so is that file without them. */
  startsFromDefault: boolean;
}

/** A version is missing for a config that was added or deleted. */
export interface ConfigPair {
  old?: ConfigVersion | undefined;
  next?: ConfigVersion | undefined;
}

/** `movedTo` gives the present path of a file of the old side, as git follows renames. */
export function pairConfigs(
  olds: readonly ConfigVersion[],
  nexts: readonly ConfigVersion[],
  movedTo: (path: string) => string,
): ConfigPair[] {
  const unpaired = new Set(olds);
  const partners = new Map<ConfigVersion, ConfigVersion>();
  const pathOf = (version: ConfigVersion, path: string): string => (unpaired.has(version) ? movedTo(path) : path);
  const identity = (version: ConfigVersion): string[] => [pathOf(version, version.server.path), version.server.name];
  const text = ({ source }: ConfigVersion): string[] => [decode(source).text];
  // From the surest sign that two are one config to the least. Servers may share an identity, as unnamed ones do.
  const signs = [
    (version: ConfigVersion) => [...identity(version), ...text(version)],
    identity,
    (version: ConfigVersion) =>
      version.path === version.server.path && version.server.name !== "" ? undefined : [pathOf(version, version.path)],
    text,
    (version: ConfigVersion) => [pathOf(version, version.server.path)],
  ];
  for (const sign of signs) {
    const keyOf = (version: ConfigVersion): string | undefined =>
      sign(version) && JSON.stringify([version.kind, sign(version)]);
    const candidates = groupBy(unpaired, keyOf);
    for (const next of nexts.filter((one) => !partners.has(one))) {
      const key = keyOf(next);
      const old = key === undefined ? undefined : candidates.get(key)?.shift();
      if (!old) continue;
      partners.set(next, old);
      unpaired.delete(old);
    }
  }
  return [...nexts.map((next) => ({ old: partners.get(next), next })), ...[...unpaired].map((old) => ({ old }))];
}
