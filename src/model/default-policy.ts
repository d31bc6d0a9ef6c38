import type { Release } from "../catalog/releases.js";
import { ADMINISTRATOR_OPERATIONS, OPERATOR_OPERATIONS, OWNER_OPERATIONS } from "../catalog/stock-limits.js";
import { obtain } from "../text/collections.js";
import { decode } from "../text/source.js";
import { fold } from "../text/words.js";
import { openDocument } from "./document.js";
import type { Model, Policy } from "./model.js";
import { readModel } from "./read.js";
import { PRIVACY_DIRECTIVES } from "./read-policy.js";
import { effectiveValue } from "./settings.js";

function limit(operations: string, ...lines: string[]): string[] {
  return [`<Limit ${operations}>`, ...lines, "Order deny,allow", "</Limit>"];
}

/** The policy that cupsdReadConfiguration makes when the file has none, as config text. */
function builtInText({ traits }: Release): string {
  const owner = "Require user @OWNER @SYSTEM";
  return [
    "<Policy default>",
    ...PRIVACY_DIRECTIVES.map((name) => `${name} default`),
    ...limit("Create-Job Print-Job Print-URI Validate-Job"),
    ...limit(`${OWNER_OPERATIONS} Cancel-Job`, owner),
    ...limit(
      "CUPS-Authenticate-Job CUPS-Get-Document",
      ...(traits.builtInPolicyGuardsDocuments ? ["AuthType Default"] : []),
      owner,
    ),
    ...limit(
      `${OPERATOR_OPERATIONS} ${ADMINISTRATOR_OPERATIONS} Set-Printer-Attributes`,
      "AuthType Default",
      "Require user @SYSTEM",
    ),
    ...limit("All"),
    "</Policy>",
  ].join("\n");
}

const builtIn = new Map<Release, Policy>();

function builtInPolicy(release: Release): Policy {
  return obtain(builtIn, release, () => {
    const model = readModel(openDocument(decode(builtInText(release))), { release, kind: "cupsd.conf" });
    return { ...(model.policies.get("default") as Policy), builtIn: true };
  });
}

export function defaultPolicyOf(model: Model): Policy {
  const named = model.policies.get(fold(String(effectiveValue(model, "DefaultPolicy"))));
  return named ?? model.policies.get("default") ?? builtInPolicy(model.release);
}
