// Words the checks that cupsd makes on one request: which block applies, then the address, then the user.

import {
  type BlockCheck,
  type CheckReason,
  responsibleEntryOf,
  type UnknownFact,
  type Verdict,
} from "../../access/decide/checks/verdict.js";
import type { Client, ParsedRequest } from "../../access/decide/request/request.js";
import { looksPointToPoint } from "../../access/decide/server/interfaces.js";
import { authTypeOf, policyFor, type Server } from "../../access/decide/server/server.js";
import { ANY_OPERATION, CONFIG_PATH, operationName } from "../../config/catalog/operations/operations.js";
import { type AccessRules, describeSection, type Entry, type Section } from "../../config/model/model.js";
import { readablePolicyName } from "../../config/model/policy-names.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import { anyFamilyEndingIn, familyOf, isInNetwork } from "../../config/values/address.js";
import { quote, truncate } from "../../util/escape.js";
import { describeRequiredUsers, type Step, stepAt } from "../suggest/step.js";
import type { TraceStep } from "./explanation.js";

export function unknownStep(unknown: UnknownFact): TraceStep {
  return { line: null, caveat: { kind: "depends-on-unknown", unknown } };
}

/** Explains a refusal under Allow @LOCAL: cupsdNetIFUpdate does not count a point-to-point link as local. */
function pointToPointSteps(
  server: Server,
  { client }: ParsedRequest,
  { admitted, hostRule }: BlockCheck,
  { allow }: AccessRules,
): Step[] {
  const { address, via } = client;
  if (admitted || hostRule || !address) return [];
  const link =
    server.interfaces?.find(({ isLocal, network }) => !isLocal && isInNetwork(address, network))?.name ??
    via?.find(looksPointToPoint);
  const local = link !== undefined && allow.find(({ pattern }) => pattern.type === "local");
  if (!local) return [];
  const message = `@LOCAL leaves out ${truncate(link)}, since it is a point-to-point link, as most VPNs are. Allow its network by address.`;
  return [stepAt(server, local.entry, message)];
}

function blockStep(server: Server, { action }: ParsedRequest, { stage, rules }: BlockCheck): Step {
  if (stage === "location") {
    if (!rules) return { line: null, message: "No Location covers the path, so only this machine is allowed." };
    const { section } = rules;
    const block =
      section.place === "location"
        ? describeSection(section)
        : `${describeSection(section)} in ${describeSection(section.parent as Section)}`;
    return stepAt(server, section.open, `${block} is the longest match for ${action.method} ${truncate(action.path)}.`);
  }
  const policy = policyFor(server, action);
  const code = action.operation ?? ANY_OPERATION;
  const name = operationName(code);
  const owner = policy.builtIn ? "The built-in policy" : `Policy ${quote(readablePolicyName(policy))}`;
  if (!rules) {
    const effect = server.traits.unlistedOperationIsAllowed ? "allows it" : "refuses it";
    const message = `${owner} has no Limit for ${name} and no <Limit All>, and this release then ${effect}.`;
    return stepAt(server, policy.sections[0]?.open, message);
  }
  const { open } = rules.section;
  const template = policy.implicitLimits.get(code);
  if (template)
    return stepAt(
      server,
      open,
      `${owner} does not list ${name}, so cupsd uses the Limit of ${operationName(template)}.`,
    );
  const how = policy.limits.has(code) ? `has a Limit for ${name}` : `leaves ${name} to <Limit All>`;
  return stepAt(server, open, `${owner} ${how}.`);
}

/** Under @LOCAL and @IF, cupsd compares the last 32 bits of an IPv6 client with the server's IPv4 networks. */
function endsInIpv4Network({ interfaces = [] }: Server, { address }: Client): boolean {
  if (address?.family !== 6) return false;
  return interfaces.some(
    ({ network }) => familyOf(network) === 4 && (address.bits & anyFamilyEndingIn(network).mask) === network.address,
  );
}

function addressStep(
  server: Server,
  { client }: ParsedRequest,
  { admitted, hostRule }: BlockCheck,
  rules: AccessRules,
): Step {
  if (client.local) return { line: null, message: "Allow and Deny never block this machine." };
  if (hostRule) {
    const byInterface = hostRule.pattern.type === "local" || hostRule.pattern.type === "interface";
    const how = byInterface && endsInIpv4Network(server, client) ? " by the last 32 bits of its address" : "";
    const rule = `${admitted ? "Allow" : "Deny"} ${truncate(hostRule.pattern.word.text)}`;
    const message = `${rule} matches the client${how}, and wins under Order ${rules.order}.`;
    return stepAt(server, hostRule.entry, message);
  }
  const order = `${rules.setBy.order ? "Order" : "the default Order"} ${rules.order}`;
  return stepAt(
    server,
    rules.setBy.order,
    admitted ? `No Deny matches, so ${order} allows the client.` : `No Allow matches, so ${order} denies the client.`,
  );
}

