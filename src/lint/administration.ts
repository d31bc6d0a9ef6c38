import { type Action, type Client, THIS_MACHINE } from "../access/request.js";
import { asksForUser, authTypeOf, limitIn } from "../access/server.js";
import { formActions, hasWebInterface } from "../access/web-form.js";
import { CONFIG_PATH, GUARDS } from "../catalog/operations.js";
import { listensOnNetwork } from "../model/binding.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import type { Policy, Terms } from "../model/model.js";
import { listsUnknownOperation } from "../model/policy-block.js";
import type { Checkpoint } from "../survey/client-classes.js";
import { ANONYMOUS } from "../survey/identity-classes.js";
import { checkpointsOf, findWitness, networkClientsFor, type Witness } from "../survey/witness.js";
import { derive, groupBy } from "../text/collections.js";
import { postings } from "./block-requests.js";
import type { Context } from "./context.js";

/** Administrative operations that share one Limit, or that have none. */
export interface AdministrativeLimit {
  policy: Policy;
  terms: Terms | undefined;
  operations: number[];
  /** The first operation, posted to each Location. */
  actions(): Action[];
}

const ADMINISTRATIVE = [...GUARDS.keys()].filter((code) => GUARDS.get(code)?.administrative);
const ADMINISTRATIVE_ON_PRINTERS = ADMINISTRATIVE.filter((code) => GUARDS.get(code)?.policy === "printer");

function needsProof(context: Context, terms: Terms | undefined): boolean {
  return terms !== undefined && terms.level !== "anonymous" && authTypeOf(context.server, terms) !== "None";
}

export function trustsNames(context: Context, terms: Terms | undefined): boolean {
  return terms !== undefined && !needsProof(context, terms) && asksForUser(terms, "None");
}

function unprovenIn(context: Context, policy: Policy, isDefault: boolean): AdministrativeLimit[] {
  const codes = (isDefault ? ADMINISTRATIVE : ADMINISTRATIVE_ON_PRINTERS).filter(
    (code) => !needsProof(context, limitIn(policy, code)),
  );
  if (codes.length === 0) return [];
  // Operations that were cut off or misspelt fall to <Limit All>, and have a finding of their own.
  const damaged = listsUnknownOperation(policy);
  const groups = groupBy(
    codes.filter((code) => !damaged || policy.limits.has(code)),
    (code) => limitIn(policy, code),
  );
  return [...groups]
    .filter(([terms]) => context.isSound(terms))
    .map(([terms, operations]) => ({
      policy,
      terms,
      operations,
      actions: () => postings(context, operations[0], isDefault ? undefined : policy.name),
    }));
}

function findUnproven(context: Context): AdministrativeLimit[] {
  const fallback = defaultPolicyOf(context.model);
  const limits = unprovenIn(context, fallback, true);
  for (const policy of context.model.policies.values())
    if (policy !== fallback) limits.push(...unprovenIn(context, policy, false));
  return limits;
}

/** The Limits in front of administration that do not ask for a password. */
export function unprovenLimits(context: Context): readonly AdministrativeLimit[] {
  return derive(context, findUnproven);
}

/** Network clients first, then this machine. */
export function* candidates(context: Context, actions: readonly Action[]): Iterable<[Action, readonly Client[]]> {
  if (listensOnNetwork(context.model))
    for (const action of actions) yield [action, networkClientsFor(context.server, action)];
  for (const action of actions) yield [action, [THIS_MACHINE, { address: null, local: true }]];
}

export function whoIs({ local, via, name, address }: Client): string {
  if (local) return "Any user of this machine";
  if (via?.length) return "Anybody on the local network";
  if (name) return "A host on the network";
  return address?.family === 6 ? "An IPv6 client" : "A network client";
}

/** A request with no credentials that gets all the way, directly or through a web form. */
export function passesUnasked(context: Context, actions: readonly Action[]): Witness | undefined {
  const { server } = context;
  const asksNobody = ({ terms }: Checkpoint): boolean =>
    !terms || terms.section.place === "policy-limit" || !asksForUser(terms, authTypeOf(server, terms));
  const direct = actions.filter((action) => checkpointsOf(server, action).every(asksNobody));
  const forms =
    actions[0] && hasWebInterface(server) && listensOnNetwork(context.model) ? formActions([server], actions[0]) : [];
  const sound = forms.filter((action) =>
    checkpointsOf(server, action).every((checkpoint) => context.isSound(checkpoint.terms) && asksNobody(checkpoint)),
  );
  for (const [action, clients] of candidates(context, [...direct, ...sound])) {
    // What Satisfy any lets through is that rule's finding.
    const witness = findWitness(
      context.server,
      action,
      clients,
      [ANONYMOUS],
      ({ decision, checks }) =>
        decision === "allow" && checks.every((check) => check.admitted && check.reason !== "address-suffices"),
    );
    if (witness) return witness;
  }
  return undefined;
}

/** Whether a network client with no password can replace the configuration or manage printers. */
export function isAdministrationOpen(context: Context): boolean {
  const attempts: Action[][] = [
    [{ method: "PUT", path: CONFIG_PATH }],
    ...unprovenLimits(context).map(({ actions }) => actions()),
  ];
  return attempts.some((actions) => passesUnasked(context, actions)?.probe.client.local === false);
}
