import { DEFAULT_SYSTEM_GROUPS } from "../../config/catalog/directives/files.js";
import { loadModel } from "../../config/model/load/load.js";
import { isAccepted, type Machine, type Model } from "../../config/model/model.js";
import { systemGroupsOf } from "../../config/model/settings/effective.js";
import { validateOptions } from "../../util/arguments.js";
import { joinList } from "../../util/english.js";
import { badOption } from "../../util/error.js";
import type { Source } from "../../util/source.js";
import { hasInterfaceRule } from "../decide/checks/host-check.js";
import { ACCESS_SHAPE, type AccessOptions } from "../decide/server/load-server.js";
import { QUEUES_UNCHECKED } from "../decide/server/queue-text.js";
import { assuming, placeholderGroups, type Server, serverOf } from "../decide/server/server.js";
import { widestFirst } from "../matrix/classes/client-classes.js";
import { clientsOrEveryone } from "../matrix/classes/client-description.js";
import { clientLabels } from "../matrix/classes/client-text.js";
import { clearPasswords, isAskedInClear } from "../matrix/core/clear-passwords.js";
import { mapPair, type Pair } from "./pair.js";
import { type AccessChange, isWidening } from "./requests/access-change.js";
import { describeRequestChanges, eachRequestChange, otherChanges } from "./requests/request-changes.js";
import { Comparison } from "./requests/request-comparison.js";
import { type BlockChange, blockChanges } from "./settings/block-changes.js";
import { assumedSystemGroups, type Privileges, privilegeChanges } from "./settings/privileges.js";
import { type SettingChange, topLevelChanges } from "./settings/setting-changes.js";
import { briefTaskChanges, type TaskChange, taskChanges } from "./tasks/task-changes.js";
import { type LocatedPermissionChange, TaskComparison } from "./tasks/task-comparison.js";

export interface Diff {
  /** Whether cupsd starts with each file. Lines that it refuses are compared as if they were not there. */
  accepted: { old: boolean; new: boolean };
  /** Who can now do which task, and who no longer can. */
  tasks: TaskChange[];
  settings: SettingChange[];
  access: AccessChange[];
  /** Whether any request passes that did not, unless it is `harmless`, an answer shows more, or a setting `loosens`. */
  widens: boolean;
  /** The network clients whose passwords newly travel unencrypted. Missing if there are none. */
  clearPasswords?: string[];
  /** Stand-ins for what was not known of the machine. Give them to `explain` to replay an example. */
  assumed: Machine;
  /** What the comparison leaves out or takes for granted. */
  unchecked: string[];
}

const STAND_IN_HOST_NAME = "this-server";

/** A side whose SystemGroup is not at hand borrows the other's. */
export function serversOf(models: Pair<Model>): Pair<Server> {
  const known = mapPair(models, serverOf);
  const borrowed = known.find((server) => server.systemGroups)?.systemGroups;
  const standIn = borrowed ? undefined : placeholderGroups(models);
  return mapPair(known, (server) =>
    assuming(server, {
      systemGroups: server.systemGroups ?? assumedSystemGroups(server.model) ?? borrowed,
      ownNames: server.ownNames ?? [STAND_IN_HOST_NAME],
      ...standIn,
    }),
  );
}

/** Privileges are compared in whichever file holds them, so they take the place of the plain comparison. */
function topSettings(models: Pair<Model>, { changes }: Privileges): SettingChange[] {
  const granted = new Set(changes.map(({ path }) => path));
  return [...topLevelChanges(models).filter(({ path }) => !granted.has(path)), ...changes];
}

/** The settings that differ, which is enough to know that two files of one release mean the same. */
export function settingChanges(models: Pair<Model>): (SettingChange | BlockChange)[] {
  const privileges = privilegeChanges(models);
  return [
    ...topSettings(models, privileges),
    ...(models[0].kind === "cupsd.conf" ? blockChanges(mapPair(models, serverOf)) : []),
  ];
}

