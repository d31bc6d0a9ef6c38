import { mapValues } from "../../../util/collections.js";
import type { Facts } from "../facts.js";
import { SSL_OPTION_LIFETIMES } from "../ssl-options.js";
import { STRICT_PARSER, type Traits } from "./history.js";

/** A difference between a distribution's build and the upstream release that it is based on. */
export interface Patch {
  readonly traits?: Partial<Traits>;
  /** Other defaults, and directives that it adds or lacks. */
  readonly directives?: Readonly<Record<string, Partial<Facts>>>;
}

/** The security fixes that distributions backport. */
export const BACKPORTS = {
  /** CVE-2024-35235. */
  listen: { traits: { missingListenerIsFatal: false } },
  /** CVE-2025-58060. */
  auth: { traits: { refusesOtherCredentials: true } },
  /** CVE-2025-61915. */
  strict: { traits: STRICT_PARSER, directives: { PeerCred: { since: undefined } } },
  /** The change in 2.4.16 that makes unknown directives harmless again after `strict`. */
  relax: { traits: { unknownDirectiveIsFatal: false, unknownFilesDirectiveIsFatal: false } },
  /** CVE-2026-27447, with its two regression fixes. */
  case: { traits: { userNames: "accounts-or-any-case" } },
} as const satisfies Record<string, Patch>;

export type Backport = keyof typeof BACKPORTS;

export function defaults(values: Readonly<Record<string, string>>): Patch {
  return { directives: mapValues(values, (value) => ({ default: value })) };
}

export const DEBIAN: Patch = defaults({
  ErrorPolicy: "retry-job",
  SyncOnClose: "Yes",
  MaxLogSize: "0",
  LogFilePerm: "0640",
  SystemGroup: "root lpadmin",
  BrowseDNSSDSubTypes: "_cups,_print,_universal",
});

export const RED_HAT: Patch = {
  directives: {
    ...defaults({ SyncOnClose: "Yes", LogFilePerm: "0600" }).directives,
    AuditLog: { patchedIn: undefined },
    PerPageLabels: { patchedIn: undefined },
  },
};

/** Lets SSLOptions take these words although the base release does not. */
export function sslOptions(pattern: RegExp): Patch {
  const lifetimes = Object.entries(SSL_OPTION_LIFETIMES).filter(([word]) => !pattern.test(word));
  return { directives: { SSLOptions: { keywordLifetimes: Object.fromEntries(lifetimes) } } };
}