function describeUserCheck(
  server: Server,
  { identity }: ParsedRequest,
  check: BlockCheck,
  rules: AccessRules,
  credentialsRefused: boolean,
): string | undefined {
  const user = truncate(identity.user ?? "");
  const isUnproved = identity.auth === "none" || credentialsRefused;
  const unproved = isUnproved ? " There is no AuthType, so cupsd trusts the name without a password." : "";
  const lacking = credentialsRefused
    ? "the Location does not accept this kind of credentials"
    : "the request is not authenticated";
  const messages: Partial<Record<CheckReason, string>> = {
    encryption: "Encryption is required, and the connection is not encrypted.",
    open: check.admitted ? "No user is required." : "Satisfy any with no Require still allows everybody.",
    "address-suffices": "Under Satisfy any, the address is enough.",
    "no-credentials": `The block requires ${describeRequiredUsers(rules)}, and ${lacking}.`,
    "other-credentials": `The block wants ${authTypeOf(server, rules)} credentials, and the request has another kind.`,
    "any-user": `Any signed-in user is allowed, including ${user}.`,
    root: "In this release root passes every Require.",
    named: `${user} passes as ${truncate(check.nameRule?.name ?? "")}.${unproved}`,
    "not-named": `The block requires ${describeRequiredUsers(rules)}, which ${user} is not.`,
  };
  return messages[check.reason];
}

function checkSteps(server: Server, request: ParsedRequest, check: BlockCheck, credentialsRefused = false): Step[] {
  const parsedRequest = check.request ?? request;
  const { rules } = check;
  const steps = [blockStep(server, parsedRequest, check)];
  if (!rules || check.decision === "unknown") return steps;
  const user = describeUserCheck(server, parsedRequest, check, rules, credentialsRefused);
  return [
    ...steps,
    addressStep(server, parsedRequest, check, rules),
    ...(user ? [stepAt(server, responsibleEntryOf(check), user)] : []),
    ...pointToPointSteps(server, parsedRequest, check, rules),
  ];
}

/** Words a decision that cupsd makes outside the Location and the Policy. */
function specialStep(
  server: Server,
  { host, client, action }: ParsedRequest,
  special: NonNullable<Verdict["specialCase"]>,
): Step {
  const setting = (name: string): Entry | undefined => entriesFor(server.model, name).at(-1);
  const plain = (message: string): Step => ({ line: null, message });
  switch (special) {
    case "bad-host":
      if (client.local)
        return plain("On loopback the Host header must be localhost, 127.0.0.1 or [::1], whatever ServerAlias says.");
      return stepAt(
        server,
        setting("ServerAlias") ?? setting("ServerName"),
        `The Host ${quote(host ?? "")} is not an address, a .local name, the server's name or a ServerAlias.`,
      );
    case "bad-uri":
      return plain(
        'cupsd answers 405 to a path with a broken "%" escape, or one that starts with // and another host.',
      );
    case "no-web-interface":
      return stepAt(server, setting("WebInterface"), "WebInterface is off, so there is no form.");
    case "no-way-back":
      return plain("No listener is open to this machine, so the page's program cannot call cupsd.");
    case "read-from-disk":
      return plain("The page's program shows cupsd.conf from the disk, whatever <Location /admin/conf> says.");
    case "bad-path":
      return plain('cupsd refuses a path that holds "..", "<" or a quote.');
    case "options":
      return plain("OPTIONS skips access control, but gets a 401 where the Location has an AuthType.");
    case "put-elsewhere":
      return plain(`cupsd accepts PUT only for ${CONFIG_PATH}.`);
    case "unsupported":
      return plain(
        `cupsd does not support ${operationName(action.operation ?? 0)}, and says so without asking the policy.`,
      );
    case "local-only":
      return plain("cupsd accepts this operation only from its own machine.");
    case "upgrade":
      return stepAt(
        server,
        setting("DefaultEncryption"),
        `DefaultEncryption is Required${setting("DefaultEncryption") ? "" : " by default"}, so cupsd asks for TLS before it asks for a password.`,
      );
  }
}

const FORM_SENDS_REQUEST: Step = {
  line: null,
  message: "The page's program then sends the request from the server itself.",
};

export function stepsOf(server: Server, parsedRequest: ParsedRequest, verdict: Verdict): TraceStep[] {
  const steps: TraceStep[] = [];
  for (const [index, check] of verdict.checks.entries()) {
    // With a web form, the first check is of the browser's request, and the others are of the form's own.
    if (check.request && index === 1) steps.push(FORM_SENDS_REQUEST);
    steps.push(...checkSteps(server, parsedRequest, check, verdict.credentialsRefused));
  }
  if (verdict.specialCase) steps.push(specialStep(server, parsedRequest, verdict.specialCase));
  return [...steps, ...verdict.unknowns.map(unknownStep)];
}
