import { handlerOf } from "../../../config/catalog/operations/guards.js";
import { ANY_OPERATION } from "../../../config/catalog/operations/operations.js";
import type { Traits } from "../../../config/catalog/releases/history.js";
import type { AccessRules, HostRule, Machine, Model, Policy } from "../../../config/model/model.js";
import { effectiveOpPolicy, type Queue, type Queues, queuesIn } from "../../../config/model/queues.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { type Binding, bind, bindingOf } from "../../../config/model/settings/binding.js";
import { effectiveValue, entriesFor, listedNames, systemGroupsOf } from "../../../config/model/settings/effective.js";
import { networkOf, parseAddress } from "../../../config/values/address.js";
import { type MemoOwner, memoize } from "../../../util/collections.js";
import { badOption, tryOrUndefined } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import type { Action } from "../request/request.js";
import { fromBytes, separateUri } from "../request/request-path.js";
import { type Interface, mayOwn, readInterface } from "./interfaces.js";
import { LocationIndex } from "./location-index.js";

/** A model and a machine, arranged for deciding requests. What is undefined is not known. */
export interface Server extends MemoOwner {
  model: Model;
  traits: Traits;
  locations: LocationIndex;
  interfaces: Interface[] | undefined;
  binding: Binding;
  queues: Queues | undefined;
  systemGroups: string[] | undefined;
  /** The groups of root, as whom the local certificate signs in. */
  rootGroups: string[];
  /** The names that the server answers to besides ServerAlias. */
  ownNames: string[] | undefined;
  /** In lower case. */
  aliases: Set<string>;
  /** Where no Location matches, a client whose name is ServerName passes as well as local ones. */
  serverNameRules: HostRule[];
  defaultPolicy: Policy;
  defaultAuthType: string;
  /** DefaultEncryption Required. */
  wantsTlsForPasswords: boolean;
  looksUpNames: boolean;
  /** The same as `systemGroups`, without a stand-in. */
  givenSystemGroups: string[] | undefined;
}

function selfTermsOf(model: Model): HostRule[] {
  const entry = entriesFor(model, "ServerName").at(-1);
  if (!entry) return [];
  const name = String(entry.value.value);
  const address = /^[\d.]+$/.test(name) ? parseAddress(name) : undefined;
  const meaning = address
    ? ({ type: "network", network: networkOf(address, 32) } as const)
    : ({ type: "name", name } as const);
  return [
    {
      pattern: { ...meaning, word: { text: name, start: 0, end: name.length }, misread: false },
      entry,
      corrupt: false,
    },
  ];
}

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
  const typeSetting = settings.has("DefaultAuthType") ? "default_auth_type" : "DefaultAuthType";
  return {
    model,
    memo: new Map(),
    traits: release.traits,
    locations: new LocationIndex(model),
    queues: tryOrUndefined(() => queuesIn(machine, release)),
    interfaces,
    binding: interfaces
      ? bind(listeners, (socket) => release.traits.bindsAbsentAddresses || mayOwn(interfaces, socket))
      : bindingOf(model),
    systemGroups,
    givenSystemGroups: systemGroups,
    rootGroups: ["root"],
    ownNames: ownNamesOf(model, machine),
    aliases: new Set(listedNames(model, "ServerAlias").map(asciiLower)),
    serverNameRules: selfTermsOf(model),
    defaultPolicy: defaultPolicyOf(model),
    wantsTlsForPasswords: effectiveValue(model, "DefaultEncryption") === "Required",
    defaultAuthType: String(effectiveValue(model, typeSetting)),
    looksUpNames: effectiveValue(model, "HostNameLookups") !== "Off",
  };
}

/** The one way to a server. Its machine is the one that the model was read on. */
export function serverOf(model: Model): Server {
  return memoize(model, buildServer);
}

/** The same server, with stand-ins for what is not known or with its queues changed. */
export function assuming(
  server: Server,
  facts: Partial<Pick<Server, "systemGroups" | "rootGroups" | "ownNames" | "queues">>,
): Server {
  return { ...server, ...facts, memo: new Map() };
}

/** The name that @SYSTEM goes by in examples when SystemGroup is unknown: one that no file mentions. */
function standInSystemGroup(models: readonly Model[]): string {
  const texts = models.flatMap((model) => model.documents.map(({ text }) => text));
  let name = "lpadmin";
  for (let tries = 1; texts.some((text) => text.includes(name)); tries++) name = `printadmin${tries > 1 ? tries : ""}`;
  return name;
}

/** Names a queue that printers.conf does not have yet, and that takes every job. */
export const NEW_QUEUE = "";

/** The queue that a request is for: the one that it names, or that of its path. */
export function queueNameOf({ queue, form, path }: Action): string | undefined {
  if (queue !== undefined) return queue === NEW_QUEUE ? undefined : queue;
  const name = /^\/(?:printers|classes)\/([^/?]+)/.exec(separateUri(form ?? path)?.resource ?? "")?.[1];
  return name && fromBytes(name);
}

export function queueFor({ queues }: Server, action: Action): Queue | undefined {
  return queues?.get(asciiLower(queueNameOf(action) ?? ""));
}

/** A printer whose policy does not exist gets the default one. */
export function policyFor(server: Server, action: Action): Policy {
  const { model } = server;
  if (handlerOf(action.operation)?.policy !== "printer") return server.defaultPolicy;
  const queue = server.queues && queueFor(server, action);
  const name = action.policy ?? (queue && effectiveOpPolicy(queue, model)?.name);

  return (name !== undefined && model.policies.get(asciiLower(name))) || server.defaultPolicy;
}

export function limitIn(policy: Policy, operation: number): AccessRules | undefined {
  return policy.limits.get(operation) ?? policy.limits.get(ANY_OPERATION);
}

export function limitFor(server: Server, action: Action): AccessRules | undefined {
  return action.operation === undefined ? undefined : limitIn(policyFor(server, action), action.operation);
}

/** Whether the terms ask who the user is. */
export function asksForUser(rules: AccessRules, authType: string): boolean {
  return rules.level !== "anonymous" && (authType !== "None" || rules.names.length > 0);
}

export function authTypeOf(server: Server, rules: AccessRules): string {
  return rules.authType === "Default" ? server.defaultAuthType : rules.authType;
}

/** Whether the terms ask for a password or its like, where a name could merely be claimed. */
export function asksForProof(server: Server, rules: AccessRules | undefined): boolean {
  return rules !== undefined && rules.level !== "anonymous" && authTypeOf(server, rules) !== "None";
}

/** The SystemGroup of every build has root in it, so its stand-in has too. */
export function placeholderGroups(models: readonly Model[]): Pick<Server, "systemGroups" | "rootGroups"> {
  const name = standInSystemGroup(models);
  return { systemGroups: [name], rootGroups: ["root", name] };
}
