// Compares what two files mean, however they are written. The comparison has three levels, each in a folder:
//
// - settings/ compares the values that take effect, defaults included.
// - requests/ compares the two servers' access matrices, to find each class of requests that only one of them allows.
// - tasks/ takes the clients for whom some request differs, and says which tasks they gained or lost.
//
// For example, add `Allow 10.0.0.0/8` to <Location />. The changed setting is "Location[/].Allow". Among the changed
// requests is GET at / from 10.0.0.0/8. The changed tasks say that 10.0.0.0/8 can now print, with no password.

import { DEFAULT_SYSTEM_GROUPS } from "../../config/catalog/directives/files.js";
import { loadModel } from "../../config/model/load/load.js";
import { isAccepted, type Machine, type Model } from "../../config/model/model.js";
import { systemGroupsOf } from "../../config/model/settings/effective.js";
import { validateOptions } from "../../util/arguments.js";
import { joinList } from "../../util/english.js";
import { badOption } from "../../util/error.js";
import type { Source } from "../../util/source.js";
import { hasInterfaceRule } from "../decide/checks/host-header-check.js";
import { ACCESS_OPTION_TYPES, type AccessOptions } from "../decide/server/load-server.js";
import { QUEUES_UNCHECKED } from "../decide/server/queue-text.js";
import { placeholderGroups, type Server, serverOf, withFacts } from "../decide/server/server.js";
import { sortWidestFirst } from "../matrix/classes/client-classes.js";
import { clientsOrEveryone } from "../matrix/classes/client-description.js";
import { clientLabels } from "../matrix/classes/client-text.js";
import { asksForCleartextPassword, cleartextPasswordCells } from "../matrix/core/cleartext-passwords.js";
import { mapPair, NEW, OLD, type Pair } from "./pair.js";
import { type AccessChange, isWidening } from "./requests/access-change.js";
import { describeRequestChanges } from "./requests/request-changes.js";
import { type RequestChange, RequestComparison } from "./requests/request-comparison.js";
import { haveSameAccess } from "./requests/same-decisions.js";
import { serverWideChanges } from "./requests/server-wide-changes.js";
import { type BlockChange, blockChanges } from "./settings/block-changes.js";
import { assumedSystemGroups, type PrivilegeChanges, privilegeChanges } from "./settings/privileges.js";
import type { SettingChange } from "./settings/setting-changes.js";
import { topLevelChanges } from "./settings/top-level-changes.js";
import { summarizeTaskChanges, type TaskChange, taskChanges } from "./tasks/task-changes.js";
import { type ScopedPermissionChange, TaskComparison } from "./tasks/task-comparison.js";

export interface Diff {
  /** True for each file that cupsd starts with. Lines that cupsd rejects are compared as if they were not there. */
  accepted: { old: boolean; new: boolean };
  /** Who can now do which task, and who no longer can. */
  tasks: TaskChange[];
  settings: SettingChange[];
  access: AccessChange[];
  /** True if `access` has a gain that is not `harmless`, one of the `settings` has `loosens`, or there are `clearPasswords`. */
  widens: boolean;
  /** The network clients whose passwords newly travel unencrypted. Missing if there are none. */
  clearPasswords?: string[];
  /** Placeholders for unknown facts about the machine. Pass them to `explain` to replay an example. */
  assumed: Machine;
  /** The facts that the comparison left out or assumed, each as the end of a sentence. */
  unchecked: string[];
}

export interface DiffReport {
  diff: Diff;
  /** A shorter form of `diff.tasks` for people to read, in which similar sentences are merged. */
  taskSummary: TaskChange[];
}

interface AccessComparison {
  access: AccessChange[];
  permissionChanges: ScopedPermissionChange[];
  clearPasswordClients: string[];
}

const PLACEHOLDER_HOST_NAME = "this-server";

/**
 * Builds both servers, with the same assumptions for unknown facts so that those cause no difference. If only one side
 * knows its SystemGroup, the other side uses it too.
 */
export function serversToCompare(models: Pair<Model>): Pair<Server> {
  const servers = mapPair(models, serverOf);
  const knownGroups = servers.find((server) => server.systemGroups)?.systemGroups;
  const placeholders = knownGroups ? undefined : placeholderGroups(models);
  return mapPair(servers, (server) =>
    withFacts(server, {
      systemGroups: server.systemGroups ?? assumedSystemGroups(server.model) ?? knownGroups,
      ownNames: server.ownNames ?? [PLACEHOLDER_HOST_NAME],
      ...placeholders,
    }),
  );
}

/** The changes outside blocks. A privilege is listed once, from `privileges`, which also knows if it was loosened. */
function changesOutsideBlocks(models: Pair<Model>, privileges: PrivilegeChanges): SettingChange[] {
  const privilegePaths = new Set(privileges.changes.map(({ path }) => path));
  const others = topLevelChanges(models).filter(({ path }) => !privilegePaths.has(path));
  return [...others, ...privileges.changes];
}

/** All settings that differ. If two files of one release have none, they mean the same. */
export function settingChanges(models: Pair<Model>): (SettingChange | BlockChange)[] {
  const outsideBlocks = changesOutsideBlocks(models, privilegeChanges(models));
  const insideBlocks = models[OLD].kind === "cupsd.conf" ? blockChanges(mapPair(models, serverOf)) : [];
  return [...outsideBlocks, ...insideBlocks];
}

