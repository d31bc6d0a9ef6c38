import { getOrInsert } from "../../../util/collections.js";
import { decode } from "../../../util/source.js";
import { asciiLower } from "../../../util/words.js";
import {
  ADMINISTRATOR_OPERATIONS,
  OPERATOR_OPERATIONS,
  OWNER_OPERATIONS,
} from "../../catalog/operations/stock-limits.js";
import type { Release } from "../../catalog/releases/releases.js";
import { openDocument } from "../document.js";
import type { Model, Policy, Section } from "../model.js";
import { effectiveValue } from "../settings/effective.js";
import { buildModel } from "./build.js";
import { PRIVACY_DIRECTIVES } from "./policy-block.js";

const OWNER = "Require user @OWNER @SYSTEM";

function limit(operations: string, ...lines: string[]): string[] {
  return [`<Limit ${operations}>`, ...[...lines, "Order deny,allow"].map((line) => `  ${line}`), "</Limit>"];
}

/** From 2.4.3 on, a Limit's rules are set after its other operations have copied them, which leaves those open. */
function leakyLimit(operations: string, ...lines: string[]): string[] {
  const [first = "", ...others] = operations.split(" ");
  return [...limit(first, ...lines), ...limit(others.join(" "))];
}

/** The policy that cupsdReadConfiguration makes when the file has none, as config text. */
function builtInLines(guardsDocuments: boolean, leaks: boolean, ...alsoGuarded: string[]): string[] {
  const guarded = leaks ? leakyLimit : limit;
  const administration = [OPERATOR_OPERATIONS, ADMINISTRATOR_OPERATIONS, "Set-Printer-Attributes", ...alsoGuarded];
  const body = [
    ...PRIVACY_DIRECTIVES.map((name) => `${name} default`),
    ...limit("Create-Job Print-Job Print-URI Validate-Job"),
    ...guarded(OWNER_OPERATIONS, OWNER),
    ...limit("Cancel-Job", OWNER),
    ...limit("CUPS-Authenticate-Job CUPS-Get-Document", ...(guardsDocuments ? ["AuthType Default"] : []), OWNER),
    ...guarded(administration.join(" "), "AuthType Default", "Require user @SYSTEM"),
    ...limit("All"),
  ];
  return ["<Policy default>", ...body.map((line) => `  ${line}`), "</Policy>"];
}

const stockPolicies = new Map<Release, Policy>();
const actualPolicies = new Map<Release, Policy>();
const intendedPolicies = new Map<Release, Policy>();

function policyOf(lines: readonly string[], release: Release): Policy {
  const model = buildModel(openDocument(decode(lines.join("\n"))), { release, kind: "cupsd.conf", options: {} });
  return { ...(model.policies.get("default") as Policy), builtIn: true };
}

/** The policy to advise for a file that has none. Like CUPS's own file, it also guards the list of devices. */
export function stockPolicySection(release: Release): Section {
  const stock = (): Policy => policyOf(builtInLines(true, false, "CUPS-Get-Devices"), release);
  return getOrInsert(stockPolicies, release, stock).sections[0] as Section;
}

/**
 * The policy that cupsd makes when the file has no default one. With `asMeant`, it is as cupsd's own log describes it,
 * without the bug that leaves operations open: the form to write into a file.
 */
export function builtInPolicy(release: Release, asMeant = false): Policy {
  return getOrInsert(asMeant ? intendedPolicies : actualPolicies, release, () => {
    const { builtInPolicyGuardsDocuments, builtInPolicyLeaks } = release.traits;
    return policyOf(builtInLines(builtInPolicyGuardsDocuments, builtInPolicyLeaks && !asMeant), release);
  });
}

export function defaultPolicyOf(model: Model): Policy {
  const named = model.policies.get(asciiLower(String(effectiveValue(model, "DefaultPolicy"))));
  return named ?? model.policies.get("default") ?? builtInPolicy(model.release);
}
