// Exactly which requests get through a hole, and from which clients, in a form that can be stored and compared.

import { admits, applyOrder, mayAdmit } from "../../access/decide/checks/address-check.js";
import type { Action, Client } from "../../access/decide/request/request.js";
import { type HostIndex, indexOfHosts, matchClient } from "../../access/decide/server/host-index.js";
import { policyFor, type Server } from "../../access/decide/server/server.js";
import { type CheckedBlock, listsOf, splitClients } from "../../access/matrix/classes/client-classes.js";
import { type AuthLevel, authLevelOf, isEasier, peopleIn } from "../../access/matrix/classes/identity-classes.js";
import { describeAsRequired, peopleOnlyIn } from "../../access/matrix/classes/people.js";
import type { Cell } from "../../access/matrix/core/cells.js";
import { matrixOfEffect } from "../../access/matrix/core/matrices.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import type { AccessRules, HostRule } from "../../config/model/model.js";
import { isNetworkListener } from "../../config/model/settings/binding.js";
import { parseAddress } from "../../config/values/address.js";
import { readValue } from "../../config/values/read-value.js";
import { getOrInsert, groupBy, memoize, unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";

/** The Order, Allow and Deny lines of one block, with their words as they were written. */
export interface AddressCheck {
  order: AccessRules["order"];
  allow: string[];
  deny: string[];
}

/** What is left out stands for anything. */
export interface ExposureRecord {
  /** IPP operations, or a method with its path. */
  requests?: string[];
  policy?: string;
  /** The paths of the Locations through which the operations come. */
  locations?: string[];
  /** The least that a client has to show. */
  needs?: AuthLevel;
  /** Whose password or name that is, in the words of Require. */
  users?: string[];
  /** The addresses at which cupsd listens on the network. */
  listeners?: string[];
  /** The clients are those that pass each of these. */
  clients: AddressCheck[];
}

function wordsOfList(list: readonly HostRule[]): string[] {
  return unique(list.filter(({ corrupt }) => !corrupt).map(({ pattern }) => pattern.word.text));
}

function checkOf({ server, rules }: CheckedBlock): AddressCheck {
  if (!rules) return { order: "allow,deny", allow: wordsOfList(server.serverNameRules), deny: [] };
  return { order: rules.order, allow: wordsOfList(rules.allow), deny: wordsOfList(rules.deny) };
}

function restricts({ order, deny }: AddressCheck): boolean {
  return order === "allow,deny" || deny.length > 0;
}

function listenersOf({ binding }: Server): string[] {
  return unique(binding.open.filter(isNetworkListener).map(({ host }) => host));
}

/** Whom a block lets past its address check, whatever they ask for. */
export function exposureRecordsOfBlock(server: Server, rules: AccessRules): ExposureRecord[] {
  const listeners = listenersOf(server);
  const clients = rules.satisfy === "any" ? [] : [checkOf({ server, rules })].filter(restricts);
  const isOpen = splitClients(listsOf([{ server, rules }])).some(({ client }) => mayAdmit(server, rules, client));
  return listeners.length > 0 && isOpen ? [{ listeners, clients }] : [];
}

function pathsByTerms({ model }: Server): Map<AccessRules | undefined, string> {
  return new Map(
    [...model.locations.values()].flatMap(({ path, variants }) => variants.map(({ rules }) => [rules, path])),
  );
}

function locationOf(server: Server, { form, path, method }: Action): string {
  return memoize(server, pathsByTerms).get(server.locations.forRequest(form ?? path, method)) ?? "/";
}

/** `cells` are those of the network, for requests with these operations. */
export function exposureRecordsOfCells(
  server: Server,
  cells: readonly Cell[],
  operations: readonly number[],
): ExposureRecord[] {
  const byAction = [...groupBy(cells, ({ action }) => action).values()];
  const alike = byAction.flatMap((some) => [...groupBy(some, ({ pass }) => authLevelOf(pass.who)).values()]);
  return alike.map((some) => {
    const [{ action, pass }] = some;
    const table = matrixOfEffect(server, action);
    // Under Satisfy any, clients may get through a block that does not admit them.
    const binding = table.addressed.filter(({ rules }) =>
      some.every(({ clients }) => admits(server, rules, clients.client)),
    );
    const needs = authLevelOf(pass.who);
    const passes = some.flatMap(({ clients }) => table.rowFor(clients.client).easiest().passes);
    const users = unique(passes.flatMap(({ who }) => peopleOnlyIn(peopleIn(who), [])).map(describeAsRequired));
    return {
      requests: operations.length > 0 ? operations.map(operationName) : [`${action.method} ${action.path}`],
      policy: operations.length > 0 ? policyFor(server, action).name : undefined,
      locations: operations.length > 0 ? [locationOf(server, action)] : undefined,
      needs,
      users: needs === "password" || needs === "name" ? users : undefined,
      listeners: listenersOf(server),
      clients: binding.map(checkOf).filter(restricts),
    };
  });
}

function joinedIn(key: "requests" | "locations", openings: readonly ExposureRecord[]): ExposureRecord[] {
  const groups = groupBy(openings, (one) => JSON.stringify({ ...one, [key]: one[key] !== undefined }));
  return [...groups.values()].map((alike) => {
    const joined = alike[0][key] && unique(alike.flatMap((one) => one[key] ?? [])).sort();
    return { ...alike[0], [key]: joined };
  });
}

/** Those that differ only in their requests become one, and then those that differ only in their Locations. */
export function mergeExposureRecords(openings: readonly ExposureRecord[]): ExposureRecord[] {
  return joinedIn("locations", joinedIn("requests", openings));
}

function listOfWords(words: readonly string[], release: Release): HostIndex {
  const definition = findDirective("Allow", release) as Definition;
  const hosts = words.flatMap((word) => {
    const { value } = readValue(word, definition, release);
    return value?.kind === "hosts" ? value.value : [];
  });
  return indexOfHosts({ interfaces: undefined, looksUpNames: true }, hosts);
}

const WILDCARDS = { 4: "0.0.0.0", 6: "::" } as const;

/** A host name may have addresses of both families. */
function familiesOf(listener: string): (4 | 6)[] {
  const address = parseAddress(listener);
  return address ? [address.family] : [4, 6];
}

/** An AddressCheck whose lists are ready for matching clients. */
interface IndexedCheck {
  order: AddressCheck["order"];
  allow: HostIndex;
  deny: HostIndex;
}

function indexedChecksOf({ clients }: ExposureRecord, release: Release): IndexedCheck[] {
  return clients.map(({ order, allow, deny }) => ({
    order,
    allow: listOfWords(allow, release),
    deny: listOfWords(deny, release),
  }));
}

function passesAll(checks: readonly IndexedCheck[], client: Client): boolean {
  return checks.every((check) => applyOrder(check, (list) => matchClient(list, client)).admitted);
}

/** Whether `known` admits every client that `found` admits and listens for. */
function hasAllClientsOf(known: ExposureRecord, found: ExposureRecord, release: Release): boolean {
  if (JSON.stringify(known.clients) === JSON.stringify(found.clients)) return true;
  const knownChecks = indexedChecksOf(known, release);
  const foundChecks = indexedChecksOf(found, release);
  const lists = [...knownChecks, ...foundChecks].flatMap(({ allow, deny }) => [allow, deny]);
  const families = (found.listeners ?? []).flatMap(familiesOf);
  return splitClients(lists)
    .map(({ client }) => client)
    .filter((client) => client.address && families.includes(client.address.family))
    .filter((client) => passesAll(foundChecks, client))
    .every((client) => passesAll(knownChecks, client));
}

function takesIn(known: ExposureRecord, found: ExposureRecord, release: Release): boolean {
  const hasListener = (host: string): boolean =>
    !known.listeners ||
    known.listeners.includes(host) ||
    familiesOf(host).every((family) => known.listeners?.includes(WILDCARDS[family]));
  const { needs = "nothing" } = found;
  const hasUsers = known.needs !== needs || (found.users ?? []).every((user) => known.users?.includes(user));
  return (
    (known.policy === undefined || asciiLower(known.policy) === asciiLower(found.policy ?? "")) &&
    !isEasier(needs, known.needs ?? "nothing") &&
    hasUsers &&
    (found.listeners ?? []).every(hasListener) &&
    hasAllClientsOf(known, found, release)
  );
}

/** Those that tell of a path: as with cupsd, the ones of the longest Location that matches it. */
function openingsAt(known: readonly ExposureRecord[], path: string): ExposureRecord[] {
  const matchOf = ({ locations }: ExposureRecord): number =>
    (locations ?? []).reduce((longest, one) => (path.startsWith(one) ? Math.max(longest, one.length) : longest), 0);
  const longest = known.reduce((most, one) => Math.max(most, matchOf(one)), 1);
  return known.filter((one) => !one.locations || matchOf(one) === longest);
}

/** Whether each request of an opening was known to be open to all of its clients, at each of its Locations. */
export function isRecordedExposure(known: readonly ExposureRecord[], found: ExposureRecord, release: Release): boolean {
  const verdicts = new Map<ExposureRecord, boolean>();
  const takesFoundIn = (one: ExposureRecord): boolean => getOrInsert(verdicts, one, () => takesIn(one, found, release));
  return (found.requests ?? [""]).every((request) => {
    // A block's own opening tells of no request. That of an older baseline, which has no listeners, stands for all.
    const ofRequest = known.filter(
      ({ requests, listeners }) => requests?.includes(request) ?? (!request || !listeners),
    );
    return (found.locations ?? ["/"]).every((path) => openingsAt(ofRequest, path).some(takesFoundIn));
  });
}
