import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import {
  PRIVATE_KINDS,
  PRIVATE_OPERATIONS,
  type Privacy,
  type PrivateKind,
  privacyEntries,
  privacyOf,
} from "../../../config/model/settings/privacy.js";
import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import { type Action, type Identity, type Probe, toRequest } from "../../decide/request/request.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { unusedName } from "../../matrix/classes/client-classes.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import { requestsFor, routesFor } from "../../matrix/core/all-requests.js";
import { type Find, firstCell, probeOf } from "../../matrix/core/cells.js";
import { mapPair, mapSides, type Pair } from "../pair.js";
import { type AccessChange, type AccessOutcome, ownLines, resultOf } from "./access-change.js";

interface Reader {
  label: string;
  identity: Required<Pick<Identity, "user" | "groups" | "owner">>;
}

/** One of each kind of user that the lists tell apart, a stranger first. */
function readersIn(servers: Pair<Server>, privacies: Pair<Privacy>): Reader[] {
  const names = unique(privacies.flatMap(({ readers }) => readers)).filter((name) => name !== "@OWNER");
  const stranger = unusedName("someone", names.map(asciiLower));
  const owner = unusedName("another", names.map(asciiLower));
  const groups = names.flatMap((name) => {
    if (name === "@SYSTEM") return servers.flatMap(({ systemGroups }) => systemGroups ?? []);
    return name.startsWith("@") ? [name.slice(1)] : [];
  });
  return [
    { label: "anyone", identity: { user: stranger, groups: [], owner } },
    { label: "the owner", identity: { user: owner, groups: [], owner } },
    ...unique(groups).map((group) => ({
      label: `a user in @${truncate(group)}`,
      identity: { user: stranger, groups: [group], owner },
    })),
    ...names
      .filter((name) => !name.startsWith("@"))
      .map((user) => ({ label: truncate(user), identity: { user, groups: [], owner } })),
  ];
}

function hiddenFrom(
  { systemGroups }: Server,
  { hidden, readers }: Privacy,
  { identity: { user, groups, owner } }: Reader,
): string[] {
  const isReader = (name: string): boolean => {
    if (name === "@OWNER") return user === owner;
    if (name === "@SYSTEM") return groups.some((group) => systemGroups?.includes(group));
    return name.startsWith("@") ? groups.includes(name.slice(1)) : asciiLower(name) === asciiLower(user);
  };
  return readers.some(isReader) ? [] : hidden;
}

/** What `tighter` hides and `looser` shows. */
function uncovered(tighter: readonly string[], looser: readonly string[]): string[] {
  return looser.includes("all") ? [] : tighter.filter((name) => !looser.includes(name));
}

const MAY_PASS: Find = (row) => {
  const who = row.users().find((one) => ["allow", "unknown"].includes(row.answerTo(one, true).decision));
  return who && (row.passOf(who) ?? { who, needsTls: true, answer: row.answerTo(who, true) });
};

/** A request that the server answers with such values. */
function someListing(server: Server, kind: PrivateKind, policy: string | undefined): Probe | undefined {
  const requests = requestsFor(PRIVATE_OPERATIONS[kind], [{ policy }]);
  const actions = requests.flatMap((request) => [...routesFor(server, request)]);
  const cell = firstCell(server, actions, MAY_PASS);
  return cell && probeOf(cell);
}

function changesUnder(servers: Pair<Server>, kind: PrivateKind, name: string | undefined): AccessChange[] {
  const action: Action = { method: "POST", path: "/", operation: PRIVATE_OPERATIONS[kind][0], policy: name };
  const policies = mapPair(servers, (server) => policyFor(server, action));
  if (name !== undefined && policies.every((policy, side) => policy === defaultPolicyOf(servers[side ? 1 : 0].model)))
    return [];
  const privacies = mapSides((side) => privacyOf(policies[side], kind, servers[side].traits));
  const readers = readersIn(servers, privacies);
  return (["gained", "lost"] as const).flatMap((direction): AccessChange[] => {
    const [tighter, looser] = direction === "gained" ? ([0, 1] as const) : ([1, 0] as const);
    const hidden = (reader: Reader): Pair<string[]> =>
      mapSides((side) => hiddenFrom(servers[side], privacies[side], reader));
    const shown = (reader: Reader): string[] => uncovered(hidden(reader)[tighter], hidden(reader)[looser]);
    const concerned = readers.filter((reader) => shown(reader).length > 0);
    const [first] = concerned;
    const listing = first && someListing(servers[looser], kind, name);
    if (!first || !listing) return [];
    const probe =
      first === readers[0]
        ? listing
        : { ...listing, identity: { auth: listing.identity.auth ?? "none", ...first.identity } };
    const [old, next] = mapSides((side): AccessOutcome => {
      const { verdict, reachable } = resultOf(servers[side], probe);
      const entries = ["Values", "Access"].flatMap((part) => privacyEntries(policies[side], `${kind}Private${part}`));
      const statements = entries.map(({ statement }) => statement);
      const lines = ownLines(servers[side], statements);
      return { decision: verdict.decision, reachable, lines, hidden: hidden(first)[side] };
    });
    const labels = concerned.map(({ label }) => label);
    const who = first === readers[0] ? "as anyone" : `as ${joinList(labels, "or", 3)}`;
    const what = shown(first).includes("all") ? "the other attributes" : joinList(shown(first).map(truncate), "and", 4);
    const actions = [`seeing ${what} of ${asciiLower(kind)}s`];
    const from = clientLabels([{ kind: "reaching", check: kind === "Job" ? "job-privacy" : "subscription-privacy" }]);
    return [{ direction, from, who, actions, paths: [], example: toRequest(probe), old, new: next }];
  });
}

/** Changes in what a listing of jobs or subscriptions shows, and to whom. */
export function privacyChanges(servers: Pair<Server>): AccessChange[] {
  const named = unique(servers.flatMap(({ model }) => [...model.policies.keys()]));
  return [undefined, ...named].flatMap((policy) =>
    PRIVATE_KINDS.flatMap((kind) => changesUnder(servers, kind, policy)),
  );
}
