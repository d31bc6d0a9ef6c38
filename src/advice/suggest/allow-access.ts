// What takes one obstacle out of the way of a client that is meant to get in.

import { mayAdmit } from "../../access/decide/checks/address-check.js";
import { hostWithoutPort } from "../../access/decide/checks/host-check.js";
import { nameIndex } from "../../access/decide/checks/name-check.js";
import { type Check, userLineOf } from "../../access/decide/checks/verdict.js";
import type { Probe } from "../../access/decide/request/request.js";
import { indexOfHosts } from "../../access/decide/server/host-index.js";
import { addressesFacing, listenerFor } from "../../access/decide/server/listeners.js";
import { authTypeOf, type Server } from "../../access/decide/server/server.js";
import { type ClientClass, listsOf, splitClients } from "../../access/matrix/classes/client-classes.js";
import { isMeantToConnect } from "../../access/matrix/expect/unmet.js";
import { DEFAULT_SYSTEM_GROUPS } from "../../config/catalog/directives/files.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import type { AccessRules, ListenerSocket } from "../../config/model/model.js";
import { networkContains } from "../../config/values/address.js";
import { describeHost, type HostMeaning, hostKey } from "../../config/values/host-pattern.js";
import { quoteName } from "../../config/values/require.js";
import type { Edit } from "../../edit/checked-edit.js";
import { truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { queueFix } from "./allow-queue.js";
import { BASIC_BY_DEFAULT, OWNERS } from "./ask-for-password.js";
import { ADMIN_PATHS, type BlockToEdit, copyingEdit, editIn, lastBlocksOf, limitToEdit } from "./block.js";
import type { Candidate } from "./candidate.js";
import { clientsOfGoal, type Obstacle, taskOfGoal } from "./goal.js";
import { hasUselessPassword, isHeard, lastCheckOf } from "./obstacle.js";
import { describeRequired, type Remedy, stepAt } from "./step.js";

const [CREATE_JOB, SEND_DOCUMENT, GET_ATTRIBUTES] = ["Create-Job", "Send-Document", "Get-Printer-Attributes"].map(
  codeOf,
);

function advise(message: string, request: Candidate["request"]): Candidate {
  return { edits: [], advice: { line: null, message }, request };
}

function listenerFix(server: Server, probe: Probe): Candidate {
  const { client, to, port = 631 } = probe;
  const add = (name: string, value: string): Candidate => ({ edits: [{ action: "add", name, value }] });
  if (listenerFor(server, client, true, probe))
    return advise("Connect with TLS: only an SSL listener accepts this client.", { tls: true });
  if (!client.address) return add("Listen", "/run/cups/cups.sock");
  const { family } = client.address;
  const isLost = (socket: ListenerSocket): boolean =>
    socket.scope === "everywhere" && socket.port === port && socket.family === family;
  // Adding it again removes the narrower listener that holds its port.
  const lost = [...server.binding.failed.keys()].find(isLost)?.entry;
  if (lost) return add(lost.definition.name, lost.statement.value ?? "");
  if (client.local) return add("Listen", `${family === 4 ? "127.0.0.1" : "[::1]"}:${port}`);
  const [own] = to === undefined ? (addressesFacing(server, client) ?? []) : [to];
  return own ? add("Listen", `${own.includes(":") ? `[${own}]` : own}:${port}`) : add("Port", `${port}`);
}

function hostFix({ client, host = "" }: Probe): Candidate {
  if (client.local) return advise("Make the client, or the proxy in front, send Host: localhost.", { host: undefined });
  return { edits: [{ action: "add", name: "ServerAlias", value: hostWithoutPort(host) }] };
}

/** Administration that falls under a Location keeps its terms in one of its own, before that is opened. */
function sparingAdministration(server: Server, { scope, rules }: BlockToEdit): Edit[] {
  const { location } = scope;
  if (location === undefined) return [];
  const covered = ADMIN_PATHS.filter(
    (path) =>
      path.length > location.length &&
      path.startsWith(location) &&
      server.locations.forRequest(`${path}/`, "GET") === rules,
  );
  const outermost = covered.includes("/admin") ? ["/admin"] : covered;
  return outermost.map((path) => copyingEdit({ scope: { location: path }, rules }));
}

/** Whether a block refuses some of a host's clients, and an Allow for the host would change that. */
function isLeftOut(server: Server, { rules }: BlockToEdit, host: HostMeaning): boolean {
  const own = indexOfHosts(server, [host]);
  const isRefused = ({ client }: ClientClass): boolean =>
    isMeantToConnect(server, own, client) && !mayAdmit(server, rules, client);
  return splitClients([own, ...listsOf([{ server, rules }])]).some(isRefused);
}

function allowEdits(server: Server, block: BlockToEdit, obstacle: Obstacle): Edit[] {
  const { goal, probe } = obstacle;
  const { hostRule: hostTerm } = lastCheckOf(obstacle) ?? {};
  const hosts = goal.hosts.filter((host) => clientsOfGoal(server, { hosts: [host] })(probe.client));
  if (!hostTerm || block.rules?.order !== "allow,deny") {
    const [first = goal.hosts[0]] = hosts;
    const others = goal.hosts.filter((host) => host !== first && isLeftOut(server, block, host));
    const values = first ? [first, ...others].map(describeHost) : ["localhost"];
    return values.map((value) => editIn(block, "add", "Allow", value));
  }
  // Under this Order a Deny wins over every Allow. One that is about other clients too is the owner's to change.
  const { pattern } = hostTerm;
  const isWithinGoal = (one: HostMeaning): boolean =>
    hostKey(one) === hostKey(pattern) ||
    one.type === "all" ||
    (one.type === "network" && pattern.type === "network" && networkContains(one.network, pattern.network));
  return pattern.type === "all" || goal.hosts.some(isWithinGoal)
    ? [editIn(block, "unset", "Deny", pattern.word.text)]
    : [];
}

/** lp has to meet at Create-Job what it cannot meet once the document is sent. */
function earlierChallengeEdits(server: Server, { probe }: Obstacle, { reason }: Check, rules: AccessRules): Edit[] {
  const block = limitToEdit(server, { ...probe.action, operation: CREATE_JOB });
  return [
    reason === "encryption"
      ? editIn(block, "set", "Encryption", "Required")
      : editIn(block, "set", "AuthType", rules.authType),
  ];
}

/** Create-Job says who may print, so lp's other requests need name nobody. */
function helperRequestEdits(block: BlockToEdit, operation: number | undefined): Edit[] | undefined {
  if (operation === SEND_DOCUMENT) return [editIn(block, "set", "Require", OWNERS)];
  return operation === GET_ATTRIBUTES ? [editIn(block, "set", "Require", "valid-user")] : undefined;
}

/** Joining the administrators' group is the usual cure, and is named before the change to the file. */
function joiningAdvice(server: Server, rules: AccessRules, user: string): Remedy | undefined {
  const { system } = nameIndex(server, rules);
  const known = server.givenSystemGroups;
  const groups = known ?? DEFAULT_SYSTEM_GROUPS;
  const group = groups.find((name) => !["root", "sys"].includes(name)) ?? groups[0] ?? "";
  const which = known ? "which is a SystemGroup" : "if that is the SystemGroup in cups-files.conf";
  const message = `Add ${truncate(user)} to the group ${truncate(group)}, ${which}.`;
  return system && { ...stepAt(server, system.entry, message), command: ["usermod", "-aG", group, user] };
}

function userFix(server: Server, block: BlockToEdit, obstacle: Obstacle, check: Check, rules: AccessRules): Candidate {
  const { goal, probe } = obstacle;
  const spare = sparingAdministration(server, block);
  const isPrinting = taskOfGoal(goal) === "print" && check.stage === "policy";
  const forHelper =
    isPrinting && check.reason === "not-named" ? helperRequestEdits(block, probe.action.operation) : undefined;
  if (forHelper) return { edits: forHelper };
  if (obstacle.member !== undefined) {
    const { member } = obstacle;
    const words =
      rules.level === "group"
        ? `group ${quoteName(member.replace(/^@(?!SYSTEM$)/i, ""))}`
        : `user ${quoteName(member)}`;
    return { edits: [...spare, editIn(block, "add", "Require", words)] };
  }
  if (!goal.request) {
    const isForAdministrators = rules.names.every(({ name }) => ["@system", "@owner"].includes(asciiLower(name)));
    return { edits: isForAdministrators ? [...spare, editIn(block, "set", "Require", "valid-user")] : [] };
  }
  const { takenFor: user } = check;
  if (user === undefined || rules.level === "group") {
    const type = authTypeOf(server, rules);
    const signIn = `Sign in as ${describeRequired(rules)}${type === "None" ? "" : `, with ${type} credentials`}, which needs no change.`;
    const message = user === undefined ? signIn : `Make ${truncate(user)} ${describeRequired(rules)}.`;
    return { edits: [], advice: stepAt(server, userLineOf(check), message), request: { identity: undefined } };
  }
  const advice = user === probe.identity.user ? joiningAdvice(server, rules, user) : undefined;
  return { edits: [...spare, editIn(block, "add", "Require", `user ${quoteName(user)}`)], advice };
}

export function letIn(server: Server, obstacle: Obstacle): Candidate {
  const { probe, verdict, stuck } = obstacle;
  const check = lastCheckOf(obstacle);
  if (!isHeard(server, obstacle)) return listenerFix(server, probe);
  if (verdict.special === "bad-host") return hostFix(probe);
  if (verdict.special === "no-web-interface") return { edits: [{ action: "set", name: "WebInterface", value: "Yes" }] };
  if (verdict.queueRefusal) return queueFix(server, probe, verdict.queueRefusal);
  // cupsd refuses the request as such, and no change to the file helps.
  if (!check || check.decision === "allow") return { edits: [] };
  const [block] = lastBlocksOf(server, obstacle);
  const { rules, reason } = check;
  if (!rules || (!check.admitted && reason !== "not-named"))
    return { edits: [...sparingAdministration(server, block), ...allowEdits(server, block, obstacle)] };
  if (stuck === "document-sent" && (reason === "encryption" || reason === "no-credentials"))
    return { edits: earlierChallengeEdits(server, obstacle, check, rules) };
  if (reason === "encryption" || verdict.special === "upgrade")
    return advise("Connect with TLS (ipps: or https:), which needs no change to the file.", { tls: true });
  if (hasUselessPassword(server, obstacle, probe.identity)) return { edits: [BASIC_BY_DEFAULT] };
  return userFix(server, block, obstacle, check, rules);
}
