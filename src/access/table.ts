import { codeOf } from "../catalog/operations.js";
import { isAccepted } from "../model/model.js";
import { effectiveValue } from "../model/settings.js";
import { groupBy, obtain, unique, uniqueBy } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { clip, fold, listOf, quote } from "../text/words.js";
import type { Address } from "../values/address.js";
import { addressClasses } from "./address-classes.js";
import { indexesOf, LOCAL_CLIENTS, narrowest, networkLabel, networksOf, unusedName } from "./client-classes.js";
import { listenerFor } from "./connection.js";
import { type AccessOptions, loadServer } from "./explain.js";
import type { HostIndex } from "./host-index.js";
import { type IdentityClass, outranks } from "./identity-classes.js";
import {
  type AccessRequest,
  type Action,
  ANY_INTERFACE,
  type AuthScheme,
  type Client,
  CONFIG_PATH,
  toRequest,
} from "./request.js";
import { policyFor, type Server, withSystemGroup } from "./server.js";
import { signatureOf } from "./signature.js";
import { findWitness, gatesOf, identitiesFor, pathsByRules, type Witness } from "./survey.js";

export const ACTIVITIES = ["print", "seeJobs", "managePrinters", "readLogs", "changeConfig"] as const;
export type Activity = (typeof ACTIVITIES)[number];

export const ACTIVITY_TITLES: Readonly<Record<Activity, string>> = {
  print: "Print",
  seeJobs: "See jobs",
  managePrinters: "Manage printers",
  readLogs: "Read logs",
  changeConfig: "Change config",
};

const ACTIONS: Readonly<Record<Activity, Action>> = {
  print: { method: "POST", path: "/printers/", operation: codeOf("Print-Job") },
  seeJobs: { method: "POST", path: "/", operation: codeOf("Get-Jobs") },
  managePrinters: { method: "POST", path: "/admin/", operation: codeOf("CUPS-Add-Modify-Printer") },
  readLogs: { method: "GET", path: "/admin/log/error_log" },
  changeConfig: { method: "PUT", path: CONFIG_PATH },
};

/** The least that a client needs for one activity. */
export interface Permission {
  allowed: boolean | "unknown";
  /** Null when no user is asked for; "none" when a name is believed without proof. */
  auth: AuthScheme | null;
  users: string[];
  /** required: refused without TLS. requested: the password is asked for only over TLS. */
  encryption: "required" | "requested" | "optional";
  /** Set when the easiest way is not at the path that clients normally use. */
  path?: string;
  example?: AccessRequest;
}

export type AccessRow = { who: string; reachable: boolean } & Record<Activity, Permission>;

export interface AccessTable {
  accepted: boolean;
  /** What @SYSTEM stands for. Null if unknown: the examples then make a group up. */
  systemGroups: string[] | null;
  /** The policy of the printer that the table is about. */
  policy: string;
  otherPolicies: string[];
  rows: AccessRow[];
}

export interface Who {
  label: string;
  clients: Client[];
  /** The Allow and Deny networks and names that hold these clients, as keys of `mentionKeys`. */
  keys: string[];
}

export const LOCAL_ROW = "this machine";

const NO: Permission = { allowed: false, auth: null, users: [], encryption: "optional" };

function networkKey({ network }: HostIndex["networks"][number]): string {
  return `${network.address}/${network.mask}`;
}

/** This machine, the local network, each network or name that the lists mention, and everybody else. */
export function audiences(indexes: readonly HostIndex[]): Who[] {
  const classes = addressClasses(networksOf(indexes));
  const network = (address: Address, more: Partial<Client> = {}): Client => ({
    address,
    local: false,
    via: [],
    name: "",
    ...more,
  });
  const others = classes.filter(({ within }) => within.length === 0).map(({ example }) => example);
  const named = groupBy(
    classes.filter(({ within }) => within.length > 0),
    ({ within }) => networkLabel(narrowest(within) as HostIndex["networks"][number]),
  );
  const interfaces = unique(indexes.flatMap((index) => [...index.interfaces.keys()])).filter((name) => name !== "*");
  const knownLocal = [...named.keys()].some((label) => label.startsWith("the local network"));
  const names = unique(indexes.flatMap((index) => [...index.names.keys()]));
  const from = (label: string, more: Partial<Client>, keys: string[] = []): Who => ({
    label,
    clients: others.map((address) => network(address, more)),
    keys,
  });
  return [
    { label: LOCAL_ROW, clients: [...LOCAL_CLIENTS], keys: [] },
    ...(knownLocal ? [] : [from("the local network", { via: [unusedName(ANY_INTERFACE, interfaces)] })]),
    ...interfaces.map((name) => from(`the network of ${clip(name)}`, { via: [name] })),
    ...[...named].map(([label, group]) => ({
      label,
      clients: group.slice(0, 1).map(({ example }) => network(example)),
      keys: group[0]?.within.map(networkKey) ?? [],
    })),
    ...names.map((name) =>
      from(clip(name.startsWith(".") ? `*${name}` : name), { name: name.startsWith(".") ? `host${name}` : name }),
    ),
    from("anyone else", {}),
  ];
}

