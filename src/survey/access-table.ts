import { ACCESS_SHAPE, type AccessOptions, loadServer } from "../access/explain.js";
import { listenerFor, roundaboutListener } from "../access/listeners.js";
import type { Action } from "../access/request.js";
import { policyFor, QUEUES_UNCHECKED, type Server, withSystemGroup } from "../access/server.js";
import { hasWebInterface, pagesFor } from "../access/web-form.js";
import { CONFIG_PATH, codeOf } from "../catalog/operations.js";
import { formsSending } from "../catalog/web-forms.js";
import { isAccepted } from "../model/model.js";
import { type Privacy, privacyOf } from "../model/privacy.js";
import { checked, TEXT } from "../text/arguments.js";
import { append, groupBy, mapValues, unique, uniqueBy } from "../text/collections.js";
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
  jobPrivacy: Privacy;
  /** What the answers leave out or take for granted. */
  unchecked: string[];
  rows: AccessRow[];
}

/** Each distinct Location among the paths is a way in. Returns those worth trying for someone. */
function waysIn(server: Server, paths: ReturnType<typeof pathsByTerms>): (who: Audience) => string[] {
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

/** Returns a function that gives someone's other ways to an action: an IPP request to any path, or a web form. */
function detoursTo(server: Server, action: Action): (who: Audience) => Action[] {
  const posted = action.operation === undefined ? undefined : waysIn(server, pathsByTerms(server, "POST"));
  // The only form that prints sends a test page.
  const forms = hasWebInterface(server) && action.operation !== codeOf("Print-Job") ? formsSending(action) : [];
  const pages = forms.map((form) => {
    const paths = pagesFor([server], form).map((path) => ({
      path,
      terms: server.locations.forRequest(path, form.pageMethod),
    }));
    return waysIn(server, paths);
  });
  return (who) => [
    ...(posted?.(who) ?? []).map((path) => ({ ...action, path })),
    ...pages.flatMap((pagesOf) => pagesOf(who)).map((form) => ({ ...action, form })),
  ];
}

function easiestWay(server: Server, action: Action, detours: readonly Action[], { clients }: Audience): Permission {
  let best = permissionAt(server, action, clients);
  for (const detour of detours) {
    if (best.auth === null && best.allowed === true && best.encryption === "optional") break;
    const other = permissionAt(server, detour, clients);
    if (ease(other) > ease(best)) best = { ...other, ...(detour.form ? { form: detour.form } : { path: detour.path }) };
  }
  return best;
}

function tableOn(known: Server, wanted: string | undefined): AccessTable {
  const server = withSystemGroup(known);
  const checkpoints = [
    { server, terms: undefined },
    ...server.model.sections.flatMap(({ terms }) => (terms ? [{ server, terms }] : [])),
  ];
  const policy = policyFor(server, { ...ACTIONS.print, policy: wanted });
  if (wanted !== undefined && fold(wanted) !== fold(policy.name))
    throw new CupsconfError("invalid-option", `The file has no policy ${quote(wanted)}.`);
  const columnFor = (usual: Action): ((who: Audience) => Permission) => {
    const action = { ...usual, policy: usual.operation === undefined ? undefined : wanted };
    const detoursOf = detoursTo(server, action);
    return (who) => easiestWay(server, action, detoursOf(who), who);
  };
  const columns = mapValues(ACTIONS, columnFor);
  const privacy = privacyOf(policy, "Job", server.traits);
  const everybody = audiences(server, unique(indexesOf(checkpoints)));
  const isReached = ({ clients }: Audience): boolean => clients.some((client) => listenerFor(server, client, true));
  const rows = everybody.map((who): AccessRow => {
    const row = { who: who.label, reachable: isReached(who), ...mapValues(columns, (column) => column(who)) };
    return row.seeJobs.allowed === true ? { ...row, seeJobs: { ...row.seeJobs, hidden: privacy.hidden } } : row;
  });
  const cutOff = everybody.filter((who) => !isReached(who)).flatMap(({ clients }) => clients);
  const roundabout = cutOff.map((client) => roundaboutListener(server, client)).find(Boolean);
  return {
    accepted: isAccepted(server.model),
    systemGroups: known.systemGroups ?? null,
    policy: policy.name,
    otherPolicies: [...server.model.policies.values()].map(({ name }) => name).filter((name) => name !== policy.name),
    jobPrivacy: privacy,
    unchecked: [
      ...(roundabout
        ? [`routes. Where a row has no listener, a client that can reach ${roundabout.host} still connects.`]
        : []),
      QUEUES_UNCHECKED,
    ],
    rows,
  };
}

/** Who can do what on a printer that has the given policy, or the default one. */
export function accessTable(source: Source, given: AccessOptions & { policy?: string } = {}): AccessTable {
  const options = checked("The options", given, { ...ACCESS_SHAPE, policy: TEXT });
  return tableOn(loadServer(source, options), options.policy);
}
