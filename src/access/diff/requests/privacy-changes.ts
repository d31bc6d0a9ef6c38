// Compares what listings of jobs and subscriptions show. In a Policy, JobPrivateValues names the attributes to hide,
// and JobPrivateAccess the users who see them anyway. Subscriptions have the same two directives.

import type { Policy } from "../../../config/model/model.js";
import { readablePolicyName } from "../../../config/model/policy-names.js";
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
import {
  type Identity,
  type ParsedRequest,
  type RequestAction,
  toAccessRequest,
} from "../../decide/request/request.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { unusedName } from "../../matrix/classes/client-classes.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import { requestsFor, routesFor } from "../../matrix/core/all-requests.js";
import { firstCell, type OutcomeSelector, probeOf } from "../../matrix/core/cells.js";
import { allowingSide, type Direction, refusingSide } from "../direction.js";
import { mapPair, mapSides, NEW, OLD, type Pair, type PairSide } from "../pair.js";
import { type AccessChange, type AccessOutcome, outcomeOf } from "./access-change.js";

/** A kind of user who looks at a listing. */
interface Viewer {
  label: string;
  identity: Required<Pick<Identity, "user" | "groups" | "owner">>;
}

/** The privacy of either jobs or subscriptions under one Policy, on both servers. */
interface PrivacyComparison {
  servers: Pair<Server>;
  kind: PrivateKind;
  /** Undefined for the default Policy. */
  policyName: string | undefined;
  policies: Pair<Policy>;
  privacies: Pair<Privacy>;
}

/** One viewer of each kind that either file distinguishes. The first is a user whom no list names. */
function viewersOf({ servers, privacies }: PrivacyComparison): Viewer[] {
  const listed = unique(privacies.flatMap(({ readers }) => readers)).filter((name) => name !== "@OWNER");
  const unlistedUser = unusedName("someone", listed.map(asciiLower));
  const owner = unusedName("another", listed.map(asciiLower));
  const users = listed.filter((name) => !name.startsWith("@"));
  const groups = listed.flatMap((name) => {
    if (name === "@SYSTEM") return servers.flatMap(({ systemGroups }) => systemGroups ?? []);
    return name.startsWith("@") ? [name.slice(1)] : [];
  });
  return [
    { label: "anyone", identity: { user: unlistedUser, groups: [], owner } },
    { label: "the owner", identity: { user: owner, groups: [], owner } },
    ...unique(groups).map((group) => ({
      label: `a user in @${truncate(group)}`,
      identity: { user: unlistedUser, groups: [group], owner },
    })),
    ...users.map((user) => ({ label: truncate(user), identity: { user, groups: [], owner } })),
  ];
}

function hiddenAttributes({ servers, privacies }: PrivacyComparison, side: PairSide, viewer: Viewer): string[] {
  const { user, groups, owner } = viewer.identity;
  const matchesViewer = (name: string): boolean => {
    if (name === "@OWNER") return user === owner;
    if (name === "@SYSTEM") return groups.some((group) => servers[side].systemGroups?.includes(group));
    return name.startsWith("@") ? groups.includes(name.slice(1)) : asciiLower(name) === asciiLower(user);
  };
  const privacy = privacies[side];
  return privacy.readers.some(matchesViewer) ? [] : privacy.hidden;
}

/** The attributes that a viewer has gained, or lost, sight of. */
function changedAttributes(comparison: PrivacyComparison, direction: Direction, viewer: Viewer): string[] {
  const hiddenByStricter = hiddenAttributes(comparison, refusingSide(direction), viewer);
  const hiddenByLooser = hiddenAttributes(comparison, allowingSide(direction), viewer);
  if (hiddenByLooser.includes("all")) return [];
  return hiddenByStricter.filter((name) => !hiddenByLooser.includes(name));
}

/** Finds a user whom a row allows, or may allow depending on an unknown fact. */
const findPossibleUser: OutcomeSelector = (row) => {
  const who = row.identityClasses().find((user) => ["allow", "unknown"].includes(row.resultFor(user, true).decision));
  if (!who) return undefined;
  return row.allowedOutcomeFor(who) ?? { identityClass: who, needsTls: true, result: row.resultFor(who, true) };
};

