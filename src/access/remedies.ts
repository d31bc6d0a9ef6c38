import { USUAL_SYSTEM_GROUPS } from "../catalog/directives/files.js";
import { operationName } from "../catalog/operations.js";
import type { Section, Terms } from "../model/model.js";
import { lineText } from "../model/statements.js";
import { clip } from "../text/words.js";
import { formatNetwork, networkOf } from "../values/address.js";
import { quoteName } from "../values/require.js";
import { decide } from "./decide.js";
import { hostWithoutPort } from "./host-header.js";
import { listenerFor } from "./listeners.js";
import { nameIndex } from "./name-check.js";
import { queueCure } from "./queue-advice.js";
import type { Probe } from "./request.js";
import { comparedPath, writablePrefix } from "./request-path.js";
import { authTypeOf, policyFor, type Server } from "./server.js";
import { describeRequired, describeSection, type Step, stepAt } from "./steps.js";
import type { Check, Verdict } from "./verdict.js";

/** The narrowest change that takes one obstacle out of a request's way. */
export interface Remedy extends Step {
  /** Set when the change is made with a command of the system or of CUPS. */
  command?: string[];
  /** Set when the change is one call of the editor, or one `cupsconf add` or `unset`. */
  edit?: { action: "add" | "unset"; name: string; value: string; location?: string; policy?: string; limit?: string };
}

type Scope = Pick<NonNullable<Remedy["edit"]>, "location" | "policy" | "limit">;

function scopeOf(server: Server, probe: Probe, { stage, terms, leg = probe }: Check): Scope {
  const { action } = leg;
  if (stage === "policy")
    return { policy: policyFor(server, action).name, limit: operationName(action.operation ?? 0) };
  const section = terms?.section;
  if (section?.place === "location-limit")
    return { location: section.parent?.open?.value ?? "/", limit: action.method };
  return { location: section?.open?.value ?? writablePrefix(comparedPath(action.path, server.traits)) };
}

function placeOf(scope: Scope, section: Section | undefined): string {
  if (scope.policy) return `a Limit for ${scope.limit} alone`;
  return section ? describeSection(section) : `a new <Location ${clip(scope.location ?? "")}>`;
}

function addressRemedy(server: Server, probe: Probe, check: Check): Remedy {
  const { address } = probe.client;
  const scope = scopeOf(server, probe, check);
  const client = address ? formatNetwork(networkOf(address, address.family === 4 ? 32 : 128)) : "localhost";
  if (check.hostTerm && check.terms?.order === "allow,deny") {
    const value = check.hostTerm.pattern.word.text;
    const step = stepAt(
      server,
      check.hostTerm.entry,
      `Narrow Deny ${clip(value)} so that it leaves out ${client}. Under Order allow,deny no Allow can outweigh it.`,
    );
    return value === client ? { ...step, edit: { action: "unset", name: "Deny", value, ...scope } } : step;
  }
  const step = stepAt(
    server,
    check.terms?.section.open,
    `Add Allow ${client} to ${placeOf(scope, check.terms?.section)}.`,
  );
  return { ...step, edit: { action: "add", name: "Allow", value: client, ...scope } };
}

function userRemedy(server: Server, probe: Probe, check: Check, terms: Terms): Remedy {
  const { takenFor: user = "" } = check;
  const source = terms.names[0]?.entry ?? terms.setBy.level;
  if (check.reason !== "not-named") {
    const type = authTypeOf(server, terms);
    return stepAt(
      server,
      source,
      `Nothing needs to change in the file: sign in as ${describeRequired(terms)}${type === "None" ? "" : `, with ${type} credentials`}.`,
    );
  }
  if (terms.level === "group") return stepAt(server, source, `Make ${clip(user)} ${describeRequired(terms)}.`);
  const scope = scopeOf(server, probe, check);
  const value = `user ${quoteName(user)}`;
  return {
    ...stepAt(server, source, `Add Require ${clip(value)} to ${placeOf(scope, terms.section)}.`),
    edit: { action: "add", name: "Require", value, ...scope },
  };
}

