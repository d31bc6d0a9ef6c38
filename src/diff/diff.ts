import type { AccessOptions } from "../access/explain.js";
import { type Machine, serverOf, standInSystemGroup, withSystemGroup } from "../access/server.js";
import { loadModel } from "../model/load.js";
import { isAccepted, type Model } from "../model/model.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { blockChanges } from "./block-changes.js";
import { mapPair, type Pair } from "./pair.js";
import { accessChanges } from "./request-changes.js";
import { type SettingChange, topLevelChanges } from "./setting-changes.js";
import type { AccessChange } from "./summary.js";

export interface Diff {
  /** Whether cupsd starts with each file. Lines that it refuses are compared as if they were not there. */
  accepted: { old: boolean; new: boolean };
  settings: SettingChange[];
  access: AccessChange[];
  /** Whether any request passes that did not. */
  widens: boolean;
  /** Stand-ins for what was not known of the machine. Give them to `explain` to replay an example. */
  assumed: Machine;
}

const STAND_IN_HOST_NAME = "this-server";

export function diffModels(models: Pair<Model>, machine: Machine = {}): Diff {
  const [old, next] = models;
  if (old.kind !== next.kind)
    throw new CupsconfError("invalid-option", `A ${old.kind} cannot be compared with a ${next.kind}.`);
  if (models.some(({ documents }) => documents[0].template))
    throw new CupsconfError("invalid-option", "Templates cannot be compared. Render them first.");
  const result: Diff = {
    accepted: { old: isAccepted(old), new: isAccepted(next) },
    settings: topLevelChanges(models),
    access: [],
    widens: false,
    assumed: {},
  };
  if (old.kind !== "cupsd.conf") return result;

  const serverName = machine.serverName ?? STAND_IN_HOST_NAME;
  const known = mapPair(models, (model) => serverOf(model, { ...machine, serverName }));
  const systemGroup = known.find((server) => server.systemGroups)?.systemGroups ?? [standInSystemGroup(models)];
  const servers = mapPair(known, (server) => withSystemGroup(server, systemGroup));
  const access = accessChanges(servers);
  const assumed: Machine = {
    ...(known.every((server) => server.systemGroups) ? {} : { systemGroups: systemGroup }),
    ...(machine.serverName === undefined ? { serverName } : {}),
  };
  return {
    ...result,
    settings: [...result.settings, ...blockChanges(servers)],
    access,
    widens: access.some(({ direction }) => direction === "gained"),
    assumed,
  };
}

export function isSameMeaning({ accepted, settings, access }: Diff): boolean {
  return settings.length === 0 && access.length === 0 && (accepted.new || !accepted.old);
}

/** Compares what two files mean. `newOptions` holds whatever differs for the new one. */
export function diff(
  oldSource: Source,
  newSource: Source,
  options: AccessOptions = {},
  newOptions: AccessOptions = {},
): Diff {
  return diffModels([loadModel(oldSource, options), loadModel(newSource, { ...options, ...newOptions })], options);
}
