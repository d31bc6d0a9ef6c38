import { listensOnNetwork } from "../../access/connection.js";
import { isRead, type Model } from "../../model/model.js";
import { effectiveValue, entriesFor } from "../../model/settings.js";
import { whereIs } from "../../model/statements.js";
import { fold } from "../../text/words.js";
import { describeTime } from "../../values/time.js";
import type { Context } from "../context.js";
import type { Finding, Rule } from "../rule.js";

function* problems(model: Model): Iterable<[setting: string, message: string, severity?: "info"]> {
  const number = (name: string): number => Number(effectiveValue(model, name));
  const has = (name: string): boolean => model.settings.has(name);
  if (has("ServerAlias") && model.listeners.length > 0 && !listensOnNetwork(model)) {
    yield [
      "ServerAlias",
      "Aliases count only for network clients, and cupsd listens on none but this machine. On loopback the Host must be localhost.",
    ];
  }
  if (has("MaxClients") && number("MaxClients") === 0)
    yield ["MaxClients", "0 does not lift the limit: cupsd uses a third of its file descriptors."];
  if (has("MaxClientsPerHost") && number("MaxClients") > 0 && number("MaxClientsPerHost") > number("MaxClients")) {
    yield ["MaxClientsPerHost", `cupsd lowers this to MaxClients, which is ${number("MaxClients")}.`];
  }
  const history = has("PreserveJobFiles") && has("PreserveJobHistory") ? number("PreserveJobHistory") : Infinity;
  if (history < number("PreserveJobFiles")) {
    yield [
      "PreserveJobFiles",
      `A job's files go with its record, which PreserveJobHistory keeps for ${describeTime(history)}.`,
      "info",
    ];
  }
}

export const ineffectiveSetting: Rule = {
  name: "ineffective-setting",
  severity: "warning",
  group: "server",
  summary: "Another setting caps this one, or leaves it nothing to act on.",
  details:
    "Such as ServerAlias with no network listener, MaxClientsPerHost above MaxClients, or `none` among other private values.",
  example: { text: "MaxClients 50\nMaxClientsPerHost 200" },
  *check({ model }: Context): Iterable<Finding> {
    for (const [setting, message, severity] of problems(model)) {
      const entry = entriesFor(model, setting).at(-1);
      if (entry) yield { at: whereIs(entry.statement), message, severity };
    }
    for (const entry of model.top.sections.flatMap(({ place, entries }) => (place === "policy" ? entries : []))) {
      if (!isRead(entry) || entry.value.kind !== "list" || !entry.definition.name.endsWith("Values")) continue;
      const names = entry.value.value;
      if (names.length > 1 && names.some((name) => ["all", "none"].includes(fold(name)))) {
        yield {
          at: whereIs(entry.statement),
          message: "cupsd looks for all and none only at the head of the sorted list. Use either one alone.",
        };
      }
    }
  },
};
