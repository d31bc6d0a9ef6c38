import { checkAddress } from "../../../access/decide/checks/address-check.js";
import { decide } from "../../../access/decide/checks/decide.js";
import type { Action, Client, Probe } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import { listsOf, splitClients } from "../../../access/matrix/classes/client-classes.js";
import { requestsTo } from "../../../access/matrix/core/block-requests.js";
import { blockOf, editIn } from "../../../advice/suggest/block.js";
import type { AccessRules, Model } from "../../../config/model/model.js";
import { bindingOf, firstNetworkListener, isNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { familyOf } from "../../../config/values/address.js";
import type { LintContext } from "../../engine/context.js";
import { isUnreadListener } from "../../engine/entry-index.js";
import { shownBy, withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

const ROOT: Action = { method: "GET", path: "/" };

function probeOf(client: Client, action: Action): Probe {
  return { client, action, identity: {}, tls: false };
}

/** The network clients that a Location lets in by address, each with the Allow that does it, if one does. */
function* admitted(
  context: LintContext,
  rules: AccessRules,
): Iterable<{ client: Client; allow: AccessRules["allow"][number] | undefined }> {
  for (const { client } of splitClients(listsOf([{ server: context.server, rules }]))) {
    const check = checkAddress(context.server, rules, client, () => true);
    if (check.admitted || rules.satisfy === "any") yield { client, allow: check.admitted ? check.hostTerm : undefined };
  }
}

function networkFamilies(model: Model): Set<4 | 6> {
  const families = new Set<4 | 6>();
  for (const { family } of bindingOf(model).open.filter(isNetworkListener)) families.add(family ?? 4).add(family ?? 6);
  return families;
}

function unreachedAllow(context: LintContext, locations: readonly AccessRules[], report: Report): void {
  const { server, model } = context;
  const listening = firstNetworkListener(model) !== undefined;
  const families = networkFamilies(model);
  for (const rules of families.size === 2 ? [] : locations) {
    const suspect = rules.allow.some(
      ({ pattern }) => !listening || (pattern.type === "network" && !families.has(familyOf(pattern.network))),
    );
    for (const { client, allow } of suspect ? admitted(context, rules) : []) {
      const meant =
        allow &&
        (!listening ||
          (allow.pattern.type === "network" && familyOf(allow.pattern.network) === client.address?.family));
      const [action] = meant && !listenerFor(server, client, true) ? requestsTo(server, rules) : [];
      if (!allow || !action) continue;
      const problem = listening
        ? `This allows IPv${client.address?.family} clients, but cupsd listens on no such address.`
        : "This allows network clients, but cupsd listens only on its own machine.";
      const advice = `Listen on the network too (Port 631 does)${context.installation ? "" : ", unless systemd gives it such a socket"}.`;
      const shown = shownBy(probeOf(client, action), problem, advice);
      // A listener for the network would break what is expected, so there the line is what has to go.
      const removing = [editIn(blockOf(rules), "unset", "Allow", allow.pattern.word.text)];
      const isMeantLocal = !listening && context.options.expect?.print?.onlyFrom?.length === 0;
      const at = rangeOfStatement(allow.entry.statement);
      report({ at, ...shown, ...(isMeantLocal ? withSuggestion(context, problem, removing, rules.section) : {}) });
      return;
    }
  }
}

export const listenMismatch: Rule = {
  name: "listen-mismatch",
  severity: "warning",
  group: "access",
  readsAllBlocks: true,
  summary: "cupsd listens on the network but allows nobody from it, or allows the network but does not listen on it.",
  details:
    "Sharing needs both a listener and an Allow. With only the first, clients get 403; with only the second, their connections are refused.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    const { model, server } = context;
    const locations: AccessRules[] = [];
    for (const { variants } of model.locations.values()) for (const { rules } of variants) locations.push(rules);
    if (model.listeners.length === 0 || !locations.every((rules) => context.isSound(rules))) return;
    // A listener that is unread or lost has a finding of its own.
    if (
      model.top.entries.some(isUnreadListener) ||
      [...bindingOf(model).failed.keys()].some(
        ({ scope, addressMissing: absent }) => scope === "everywhere" || absent,
      ) ||
      (context.installation && model.listeners.some(({ name, scope }) => name !== undefined && scope === "loopback"))
    )
      return;
    unreachedAllow(context, locations, report);
    const listener = firstNetworkListener(model);
    // An Allow that admits nobody has a finding of its own.
    const triesToAdmit = (rules: AccessRules): boolean =>
      rules.allow.some(
        ({ pattern }) =>
          pattern.type !== "none" &&
          !(pattern.type === "name" && /^localhost$/i.test(pattern.name)) &&
          !(pattern.type === "network" && (pattern.network.address >> 24n === 127n || pattern.network.address === 1n)),
      );
    if (!listener || listener.entry.issues.length > 0 || locations.some(triesToAdmit)) return;
    if (locations.some((rules) => [...admitted(context, rules)].length > 0)) return;
    const client = splitClients([]).find((each) => listenerFor(server, each.client, true))?.client;
    if (!client) return;
    const probe = { ...probeOf(client, ROOT), tls: listener.tls };
    // With HostNameLookups, a client that DNS calls by the server's own name would pass.
    const hangsOnName = decide(server, probe).decision === "unknown";
    const shown = shownBy(
      hangsOnName ? { ...probe, client: { ...client, name: "" } } : probe,
      "cupsd listens on the network, but no Location allows anybody from it.",
      "Allow your network in <Location />, or listen on localhost. In a container, name it by address: @LOCAL is the container's own subnet.",
    );
    report({ at: rangeOfStatement(listener.entry.statement), ...shown });
  },
};
