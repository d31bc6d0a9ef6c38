import { ADMINISTRATOR_OPERATIONS, OPERATOR_OPERATIONS, OWNER_OPERATIONS } from "../operations/stock-limits.js";
import type { DefaultFacts } from "./default-facts.js";
import { type DefaultParagraph, joinParagraphs, onlyIf, section } from "./paragraphs.js";

const SUBMIT_OPERATIONS = "Create-Job Print-Job Print-URI Validate-Job";
const PRINTER_QUERIES = "Get-Printer-Attributes CUPS-Get-Classes CUPS-Get-Default CUPS-Get-Printers";
const OWNER = "@OWNER @SYSTEM";

const PRIVACY: DefaultParagraph = [
  "#",
  "JobPrivateAccess default",
  "JobPrivateValues default",
  "SubscriptionPrivateAccess default",
  "SubscriptionPrivateValues default",
];

function limit(operations: string, authType?: string, users?: string): string[] {
  return section("Limit", operations, [
    ...onlyIf(authType !== undefined, [`AuthType ${authType}`]),
    ...onlyIf(users !== undefined, [`Require user ${users}`]),
    "Order deny,allow",
  ]);
}

/** The Limit of the owner's operations, with one of them split off where the build guards that one. */
function ownerLimits(operations: string, last: string, isSplit: boolean, authType?: string): string[] {
  if (!isSplit) return limit(`${operations} ${last}`, authType, OWNER);
  return joinParagraphs([limit(operations, authType, OWNER), limit(last, "Default", OWNER)]);
}

function unlistedOperations(facts: DefaultFacts, authType: string | undefined): string[] {
  if (!facts.guardsUnlistedOperations) return limit("All");
  const queries = onlyIf(authType !== undefined, ["#", ...limit(PRINTER_QUERIES)]);
  return joinParagraphs([queries, ["#", ...limit("All", authType)]]);
}

/** One of the three Policies. `authType` is what it asks of those who print; the default Policy asks nothing. */
export function policyLines(facts: DefaultFacts, name: string, authType?: string): DefaultParagraph {
  const isDefault = name === "default";
  const jobOperations = OWNER_OPERATIONS.replace("Create-Job-Subscription", facts.jobSubscriptionOperation);
  const administration = [
    ...onlyIf(facts.policiesWithSetAttributes.includes(name), ["Set-Printer-Attributes"]),
    ADMINISTRATOR_OPERATIONS,
    ...onlyIf(isDefault, ["CUPS-Get-Devices"]),
  ];
  const body = joinParagraphs([
    PRIVACY,
    ["#", ...limit(SUBMIT_OPERATIONS, authType)],
    ownerLimits(jobOperations, "CUPS-Get-Document", isDefault && facts.guardsGetDocument, authType),
    ["#", ...limit(administration.join(" "), "Default", "@SYSTEM")],
    ["#", ...limit(OPERATOR_OPERATIONS, "Default", "@SYSTEM")],
    ["#", ...ownerLimits("Cancel-Job", "CUPS-Authenticate-Job", isDefault && facts.guardsAuthenticateJob, authType)],
    unlistedOperations(facts, authType),
  ]);
  return ["#", ...section("Policy", name, body)];
}
