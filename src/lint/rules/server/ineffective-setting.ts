import type { Model, Section } from "../../../config/model/model.js";
import { isNetworkListener } from "../../../config/model/settings/binding.js";
import { effectiveValue, entriesFor, listedNames } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { describeTime } from "../../../config/values/time.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

function checkSettings(model: Model, report: Report): void {
  const reportOn = (setting: string, message: string, severity?: "info"): void => {
    const entry = entriesFor(model, setting).at(-1);
    if (entry) report({ at: rangeOfStatement(entry.statement), message, severity });
  };
  const numberOf = (name: string): number => Number(effectiveValue(model, name));
  const has = (name: string): boolean => model.settings.has(name);
  if (has("ServerAlias") && model.listeners.length > 0 && !model.listeners.some(isNetworkListener)) {
    // People write `ServerAlias *` to let the network in, and that fails here. A name alone does no harm.
    reportOn(
      "ServerAlias",
      "Aliases count only for network clients, and cupsd listens only on this machine. On loopback the Host must be localhost.",
      listedNames(model, "ServerAlias").includes("*") ? undefined : "info",
    );
  }
  if (has("MaxClients") && numberOf("MaxClients") === 0)
    reportOn("MaxClients", "0 does not remove the limit: cupsd uses a third of its file descriptors.");
  if (
    has("MaxClientsPerHost") &&
    numberOf("MaxClients") > 0 &&
    numberOf("MaxClientsPerHost") > numberOf("MaxClients")
  ) {
    reportOn("MaxClientsPerHost", `cupsd lowers this to MaxClients, which is ${numberOf("MaxClients")}.`);
  }
  const retries = ["JobRetryLimit", "JobRetryInterval"].find(has);
  const onError = retries && String(effectiveValue(model, "ErrorPolicy"));
  if (retries && onError !== "retry-job") {
    const message = `Under ErrorPolicy ${onError} a failed job is not retried this way. It counts for faxes, and for queues with retry-job.`;
    reportOn(retries, message, "info");
  }
  if (!has("PreserveJobFiles") || !has("PreserveJobHistory")) return;
  const history = numberOf("PreserveJobHistory");
  if (history < numberOf("PreserveJobFiles")) {
    const message = `A job's files are deleted with its record, which PreserveJobHistory keeps for ${describeTime(history)}.`;
    reportOn("PreserveJobFiles", message, "info");
  }
}

function checkPrivateValues({ entries }: Section, report: Report): void {
  for (const { value, definition, statement } of entries) {
    if (value?.kind !== "list" || value.value.length < 2 || !definition?.name.endsWith("Values")) continue;
    if (!value.value.some((name) => ["all", "none"].includes(asciiLower(name)))) continue;
    const message = "cupsd looks for all and none only at the start of the sorted list. Use either one alone.";
    report({ at: rangeOfStatement(statement), message });
  }
}

export const ineffectiveSetting: Rule = {
  name: "ineffective-setting",
  severity: "warning",
  group: "server",
  summary: "Another setting limits this one, or makes it useless.",
  details:
    "Such as ServerAlias with no network listener, MaxClientsPerHost above MaxClients, or `none` among other private values.",
  example: { text: "MaxClients 50\nMaxClientsPerHost 200" },
  check({ model }: LintContext, report: Report): void {
    checkSettings(model, report);
    for (const section of model.top.sections) if (section.place === "policy") checkPrivateValues(section, report);
  },
};
