import type { FactTable } from "../facts.js";

const RULE_PLACES = ["location", "location-limit", "policy-limit"] as const;
const HOST_KEYWORDS = ["all", "none", "@LOCAL"] as const;
const PRIVATE = { places: ["policy"], separator: "space", since: "1.5.0" } as const;
const READERS = ["default", "@OWNER", "@SYSTEM", "@ACL"] as const;
const HIDDEN = ["default", "all", "none"] as const;

/** The directives of Locations, Policies and Limits, in the order in which a block usually lists them. */
export const ACCESS = {
  AuthType: {
    kind: "keyword",
    default: "None",
    places: RULE_PLACES,
    keywords: ["None", "Default", "Basic", "Digest", "BasicDigest", "Negotiate", "Bearer"],
    keywordLifetimes: { Digest: { until: "2.0.0" }, BasicDigest: { until: "2.0.0" }, Bearer: { since: "2.5" } },
    doc: "The credentials that a client must show. None also cancels any Require above it.",
  },
  AuthClass: {
    kind: "keyword",
    default: "Anonymous",
    places: RULE_PLACES,
    keywords: ["Anonymous", "User", "Group", "System"],
    deprecated: true,
    replacementAdvice: "Use Require.",
    doc: "The old form of Require.",
  },
  AuthGroupName: {
    kind: "string",
    places: RULE_PLACES,
    deprecated: true,
    replacementAdvice: "Use Require group NAME.",
    doc: "The group for AuthClass Group.",
  },
  Require: {
    kind: "require",
    places: RULE_PLACES,
    keywords: ["valid-user", "user", "group"],
    doc: "Who is allowed: valid-user, or user or group followed by names. Among users, @OWNER is the job's owner, @SYSTEM any administrator and @name a group.",
  },
  Satisfy: {
    kind: "keyword",
    default: "all",
    places: RULE_PLACES,
    keywords: ["all", "any"],
    doc: "With all, a client needs both an allowed address and the credentials. With any, one of them is enough.",
  },
  Encryption: {
    kind: "keyword",
    default: "IfRequested",
    places: RULE_PLACES,
    keywords: ["Never", "IfRequested", "Required"],
    synonyms: { always: "Required" },
    doc: "With Required, network clients must use TLS here. The other values leave it to the client.",
  },
  Order: {
    kind: "order",
    default: "deny,allow",
    places: RULE_PLACES,
    keywords: ["allow,deny", "deny,allow"],
    doc: "allow,deny accepts only clients that match an Allow and no Deny. deny,allow accepts all clients except those that match a Deny and no Allow. This machine is always accepted.",
  },
  Allow: {
    kind: "hosts",
    places: RULE_PLACES,
    keywords: HOST_KEYWORDS,
    doc: "Clients to allow: addresses, networks, host names, @LOCAL for the attached networks, or @IF(name) for one of them.",
  },
  Deny: {
    kind: "hosts",
    places: RULE_PLACES,
    keywords: HOST_KEYWORDS,
    doc: "Clients to deny, written as for Allow.",
  },
  JobPrivateAccess: {
    kind: "list",
    default: "default",
    ...PRIVATE,
    keywords: READERS,
    doc: "Who may see the private values of a job. default means @OWNER and @SYSTEM.",
  },
  JobPrivateValues: {
    kind: "list",
    default: "default",
    ...PRIVATE,
    keywords: HIDDEN,
    doc: "The job attributes that are hidden from others. default covers the job's name, user, host and phone number, which pages then show as Withheld or Unknown. none hides nothing.",
  },
  SubscriptionPrivateAccess: {
    kind: "list",
    default: "default",
    ...PRIVATE,
    keywords: READERS,
    doc: "Who may see the private values of a subscription. default means @OWNER and @SYSTEM.",
  },
  SubscriptionPrivateValues: {
    kind: "list",
    default: "default",
    ...PRIVATE,
    keywords: HIDDEN,
    doc: "The subscription attributes that are hidden from others. default covers its events, recipient and user.",
  },
} as const satisfies FactTable;
