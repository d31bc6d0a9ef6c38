// The parts of the schema that only a text editor gets. import does not use them: it reads the values as cupsd does,
// and with --force accepts bad ones.

import type { Definition } from "../../config/catalog/directives/definitions.js";
import { OPERATIONS } from "../../config/catalog/operations/operations.js";
import { STOCK_LIMITS } from "../../config/catalog/operations/stock-limits.js";
import type { Schema } from "./schema.js";

const OCTET = "0*(25[0-5]|2[0-4]\\d|1?\\d?\\d)";

/** Words that no release of cupsd takes for an address. */
const BAD_NETWORKS = [
  // An octet above 255.
  `(\\d+\\.){0,3}0*(25[6-9]|2[6-9]\\d|[3-9]\\d\\d|[1-9]\\d{3,8})(?!\\d)`,
  // A prefix above 32, and for IPv6 above 128.
  "\\d[^\\s/]*/0*(3[3-9]|[4-9]\\d|[1-9]\\d{2,8})(?![\\d.])",
  "\\[[^\\s/]*/0*(129|1[3-9]\\d|[2-9]\\d\\d)(?![\\d.])",
  // A mask of two or three numbers.
  "\\d[^\\s/]*/\\d+(\\.\\d+){1,2}(?![\\d.])",
  // Bits outside the mask, where that ends on an octet.
  `${OCTET}\\.${OCTET}\\.${OCTET}\\.0*[1-9]\\d*/([1-9]|1\\d|2[0-4]|255\\.\\d+\\.\\d+\\.0)(?![\\d.])`,
  `${OCTET}\\.${OCTET}\\.0*[1-9]\\d*(\\.\\d+)?/([1-9]|1[0-6])(?![\\d.])`,
  `${OCTET}\\.0*[1-9]\\d*(\\.\\d+){0,2}/[1-8](?![\\d.])`,
  // A prefix inside the brackets, or a bracket that is never closed.
  "\\[[^\\s\\]]*(/|\\s|$)",
];

const PATTERNS: Partial<Record<Definition["kind"], Schema>> = {
  hosts: {
    pattern: `^(?!(.*[ \\t])?(${BAD_NETWORKS.join("|")}))[^\\r\\n]*$`,
    patternErrorMessage:
      "A network is written like 192.0.2.0/24 or [2001:db8::]/32, with no bits set outside its mask.",
  },
  require: {
    pattern: "^[ \\t]*(([Vv][Aa][Ll][Ii][Dd]-)?[Uu][Ss][Ee][Rr]|[Gg][Rr][Oo][Uu][Pp])([ \\t][^\\r\\n]*)?$",
    patternErrorMessage: 'Require starts with valid-user, user or group, as in "user @SYSTEM".',
  },
};

export function withItemPattern(schema: Schema, { kind }: Definition): Schema {
  return PATTERNS[kind] ? { ...schema, items: { ...(schema.items as Schema), ...PATTERNS[kind] } } : schema;
}

const OPERATION_NAMES = OPERATIONS.map(({ name }) => name).filter((name) => !name.startsWith("unknown-"));

/**
 * Old releases had names such as unknown-0f for codes with no operation. They are valid, but left out of completion.
 */
export const OPERATION_COMPLETIONS: Schema = {
  type: "string",
  if: { pattern: "^unknown-[0-9a-f]{2}$" },
  else: { enum: OPERATION_NAMES },
  examples: OPERATION_NAMES,
};

function tabStop(number: number, text: string): string {
  return `\${${number}:${text}}`;
}

const ADMINISTRATORS = { AuthType: "Default", Require: [tabStop(2, "user @SYSTEM")] };

export const SNIPPETS = {
  location: [
    {
      label: "Location for a network",
      body: { path: tabStop(1, "/"), settings: { Order: "allow,deny", Allow: [tabStop(2, "@LOCAL")] } },
    },
    {
      label: "Location with a password",
      body: { path: tabStop(1, "/admin"), settings: { ...ADMINISTRATORS, Order: "allow,deny" } },
    },
  ],
  locationLimit: [{ label: "Limit with a password", body: { methods: [tabStop(1, "PUT")], settings: ADMINISTRATORS } }],
  policyLimit: [
    {
      label: "Limit with a password",
      body: { operations: [tabStop(1, "Pause-Printer")], settings: { ...ADMINISTRATORS, Order: "deny,allow" } },
    },
  ],
};

/** The Policy of CUPS's own file, in which administration and other people's jobs are guarded. */
export function policySnippets(): object[] {
  const [owner = "", ...administrators] = STOCK_LIMITS;
  const limit = (operations: string, settings: object): object => ({
    operations: operations.split(" "),
    settings: { ...settings, Order: "deny,allow" },
  });
  const limits = [
    limit("Create-Job Print-Job Print-URI Validate-Job", {}),
    limit(`${owner.replace(" CUPS-Get-Document", "")} Cancel-Job CUPS-Authenticate-Job`, {
      Require: ["user @OWNER @SYSTEM"],
    }),
    limit("CUPS-Get-Document", { AuthType: "Default", Require: ["user @OWNER @SYSTEM"] }),
    limit(administrators.join(" "), { AuthType: "Default", Require: ["user @SYSTEM"] }),
    limit("All", {}),
  ];
  const settings = {
    JobPrivateAccess: ["default"],
    JobPrivateValues: ["default"],
    SubscriptionPrivateAccess: ["default"],
    SubscriptionPrivateValues: ["default"],
  };
  return [{ label: "Policy like that of CUPS", body: { name: tabStop(1, "default"), settings, limits } }];
}
