import { type AccessOptions, loadServer } from "../access/explain.js";
import { listenerFor } from "../access/listeners.js";
import { type Action, CONFIG_PATH } from "../access/request.js";
import { policyFor, type Server, withSystemGroup } from "../access/server.js";
import { codeOf } from "../catalog/operations.js";
import { isAccepted } from "../model/model.js";
import { append, groupBy, unique, uniqueBy } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { fold, quote } from "../text/words.js";
import { networkKey } from "../values/address.js";
import { type Audience, audiences } from "./audiences.js";
import { indexesOf, networksOf } from "./client-classes.js";
import { ease, type Permission, permissionAt } from "./permission.js";
import { signatureOf } from "./terms-signature.js";
import { pathsByTerms } from "./witness.js";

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

/** An IPP operation may be posted to any path, so each distinct Location is a way in. Returns those worth trying for someone. */
function waysIn(server: Server): (who: Audience) => string[] {
  const paths = pathsByTerms(server, "POST");
  const byMention = new Map<string, string[]>();
  for (const { path, terms } of paths) {
    for (const { network } of networksOf(indexesOf([{ server, terms }]))) append(byMention, networkKey(network), path);
  }
  const alike = [...groupBy(paths, ({ terms }) => signatureOf(server, terms, { networks: false })).values()];
  const signatures = new Map(paths.map(({ path, terms }) => [path, signatureOf(server, terms)]));
  for (const [key, mentioning] of byMention)
    byMention.set(
      key,
      uniqueBy(mentioning, (path) => signatures.get(path)),
    );
  return ({ networks }) => {
    const mentioning = new Set(networks.flatMap((network) => byMention.get(networkKey(network)) ?? []));
    const mentioned = new Set([...mentioning].map((path) => signatures.get(path)));
    return [
      ...mentioning,
      ...alike.flatMap((group) => group.find(({ path }) => !mentioned.has(signatures.get(path)))?.path ?? []),
    ];
  };
}

function tableOn(known: Server, policy: string | undefined): AccessTable {
  const server = withSystemGroup(known);
  const checkpoints = [
    { server, terms: undefined },
    ...server.model.sections.flatMap(({ terms }) => (terms ? [{ server, terms }] : [])),
  ];
  const pathsFor = waysIn(server);
  const { name } = policyFor(server, { ...ACTIONS.print, policy });
  const otherPolicies = [...server.model.policies.values()]
    .map((other) => other.name)
    .filter((other) => other !== name);
  if (policy !== undefined && fold(policy) !== fold(name))
    throw new CupsconfError("invalid-option", `The file has no policy ${quote(policy)}.`);
  const rows = audiences(server, unique(indexesOf(checkpoints))).map((who): AccessRow => {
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