/** Joining the administrators' group is the usual cure, and comes before changing the file. */
function userRemedies(server: Server, probe: Probe, check: Check, terms: Terms): Remedy[] {
  const other = userRemedy(server, probe, check, terms);
  const { system } = nameIndex(server, terms);
  const { takenFor: user } = check;
  if (!system || user === undefined || user !== probe.identity.user) return [other];
  const groups = server.systemGroups ?? USUAL_SYSTEM_GROUPS;
  const group = groups.find((name) => !["root", "sys"].includes(name)) ?? groups[0] ?? "";
  const which = server.systemGroups ? "which is a SystemGroup" : "if that is the SystemGroup in cups-files.conf";
  const step = stepAt(server, system.entry, `Add ${clip(user)} to the group ${clip(group)}, ${which}.`);
  const joining: Remedy = { ...step, command: ["usermod", "-aG", group, user] };
  return other.edit ? [joining, { ...other, message: other.message.replace(/^Add/, "Or add") }] : [joining];
}

function listenerRemedy(server: Server, { client, port = 631 }: Probe): Remedy {
  const blocked = [...server.binding.lost.keys()].find(
    (socket) => socket.scope === "everywhere" && socket.port === port && socket.family === client.address?.family,
  );
  if (blocked) {
    const { definition, statement } = blocked.entry;
    const step = stepAt(
      server,
      statement,
      `Take away the narrower listener that holds port ${port} before ${clip(lineText(blocked.entry))}.`,
    );
    return { ...step, edit: { action: "add", name: definition.name, value: statement.value ?? "" } };
  }
  if (client.address && !client.local) {
    return {
      line: null,
      message: `Add Listen ADDRESS:${port}, with the server's IPv${client.address.family} address on the client's side.`,
    };
  }
  const value = !client.address
    ? "/run/cups/cups.sock"
    : `${client.address.family === 4 ? "127.0.0.1" : "[::1]"}:${port}`;
  return { line: null, message: `Add Listen ${value}.`, edit: { action: "add", name: "Listen", value } };
}

function hostRemedy({ client, host = "" }: Probe): Remedy {
  if (client.local) return { line: null, message: "Have the client, or the proxy in front, send Host: localhost." };
  const value = hostWithoutPort(host);
  return {
    line: null,
    message: `Add ServerAlias ${clip(value)}.`,
    edit: { action: "add", name: "ServerAlias", value },
  };
}

/** Goes on past each obstacle as if it were gone, so that the list is whole. */
export function remediesFor(server: Server, request: Probe): Remedy[] {
  const remedies: Remedy[] = [];
  let probe = request;
  if (!listenerFor(server, probe.client, probe.tls, probe) && !listenerFor(server, probe.client, true, probe))
    remedies.push(listenerRemedy(server, probe));
  else if (!listenerFor(server, probe.client, probe.tls, probe))
    remedies.push({ line: null, message: "Connect with TLS: only an SSL listener takes this client." });

  const seen = new Set<string>();
  for (let current = server; ; ) {
    const verdict: Verdict = decide(current, probe);
    const check = verdict.checks.at(-1);
    const key = `${verdict.queueRefusal} ${verdict.special} ${check?.stage} ${check?.reason}`;
    if (verdict.decision === "allow" || verdict.decision === "unknown" || seen.has(key)) return remedies;
    seen.add(key);
    if (verdict.queueRefusal) {
      remedies.push(queueCure(server, probe, verdict.queueRefusal));
      current = { ...current, waived: [...(current.waived ?? []), verdict.queueRefusal] };
    } else if (verdict.special === "bad-host") {
      remedies.push(hostRemedy(probe));
      probe = { ...probe, host: undefined };
    } else if (!check || check.decision === "allow") {
      // cupsd refuses the request as such, and no change to the file helps.
      return [];
    } else if (check.reason === "encryption" || (verdict.special === "upgrade" && check.admitted)) {
      remedies.push({ line: null, message: "Connect with TLS (ipps: or https:), which needs no change to the file." });
      probe = { ...probe, tls: true };
    } else if (check.stage === "policy" && !check.terms) {
      return [
        ...remedies,
        {
          line: null,
          message: `Give the policy a <Limit ${operationName(probe.action.operation ?? 0)}>, or a <Limit All>.`,
        },
      ];
    } else {
      const byAddress = !check.admitted && check.reason !== "not-named";
      if (byAddress || !check.terms) remedies.push(addressRemedy(server, probe, check));
      else remedies.push(...userRemedies(server, probe, check, check.terms));
      if (!byAddress && check.reason !== "not-named") return remedies;
      current = {
        ...current,
        waived: [...(current.waived ?? []), `${check.stage} ${byAddress ? "address" : "name"}` as const],
      };
    }
  }
}
