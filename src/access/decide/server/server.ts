// A Server is a config together with what is known of its machine, indexed for deciding requests. Get one from
// serverOf. It answers which blocks a request meets: `locations.forRequest("/admin/log/error_log", "GET")` gives the
// rules of <Location /admin/log>, or else of a shorter path, and the functions below give the Policy and its Limit.

import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { ANY_OPERATION } from "../../../config/catalog/operations/operations.js";
import { checksOfOperation } from "../../../config/catalog/operations/supported-operations.js";
import type { Traits } from "../../../config/catalog/releases/history.js";
import type { AccessRules, HostRule, Machine, Model, Policy } from "../../../config/model/model.js";
import { findPolicy } from "../../../config/model/policy-names.js";
import { effectiveOpPolicy, type Queue, type Queues, queuesIn } from "../../../config/model/queues.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { type Binding, bind, bindingOf } from "../../../config/model/settings/binding.js";
import {
  effectiveValue,
  entriesFor,
  listedNames,
  stripsUserDomain,
  systemGroupsOf,
} from "../../../config/model/settings/effective.js";
import { networkOf, parseAddress } from "../../../config/values/address.js";
import { type MemoOwner, memoize } from "../../../util/collections.js";
import { badOption, tryOrUndefined } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import type { RequestAction } from "../request/request.js";
import { fromByteString, separateUri } from "../request/request-path.js";
import { type Interface, mayHaveAddress, readInterface } from "./interfaces.js";
import { LocationIndex } from "./location-index.js";

/**
 * A field that is undefined is not known. If a check of a request needs a top-level setting, add a field for it here:
 * the keys of cache-keys.ts then cover it. A setting that is read from `model` has to be added to a key by hand.
 */
export interface Server extends MemoOwner {
  model: Model;
  /** The behaviour of the model's release. */
  traits: Traits;
  locations: LocationIndex;
  interfaces: Interface[] | undefined;
  /** Which listeners cupsd manages to open. */
  binding: Binding;
  queues: Queues | undefined;
  /** The groups that @SYSTEM stands for. A caller may have put a placeholder here. */
  systemGroups: string[] | undefined;
  /** The groups that @SYSTEM is really known to stand for. This is never a placeholder. */
  knownSystemGroups: string[] | undefined;
  /** The groups of root, which is the user that the local certificate proves. */
  rootGroups: string[];
  /** The names that the server answers to besides ServerAlias, in lower case. */
  ownNames: string[] | undefined;
  /** The names of ServerAlias, in lower case. */
  aliases: Set<string>;
  /** ServerName as an Allow list. Where no Location matches, a client that matches it passes like a local one. */
  serverNameRules: HostRule[];
  defaultPolicy: Policy;
  defaultAuthType: string;
  /** True with DefaultEncryption Required. */
  requiresTlsForPasswords: boolean;
  /** True unless HostNameLookups is Off. */
  looksUpNames: boolean;
  hasWebInterface: boolean;
  hasOAuthServer: boolean;
  stripsUserDomain: boolean;
  /** The name that a network client gets if it claims to be root. */
  remoteRoot: string;
  /** The value of PeerCred. A release without that directive always takes peer credentials. */
  peerCred: string;
  /** Holds the caches whose keys cover all that they depend on. The edited versions of a server may share them. */
  sharedCaches: MemoOwner;
}

function serverNameRulesOf(model: Model): HostRule[] {
  const entry = entriesFor(model, "ServerName").at(-1);
  if (!entry) return [];
  const name = String(entry.value.value);
  const address = /^[\d.]+$/.test(name) ? parseAddress(name) : undefined;
  const host = address
    ? ({ type: "network", network: networkOf(address, 32) } as const)
    : ({ type: "name", name } as const);
  const word = { text: name, start: 0, end: name.length };
  return [{ pattern: { ...host, word, misread: false }, entry, corrupt: false }];
}

/** Without ServerName, cupsd answers to the machine's host name, with and without its domain. */
function ownNamesOf(model: Model, machine: Machine): string[] | undefined {
  const serverName = effectiveValue(model, "ServerName");
  if (serverName) return model.release.traits.serverNameIsAlias ? [asciiLower(String(serverName))] : [];
  if (!machine.serverName) return undefined;
  const hostName = asciiLower(machine.serverName);
  return [hostName, hostName.replace(/\..*/, "")];
}

