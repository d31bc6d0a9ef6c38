import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { exactName } from "../../../util/source.js";
import { asciiLower } from "../../../util/words.js";
import { codeOf } from "../../catalog/operations/operations.js";
import type { Traits } from "../../catalog/releases/history.js";
import { valueKeys } from "../../values/plain.js";
import { isParsedEntry, type ParsedEntry, type Policy } from "../model.js";

export const PRIVATE_KINDS = ["Job", "Subscription"] as const;
export type PrivateKind = (typeof PRIVATE_KINDS)[number];

/** The operations whose answers leave the private values out. */
export const PRIVATE_OPERATIONS: Readonly<Record<PrivateKind, readonly number[]>> = {
  Job: ["Get-Jobs", "Get-Job-Attributes"].map(codeOf),
  Subscription: ["Get-Subscriptions", "Get-Subscription-Attributes"].map(codeOf),
};

export const DEFAULT_PRIVATE_VALUES: Readonly<Record<PrivateKind, readonly string[]>> = {
  Job: ["job-name", "job-originating-host-name", "job-originating-user-name", "phone"],
  Subscription: [
    "notify-events",
    "notify-pull-method",
    "notify-recipient-uri",
    "notify-subscriber-user-name",
    "notify-user-data",
  ],
};

export interface Privacy {
  /** The attributes that are left out, or "all" alone. */
  hidden: string[];
  /** Who sees the hidden attributes anyway: user names, @group, @OWNER and @SYSTEM. */
  readers: string[];
}

export function privacyEntries({ sections }: Policy, directive: string): ParsedEntry[] {
  return sections
    .flatMap(({ entries }) => entries.filter(isParsedEntry))
    .filter(({ definition }) => definition.name === directive);
}

/** The list as read_policy leaves it: with default spelt out, and sorted by strcmp. */
export function privacyList(policy: Policy, directive: string): string[] {
  const written = privacyEntries(policy, directive).flatMap(({ value, definition, statement }) =>
    valueKeys(value, definition).map((word) => exactName(word, statement.document.encoding)),
  );
  const kind = directive.startsWith("Job") ? "Job" : "Subscription";
  const usual = directive.endsWith("Values") ? DEFAULT_PRIVATE_VALUES[kind] : ["@OWNER", "@SYSTEM"];
  const words = policy.missingPrivacyDirectives.includes(directive) ? ["default", ...written] : written;
  return unique(words.flatMap((word) => (word === "default" ? usual : word))).sort();
}

/**
 * Whether a word could name an attribute. IPP's own are in lower case, and only a driver's options, such as PageSize,
 * have capitals.
 */
export function mayNameAttribute(word: string): boolean {
  return word === asciiLower(word) ? word !== "none" : !/-|^(?:all|none|phone)$/i.test(word);
}

/**
 * What a Policy hides, and from whom. cupsdGetPrivateAttrs compares the first word of the list in any letter case, and
 * copy_attrs compares every name exactly.
 */
export function privacyOf(policy: Policy, kind: PrivateKind, traits: Traits): Privacy {
  const values = privacyList(policy, `${kind}PrivateValues`);
  const head = asciiLower(values[0] ?? "none");
  if (head === "none") return { hidden: [], readers: [] };
  const readers = privacyList(policy, `${kind}PrivateAccess`).filter((name) => asciiLower(name) !== "@acl");
  const hidden = values.includes("all") ? ["all"] : values.filter(mayNameAttribute);
  return { hidden, readers: head === "all" && traits.allHidesFromReaders ? [] : readers };
}

function describeReader(name: string): string {
  if (name === "@OWNER") return "the owner";
  if (name === "@SYSTEM") return "an administrator";
  return name.startsWith("@") ? `a member of ${truncate(name.slice(1))}` : `the user ${truncate(name)}`;
}

export function describePrivacy({ hidden, readers }: Privacy, kind: PrivateKind): string {
  const things = `other people's ${asciiLower(kind)}s`;
  if (hidden.length === 0) return `Nothing is hidden of ${things}.`;
  const what = hidden[0] === "all" ? "all but the number" : joinList(hidden.map(truncate), "and", 5);
  const exception =
    readers.length > 0
      ? ` It shows them to a client that gives the name of ${joinList(readers.map(describeReader), "or", 4)}.`
      : "";
  return `Of ${things}, cupsd hides ${what}, by ${kind}PrivateValues.${exception}`;
}