export function permissionAt(server: Server, action: Action, clients: readonly Client[]): Permission {
  const passing: (Witness & { who: IdentityClass })[] = [];
  let unknown = false;
  for (const who of identitiesFor(gatesOf(server, action), action)) {
    const easiest = passing[0]?.who.identity;
    if (easiest && (easiest.auth !== who.identity.auth || passing.some((weaker) => outranks(who, weaker.who))))
      continue;
    const witness = findWitness(server, action, clients, [who], ({ decision }) => {
      unknown ||= decision === "unknown";
      return decision === "allow";
    });
    if (witness) passing.push({ ...witness, who });
  }
  const [first] = passing;
  if (!first) return unknown ? { ...NO, allowed: "unknown" } : NO;
  const { probe } = first;
  const auth = probe.identity.auth ?? null;
  const asked =
    auth && auth !== "none" && !probe.client.local && effectiveValue(server.model, "DefaultEncryption") === "Required";
  const users = auth
    ? passing.map(({ who }) => who.label.replace(/^a user in /, "").replace(/(?<=@SYSTEM) \(.*?\)/, ""))
    : [];
  return {
    allowed: true,
    auth,
    users,
    encryption: probe.tls ? "required" : asked ? "requested" : "optional",
    example: toRequest(probe),
  };
}

function ease({ allowed, auth, users, encryption }: Permission): number {
  if (allowed !== true) return allowed ? 1 : 0;
  return (
    (auth === null ? 30 : auth === "none" ? 20 : 10) +
    (users[0] === "any user" ? 4 : 0) +
    (encryption === "required" ? 0 : 2)
  );
}

/** An IPP operation may be posted to any path, so each distinct Location is a way in. Returns those worth trying for someone. */
function waysIn(server: Server): (who: Who) => string[] {
  const paths = pathsByRules(server, "POST");
  const byMention = new Map<string, string[]>();
  for (const { path, rules } of paths) {
    for (const network of networksOf(indexesOf([{ server, rules }])))
      obtain(byMention, networkKey(network), (): string[] => []).push(path);
  }
  const alike = [...groupBy(paths, ({ rules }) => signatureOf(server, rules, { networks: false })).values()];
  const signatures = new Map(paths.map(({ path, rules }) => [path, signatureOf(server, rules)]));
  for (const [key, mentioning] of byMention)
    byMention.set(
      key,
      uniqueBy(mentioning, (path) => signatures.get(path)),
    );
  return ({ keys }) => {
    const mentioning = new Set(keys.flatMap((key) => byMention.get(key) ?? []));
    const mentioned = new Set([...mentioning].map((path) => signatures.get(path)));
    return [
      ...mentioning,
      ...alike.flatMap((group) => group.find(({ path }) => !mentioned.has(signatures.get(path)))?.path ?? []),
    ];
  };
}

function tableOn(known: Server, policy: string | undefined): AccessTable {
  const server = withSystemGroup(known);
  const gates = [
    { server, rules: undefined },
    ...server.model.sections.flatMap(({ rules }) => (rules ? [{ server, rules }] : [])),
  ];
  const pathsFor = waysIn(server);
  const { name } = policyFor(server, { ...ACTIONS.print, policy });
  const otherPolicies = [...server.model.policies.values()]
    .map((other) => other.name)
    .filter((other) => other !== name);
  if (policy !== undefined && fold(policy) !== fold(name))
    throw new CupsconfError("invalid-option", `The file has no policy ${quote(policy)}.`);
  const rows = audiences(uniqueBy(indexesOf(gates), (index) => index)).map((who): AccessRow => {
    const permissions = ACTIVITIES.map((activity): [Activity, Permission] => {
      const action = { ...ACTIONS[activity], policy: ACTIONS[activity].operation === undefined ? undefined : policy };
      let best = permissionAt(server, action, who.clients);
      for (const path of action.operation === undefined ? [] : pathsFor(who)) {
        if (best.auth === null && best.allowed === true && best.encryption === "optional") break;
        const other = permissionAt(server, { ...action, path }, who.clients);
        if (ease(other) > ease(best)) best = { ...other, path };
      }
      return [activity, best];
    });
    const reachable = who.clients.some((client) => listenerFor(server, client, true));
    return { who: who.label, reachable, ...(Object.fromEntries(permissions) as Record<Activity, Permission>) };
  });
  return {
    accepted: isAccepted(server.model),
    systemGroups: known.systemGroups ?? null,
    policy: name,
    otherPolicies,
    rows,
  };
}

/** Who can do what on a printer that has the given policy, or the default one. */
export function accessTable(source: Source, options: AccessOptions & { policy?: string } = {}): AccessTable {
  return tableOn(loadServer(source, options), options.policy);
}

const PROOF_NOUNS: Readonly<Record<AuthScheme, string>> = {
  none: "name only",
  basic: "password",
  digest: "password",
  negotiate: "Kerberos",
  bearer: "token",
};

export function describePermission({ allowed, auth, users, encryption }: Permission, local: boolean): string {
  if (allowed !== true) return allowed ? "unknown" : "no";
  const inClear = auth === "basic" && !local ? ", no TLS" : "";
  const tls = encryption === "required" ? ", TLS only" : encryption === "requested" ? ", TLS" : inClear;
  return auth ? `${listOf(users, "or", 3)} (${PROOF_NOUNS[auth]}${tls})` : `yes${tls}`;
}