function buildServer(model: Model): Server {
  if (model.kind !== "cupsd.conf") throw badOption("Access rules are in cupsd.conf, and this is a cups-files.conf.");
  const { release, listeners, settings } = model;
  const machine = model.setup.options;
  const interfaces = machine.interfaces?.map(readInterface);
  const systemGroups = machine.systemGroups ?? systemGroupsOf(model);
  const authTypeDirective = settings.has("DefaultAuthType") ? "default_auth_type" : "DefaultAuthType";
  return {
    model,
    memo: new Map(),
    traits: release.traits,
    locations: new LocationIndex(model),
    queues: tryOrUndefined(() => queuesIn(machine, release)),
    interfaces,
    binding: interfaces
      ? bind(listeners, (socket) => release.traits.bindsAbsentAddresses || mayHaveAddress(interfaces, socket))
      : bindingOf(model),
    systemGroups,
    knownSystemGroups: systemGroups,
    rootGroups: ["root"],
    ownNames: ownNamesOf(model, machine),
    aliases: new Set(listedNames(model, "ServerAlias").map(asciiLower)),
    serverNameRules: serverNameRulesOf(model),
    defaultPolicy: defaultPolicyOf(model),
    requiresTlsForPasswords: effectiveValue(model, "DefaultEncryption") === "Required",
    defaultAuthType: String(effectiveValue(model, authTypeDirective)),
    looksUpNames: effectiveValue(model, "HostNameLookups") !== "Off",
    hasWebInterface: effectiveValue(model, "WebInterface") === true,
    hasOAuthServer: Boolean(effectiveValue(model, "OAuthServer")),
    stripsUserDomain: stripsUserDomain(model),
    remoteRoot: String(effectiveValue(model, "RemoteRoot")),
    peerCred: findDirective("PeerCred", release)?.available ? String(effectiveValue(model, "PeerCred")) : "on",
    sharedCaches: { memo: new Map() },
  };
}

/** The server for a model, built once. The facts about its machine come from the options that it was read with. */
export function serverOf(model: Model): Server {
  return memoize(model, buildServer);
}

/** A copy of a server with some facts replaced, as by placeholders for unknown ones. The copy has its own `memo`. */
export function withFacts(
  server: Server,
  facts: Partial<Pick<Server, "systemGroups" | "rootGroups" | "ownNames" | "queues" | "sharedCaches">>,
): Server {
  return { ...server, ...facts, memo: new Map() };
}

/** The queue name that stands for a queue which printers.conf does not have yet, and which takes every job. */
export const NEW_QUEUE = "";

/** The queue that a request is for: the one that it names, or that of its path. */
export function queueNameOf({ queue, form, path }: RequestAction): string | undefined {
  if (queue !== undefined) return queue === NEW_QUEUE ? undefined : queue;
  const name = /^\/(?:printers|classes)\/([^/?]+)/.exec(separateUri(form ?? path)?.resource ?? "")?.[1];
  return name && fromByteString(name);
}

export function queueFor({ queues }: Server, action: RequestAction): Queue | undefined {
  return queues?.get(asciiLower(queueNameOf(action) ?? ""));
}

/** The Policy that a request meets. A queue whose Policy does not exist gets the default one. */
export function policyFor(server: Server, action: RequestAction): Policy {
  const { model } = server;
  if (checksOfOperation(action.operation)?.policy !== "printer") return server.defaultPolicy;
  const queue = server.queues && queueFor(server, action);
  const name = action.policy ?? (queue && effectiveOpPolicy(queue, model)?.name);
  if (name === undefined) return server.defaultPolicy;
  return findPolicy(model, name) ?? server.defaultPolicy;
}

/** The operation's own Limit in a Policy, or else its <Limit All>. */
export function limitIn(policy: Policy, operation: number): AccessRules | undefined {
  return policy.limits.get(operation) ?? policy.limits.get(ANY_OPERATION);
}

export function limitFor(server: Server, action: RequestAction): AccessRules | undefined {
  return action.operation === undefined ? undefined : limitIn(policyFor(server, action), action.operation);
}

/** True if a block needs a user, whether proved or only claimed. `authType` is its type, with Default resolved. */
export function requiresUserName(rules: AccessRules, authType: string): boolean {
  return rules.level !== "anonymous" && (authType !== "None" || rules.names.length > 0);
}

/** A block's AuthType, with Default resolved. */
export function authTypeOf(server: Server, rules: AccessRules): string {
  return rules.authType === "Default" ? server.defaultAuthType : rules.authType;
}

/** True if a block needs a password, a ticket or a token, so that a claimed name is not enough. */
export function requiresAuthentication(server: Server, rules: AccessRules | undefined): boolean {
  return rules !== undefined && rules.level !== "anonymous" && authTypeOf(server, rules) !== "None";
}

/** The group that stands for @SYSTEM in examples when SystemGroup is unknown: one that no file mentions. */
function placeholderSystemGroup(models: readonly Model[]): string {
  const texts = models.flatMap((model) => model.documents.map(({ text }) => text));
  const isMentioned = (name: string): boolean => texts.some((text) => text.includes(name));
  if (!isMentioned("lpadmin")) return "lpadmin";
  let name = "printadmin";
  for (let suffix = 2; isMentioned(name); suffix++) name = `printadmin${suffix}`;
  return name;
}

/** The groups to assume when SystemGroup is unknown. Root is a member, as it is in every build of CUPS. */
export function placeholderGroups(models: readonly Model[]): Pick<Server, "systemGroups" | "rootGroups"> {
  const name = placeholderSystemGroup(models);
  return { systemGroups: [name], rootGroups: ["root", name] };
}