function describeUnchecked(models: Pair<Model>, privileges: PrivilegeChanges): string[] {
  const machine = models[NEW].setup.options;
  // For a setting such as User, it is not known which of two values gives more.
  const unchecked = privileges.unranked.map((name) => `whether the new ${name} gives anybody more access.`);

  const systemGroupChanged = privileges.changes.some(({ path }) => path === "SystemGroup");
  if (systemGroupChanged && !machine.systemGroups && models.some((model) => !systemGroupsOf(model)))
    unchecked.push(`the build's own SystemGroup. It was assumed to be ${joinList(DEFAULT_SYSTEM_GROUPS)}.`);

  const dependsOnInterfaces = (model: Model): boolean =>
    model.listeners.some(({ scope }) => scope === "network") || model.sections.some(hasInterfaceRule);
  if (!machine.interfaces && models.some(dependsOnInterfaces))
    unchecked.push("which addresses and point-to-point links the server has. Give --interface.");

  if (models[OLD].kind === "cupsd.conf" && !serverOf(models[NEW]).queues) unchecked.push(QUEUES_UNCHECKED);
  return unchecked;
}

/** The placeholders that `serversToCompare` chose, as options for `explain`. */
function assumedMachine(servers: Pair<Server>, given: Machine): Machine {
  const assumed: Machine = {};
  const withUnknownGroups = servers.find(({ model }) => !systemGroupsOf(model));
  if (!given.systemGroups && withUnknownGroups) assumed.systemGroups = withUnknownGroups.systemGroups;
  if (given.serverName === undefined) assumed.serverName = PLACEHOLDER_HOST_NAME;
  return assumed;
}

function assertComparable([before, after]: Pair<Model>): void {
  if (before.kind !== after.kind) throw badOption(`A ${before.kind} cannot be compared with a ${after.kind}.`);
  if (before.documents[0].template || after.documents[0].template)
    throw badOption("Templates cannot be compared. Render them first.");
}

function compareAccess(servers: Pair<Server> | undefined): AccessComparison {
  if (!servers || haveSameAccess(servers)) return { access: [], permissionChanges: [], clearPasswordClients: [] };
  const requests = new RequestComparison(servers);
  const tasks = new TaskComparison(servers);
  const requestChanges = [...requests.changes()];
  const isDescribedByTask = (change: RequestChange): boolean => tasks.covers(change);
  const changes = [
    ...describeRequestChanges(requests, requestChanges, isDescribedByTask),
    ...serverWideChanges(servers),
  ];
  const gains = changes.filter(({ direction }) => direction === "gained");
  const losses = changes.filter(({ direction }) => direction === "lost");
  return {
    access: [...gains, ...losses],
    permissionChanges: tasks.permissionChanges(requestChanges),
    clearPasswordClients: newClearPasswordClients(servers),
  };
}

/** Labels of the clients that only the new server asks for a password over an unencrypted connection. */
function newClearPasswordClients([before, after]: Pair<Server>): string[] {
  const added = [...cleartextPasswordCells(after)].filter(
    ({ action, clients }) => !asksForCleartextPassword(before, action, clients),
  );
  const classes = sortWidestFirst(added.map(({ clients }) => clients));
  return clientLabels(clientsOrEveryone(classes));
}

/** `place` is for the editor, and is no part of the public result. */
function withoutPlace({ place: _place, ...change }: BlockChange): SettingChange {
  return change;
}

export function compareModels(models: Pair<Model>): DiffReport {
  assertComparable(models);
  const [before, after] = models;
  const privileges = privilegeChanges(models);
  // cups-files.conf has no blocks and decides no request, so it needs no servers.
  const servers = before.kind === "cupsd.conf" ? serversToCompare(models) : undefined;
  const insideBlocks = servers ? blockChanges(servers).map(withoutPlace) : [];
  const settings = [...changesOutsideBlocks(models, privileges), ...insideBlocks];
  const { access, permissionChanges, clearPasswordClients } = compareAccess(servers);
  const diff: Diff = {
    accepted: { old: isAccepted(before), new: isAccepted(after) },
    tasks: taskChanges(permissionChanges),
    settings,
    access,
    widens: access.some(isWidening) || settings.some(({ loosens }) => loosens) || clearPasswordClients.length > 0,
    ...(clearPasswordClients.length > 0 && { clearPasswords: clearPasswordClients }),
    assumed: servers ? assumedMachine(servers, after.setup.options) : {},
    unchecked: describeUnchecked(models, privileges),
  };
  return { diff, taskSummary: summarizeTaskChanges(permissionChanges) };
}

export function describeClearPasswords({ clearPasswords: clients }: Diff): string[] {
  if (!clients) return [];
  return [`Passwords from ${joinList(clients, "and", 4)} now cross the network unencrypted.`];
}

export function isSameMeaning({ accepted, settings, access }: Diff): boolean {
  const stopsServer = accepted.old && !accepted.new;
  return settings.length === 0 && access.length === 0 && !stopsServer;
}

/** Compares what two files mean. `newOptions` holds whatever differs for the new one. */
export function diff(
  oldSource: Source,
  newSource: Source,
  options: AccessOptions = {},
  newOptions: AccessOptions = {},
): Diff {
  const forOld = validateOptions("The options", options, ACCESS_OPTION_TYPES);
  const forNew = { ...forOld, ...validateOptions("The new file's options", newOptions, ACCESS_OPTION_TYPES) };
  return compareModels([loadModel(oldSource, forOld), loadModel(newSource, forNew)]).diff;
}