function uncheckedIn(models: Pair<Model>, privileges: Privileges): string[] {
  const machine = models[1].setup.options;
  const changed = privileges.changes.some(({ path }) => path === "SystemGroup");
  const guessed = changed && !machine.systemGroups && models.some((model) => !systemGroupsOf(model));
  const byAddress = models.some((model) => model.listeners.some(({ scope }) => scope === "network"));
  const byLink = models.some((model) => model.sections.some(hasInterfaceRule));
  return [
    ...privileges.unjudged.map((name) => `whether the new ${name} gives anybody more access.`),
    guessed && `the build's own SystemGroup. It was assumed to be ${joinList(DEFAULT_SYSTEM_GROUPS)}.`,
    !machine.interfaces &&
      (byAddress || byLink) &&
      "which addresses and point-to-point links the server has. Give --interface.",
    models[0].kind === "cupsd.conf" && !serverOf(models[1]).queues && QUEUES_UNCHECKED,
  ].filter((what) => typeof what === "string");
}

function refuseIncomparable([old, next]: Pair<Model>): void {
  if (old.kind !== next.kind) throw badOption(`A ${old.kind} cannot be compared with a ${next.kind}.`);
  if (old.documents[0].template || next.documents[0].template)
    throw badOption("Templates cannot be compared. Render them first.");
}

function accessBetween(servers: Pair<Server>): { access: AccessChange[]; shifts: LocatedPermissionChange[] } {
  const [comparison, tasks] = [new Comparison(servers), new TaskComparison(servers)];
  const changes = [...eachRequestChange(comparison)];
  const all = [
    ...describeRequestChanges(comparison, changes, (change) => tasks.tellsOf(change)),
    ...otherChanges(servers),
  ];
  const access = all.sort((a, b) => Number(a.direction === "lost") - Number(b.direction === "lost"));
  return { access, shifts: tasks.shifts(changes) };
}

function newlyInClear([old, next]: Pair<Server>): string[] {
  const known = [...clearPasswords(next)].filter(({ action, clients }) => !isAskedInClear(old, action, clients));
  const classes = widestFirst(known.map(({ clients }) => clients));
  return clientLabels(clientsOrEveryone(classes));
}

/** A comparison, with its tasks as a reader wants them. */
export interface DiffReport {
  diff: Diff;
  brief: TaskChange[];
}

export function compareModels(models: Pair<Model>): DiffReport {
  refuseIncomparable(models);
  const [old, next] = models;
  const machine = next.setup.options;
  const privileges = privilegeChanges(models);
  const servers = old.kind === "cupsd.conf" ? serversOf(models) : undefined;
  const blocks = servers ? blockChanges(servers).map(({ place: _, ...change }) => change) : [];
  const settings = [...topSettings(models, privileges), ...blocks];
  const { access, shifts } = servers ? accessBetween(servers) : { access: [], shifts: [] };
  const inClear = servers ? newlyInClear(servers) : [];
  const guessing = machine.systemGroups ? undefined : servers?.find(({ model }) => !systemGroupsOf(model));
  const diff: Diff = {
    accepted: { old: isAccepted(old), new: isAccepted(next) },
    tasks: taskChanges(shifts),
    settings,
    access,
    widens: access.some(isWidening) || settings.some(({ loosens }) => loosens),
    ...(inClear.length > 0 && { clearPasswords: inClear }),
    assumed: {
      ...(guessing ? { systemGroups: guessing.systemGroups } : {}),
      ...(servers && machine.serverName === undefined ? { serverName: STAND_IN_HOST_NAME } : {}),
    },
    unchecked: uncheckedIn(models, privileges),
  };
  return { diff, brief: briefTaskChanges(shifts) };
}

export function describeClearPasswords({ clearPasswords }: Diff): string[] {
  return clearPasswords
    ? [`Passwords from ${joinList(clearPasswords, "and", 4)} now cross the network unencrypted.`]
    : [];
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
  const forOld = validateOptions("The options", options, ACCESS_SHAPE);
  const forNew = { ...forOld, ...validateOptions("The new file's options", newOptions, ACCESS_SHAPE) };
  return compareModels([loadModel(oldSource, forOld), loadModel(newSource, forNew)]).diff;
}
