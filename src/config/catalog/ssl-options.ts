import type { Lifetime } from "./facts.js";

export const TLS_BOUNDS = [
  "MinTLS1.0",
  "MinTLS1.1",
  "MinTLS1.2",
  "MinTLS1.3",
  "MaxTLS1.0",
  "MaxTLS1.1",
  "MaxTLS1.2",
  "MaxTLS1.3",
] as const;

/** The upstream release that added each keyword of SSLOptions. Some distributions backport keywords. */
export const SSL_OPTION_LIFETIMES: Readonly<Record<string, Lifetime>> = {
  AllowRC4: { since: "2.0.1" },
  AllowSSL3: { since: "2.0.1" },
  AllowDH: { since: "2.2.4" },
  DenyCBC: { since: "2.2.4" },
  "DenyTLS1.0": { since: "2.2.4" },
  ...Object.fromEntries(TLS_BOUNDS.map((bound) => [bound, { since: "2.2.7" }])),
  NoSystem: { since: "2.4.12" },
};