/** A request for a listing that the server answers. If there is none, its privacy settings have no effect. */
function findListingRequest(server: Server, { kind, policyName }: PrivacyComparison): ParsedRequest | undefined {
  const requests = requestsFor(PRIVATE_OPERATIONS[kind], [{ policy: policyName }]);
  const actions = requests.flatMap((request) => [...routesFor(server, request)]);
  const cell = firstCell(server, actions, findPossibleUser);
  return cell && probeOf(cell);
}

function privacyOutcome(
  comparison: PrivacyComparison,
  side: PairSide,
  parsedRequest: ParsedRequest,
  viewer: Viewer,
): AccessOutcome {
  const { servers, policies, kind } = comparison;
  const directives = [`${kind}PrivateValues`, `${kind}PrivateAccess`];
  const entries = directives.flatMap((name) => privacyEntries(policies[side], name));
  const statements = entries.map(({ statement }) => statement);
  return { ...outcomeOf(servers[side], parsedRequest, statements), hidden: hiddenAttributes(comparison, side, viewer) };
}

function privacyChange(comparison: PrivacyComparison, direction: Direction): AccessChange | undefined {
  const { servers, kind } = comparison;
  const viewers = viewersOf(comparison);
  const affected = viewers.filter((viewer) => changedAttributes(comparison, direction, viewer).length > 0);
  const [viewer] = affected;
  if (!viewer) return undefined;
  const listing = findListingRequest(servers[allowingSide(direction)], comparison);
  if (!listing) return undefined;

  const affectsAnyone = viewer === viewers[0];
  const identity = affectsAnyone ? listing.identity : { auth: listing.identity.auth ?? "none", ...viewer.identity };
  const parsedRequest = { ...listing, identity };
  const labels = affected.map(({ label }) => label);
  const attributes = changedAttributes(comparison, direction, viewer);
  const what = attributes.includes("all") ? "the other attributes" : joinList(attributes.map(truncate), "and", 4);
  return {
    direction,
    from: clientLabels([{ kind: "reaching", check: kind === "Job" ? "job-privacy" : "subscription-privacy" }]),
    who: affectsAnyone ? "as anyone" : `as ${joinList(labels, "or", 3)}`,
    actions: [`seeing ${what} of ${asciiLower(kind)}s`],
    paths: [],
    example: toAccessRequest(parsedRequest),
    old: privacyOutcome(comparison, OLD, parsedRequest, viewer),
    new: privacyOutcome(comparison, NEW, parsedRequest, viewer),
  };
}

function changesUnderPolicy(servers: Pair<Server>, kind: PrivateKind, policyName: string | undefined): AccessChange[] {
  const action: RequestAction = {
    method: "POST",
    path: "/",
    operation: PRIVATE_OPERATIONS[kind][0],
    policy: policyName,
  };
  const policies = mapPair(servers, (server) => policyFor(server, action));
  const isDefaultOn = (side: PairSide): boolean => policies[side] === defaultPolicyOf(servers[side].model);
  // The default Policy is compared without a name, and must not be reported again under its name.
  if (policyName !== undefined && isDefaultOn(OLD) && isDefaultOn(NEW)) return [];
  const privacies = mapSides((side) => privacyOf(policies[side], kind, servers[side].traits));
  const comparison = { servers, kind, policyName, policies, privacies };
  const changes = [privacyChange(comparison, "gained"), privacyChange(comparison, "lost")];
  return changes.filter((change) => change !== undefined);
}

export function privacyChanges(servers: Pair<Server>): AccessChange[] {
  const policies = servers.flatMap(({ model }) => [...model.policies.values()]);
  const policyNames = unique(policies.map(readablePolicyName).map(asciiLower));
  return [undefined, ...policyNames].flatMap((name) =>
    PRIVATE_KINDS.flatMap((kind) => changesUnderPolicy(servers, kind, name)),
  );
}
