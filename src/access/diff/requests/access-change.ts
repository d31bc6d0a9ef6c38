import { shownLine } from "../../../config/model/document.js";
import type { AccessRules } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import type { Statement } from "../../../config/model/statements.js";
import { getOrInsert, memoize, type NonEmpty, unique } from "../../../util/collections.js";
import { listOf, truncate } from "../../../util/words.js";
import { checkAddress } from "../../decide/checks/address-check.js";
import { decide } from "../../decide/checks/decide.js";
import { type Decision, userLineOf, type Verdict } from "../../decide/checks/verdict.js";
import { hasWebInterface } from "../../decide/checks/web-form.js";
import { type AccessRequest, type AuthScheme, type Probe, toRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../matrix/classes/client-classes.js";
import { describeClasses } from "../../matrix/classes/client-text.js";
import { ANONYMOUS, type IdentityClass } from "../../matrix/classes/identity-classes.js";
import { matrixOfRequest } from "../../matrix/core/matrices.js";
import type { Pair } from "../pair.js";
import type { Difference, Direction } from "./comparison.js";

export interface AccessOutcome {
  decision: Decision;
  reachable: boolean;
  /** The lines of this file that settle the matter. */
  lines: number[];
  /** Where the change is in what an answer shows: the attributes that it leaves out, or "all". */
  hidden?: string[];
}

export interface AccessChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  /** The least that the user needs to show. */
  who: string;
  /** HTTP methods and IPP operations. POST stands for the operations too, as far as the Policy lets them through. */
  actions: string[];
  /** One path for each Location concerned. */
  paths: string[];
  example: AccessRequest;
  old: AccessOutcome;
  new: AccessOutcome;
  /** Set for a gain of this machine, which could do the same over another listener before. */
  harmless?: true;
  /** Set where one of `tasks` tells of it. */
  told?: true;
}

export function isWidening({ direction, harmless }: AccessChange): boolean {
  return direction === "gained" && !harmless;
}

/** The numbers of those lines that are in the file itself. */
export function ownLines({ model }: Server, statements: readonly (Statement | null | undefined)[]): number[] {
  const lines = statements.flatMap((one) =>
    one?.document === model.documents[0] ? [shownLine(one.document, one.node.line)] : [],
  );
  return unique(lines).sort((a, b) => a - b);
}

export interface Result {
  verdict: Verdict;
  reachable: boolean;
}

export function resultOf(server: Server, probe: Probe): Result {
  const reachable = listenerFor(server, probe.client, probe.tls, probe) !== undefined;
  return { verdict: decide(server, probe), reachable };
}

const PROOFS: Readonly<Record<AuthScheme, string>> = {
  none: "by name alone",
  basic: "with a password",
  digest: "with a Digest password",
  negotiate: "with Kerberos",
  bearer: "with a token",
};

/** Such as "the owner in @SYSTEM (lpadmin)". */
function describeUser({ identity, people }: IdentityClass): string {
  const groups = (identity.groups ?? []).map((group) =>
    people.groups.includes(group) ? `@${truncate(group)}` : `@SYSTEM (${truncate(group)})`,
  );
  const member = groups.length > 0 ? ` in ${listOf(groups)}` : "";
  if (people.names.length > 0)
    return listOf(people.names.map(truncate), "or", 4) + (people.owner ? " as the owner" : "") + member;
  if (people.owner) return `the owner${member}`;
  return member ? `a user${member}` : "any user";
}

function whoOf({ who, probe, destination }: Difference): string {
  const person =
    who === ANONYMOUS ? "with no password" : `${describeUser(who)} ${PROOFS[who.identity.auth ?? "basic"]}`;
  return [person, probe.tls && "over TLS", destination.label].filter(Boolean).join(", ");
}

const knownMemberLines = (): Map<ClientClass, Map<AccessRules, Statement[]>> => new Map();

/** The lines that decide on each member of a class. It may have thousands, and many requests meet the same terms. */
function addressLines(server: Server, rules: AccessRules, clients: ClientClass): Statement[] {
  const byTerms = getOrInsert(memoize(server, knownMemberLines), clients, () => new Map<AccessRules, Statement[]>());
  return getOrInsert(byTerms, rules, () =>
    clients.members.flatMap((client) => {
      const { hostTerm } = checkAddress(server, rules, client, () => false);
      const entry = client.local ? undefined : (hostTerm?.entry ?? rules.setBy.order);
      return entry?.statement ?? rules.section.open ?? [];
    }),
  );
}

/** The lines of the stage at which the refusing file refuses. */
function responsibleLines(servers: Pair<Server>, side: 0 | 1, difference: Difference): (Statement | null)[] {
  const { probe, clients, direction } = difference;
  const server = servers[side];
  const { verdict, reachable } = resultOf(servers[direction === "gained" ? 0 : 1], probe);
  if (verdict.special === "no-web-interface" || (probe.action.form && !hasWebInterface(server)))
    return [entriesFor(server.model, "WebInterface").at(-1)?.statement ?? null];
  const lines: (Statement | null)[] = [];
  const stage = Math.max(0, verdict.checks.length - 1);
  const check = decide(server, probe).checks[stage];
  if (verdict.decision !== "allow" && check?.rules) {
    if (check.decision === "unknown") lines.push(check.rules.section.open);
    else if (verdict.checks[stage]?.admitted === false) lines.push(...addressLines(server, check.rules, clients));
    else lines.push(userLineOf(check)?.statement ?? check.rules.section.open);
  } else if (verdict.decision !== "allow" && check?.stage === "policy")
    lines.push(policyFor(server, (check.request ?? probe).action).sections[0]?.open ?? null);
  if (reachable) return lines;
  const listener = listenerFor(server, probe.client, probe.tls, probe);
  const listeners = listener ? [listener] : server.model.listeners;
  return [...lines, ...listeners.map(({ entry }) => entry.statement)];
}

function clientLabels(group: NonEmpty<Difference>, all: readonly ClientClass[]): string[] {
  const { local } = group[0].probe.client;
  const classes = group.map(({ clients }) => clients);
  return describeClasses(
    classes,
    all.filter(({ client }) => client.local === local),
  );
}

/** A program that was kept to the socket by its file's mode gains by a port, so only a new socket is harmless. */
function isHarmless(before: Server, { direction, probe, who }: Difference): boolean {
  if (direction !== "gained" || probe.client.address) return false;
  const table = matrixOfRequest(before, probe.action);
  return LOCAL_CLIENTS.some((client) => table.rowFor(client).passOf(who));
}

/** Sums up differences that have one direction, one kind of user and one action. */
export function describeChange(
  servers: Pair<Server>,
  group: NonEmpty<Difference>,
  all: readonly ClientClass[],
  actions: string[],
): AccessChange {
  const [first] = group;
  const { direction, probe } = first;
  const outcome = (side: 0 | 1): AccessOutcome => {
    const { verdict, reachable } = resultOf(servers[side], probe);
    const statements = group.flatMap((difference) => responsibleLines(servers, side, difference));
    return { decision: verdict.decision, reachable, lines: ownLines(servers[side], statements) };
  };
  return {
    direction,
    from: clientLabels(group, all),
    who: whoOf(first),
    actions,
    paths: [probe.action.form ?? probe.action.path],
    example: toRequest(probe),
    old: outcome(0),
    new: outcome(1),
    ...(group.every((one) => isHarmless(servers[0], one)) ? { harmless: true } : {}),
  };
}
