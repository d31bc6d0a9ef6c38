/** How a release behaves, where releases differ. Code asks for a trait and never compares versions. */
export interface Traits {
  hasCupsFiles: boolean;
  unknownDirectiveIsFatal: boolean;
  unknownFilesDirectiveIsFatal: boolean;
  /** A bad boolean, number or time, or a missing string, at the top level of cupsd.conf stops cupsd. */
  badValueIsFatal: boolean;
  negativePrefixIsFatal: boolean;
  missingListenerIsFatal: boolean;
  groupInSystemGroupIsFatal: boolean;
  /** Reads `\\`, `\#`, `\n` and `\r` all along a line, and keeps the white space before a comment. */
  decodesEscapes: boolean;
  /** Sizes are 64-bit decimals, and other integers take no unit. */
  sizesAre64Bit: boolean;
  checksErrorPolicy: boolean;
  refusesSandboxingOff: boolean;
  protectsFilterEnvironment: boolean;
  allMixesWithOperations: boolean;
  unlistedOperationIsAllowed: boolean;
  completesOneLimitPolicies: boolean;
  /** A Policy that does not list Set-Printer-Attributes gives it the Limit of CUPS-Add-Modify-Printer. */
  completesSetPrinterAttributes: boolean;
  builtInPolicyGuardsDocuments: boolean;
  /** The built-in policy guards only the first operation of each of its Limits. */
  builtInPolicyLeaks: boolean;
  locationLimitsMatch: boolean;
  /** When the query and a final slash leave the request path: relative to the removal of ".ppd". */
  trimsRequestPath: "never" | "after-ppd" | "before-ppd";
  interfaceNameLosesLastCharacter: boolean;
  acceptsLocalhostLocaldomain: boolean;
  serverNameIsAlias: boolean;
  rootPassesRequire: boolean;
  alwaysStripsUserDomain: boolean;
  basicPassesForAnyType: boolean;
  refusesOtherCredentials: boolean;
  /**
   * How user names are compared: in any letter case, only as accounts spell them, or first one way and then the other.
   */
  userNames: "any-case" | "accounts" | "accounts-or-any-case";
  requireKeepsLevel: boolean;
  wrongUserIsForbidden: boolean;
  /** "all" among the private values hides them from their readers too. */
  allHidesFromReaders: boolean;
  /** The web interface can pass a visitor's name on only over the Unix socket. */
  certificatesNeedSocket: boolean;
  /** Started on demand, cupsd skips every Listen line with a socket. */
  skipsSocketsOnDemand: boolean;
  needsTls12: boolean;
  /** AllowUser and DenyUser match names in exact case. Known from a changelog alone. */
  queueUsersMatchCase: boolean;
  /** Only root may replace cupsd.conf on its peer credentials. */
  peerCredentialsCannotPut: boolean;
  /** The certificate is that of ServerName, whatever name the address has. */
  certificateGoesByServerName: boolean;
  /** A listener opens although no interface has its address yet. */
  bindsAbsentAddresses: boolean;
}

export const OLDEST_TRAITS: Traits = {
  hasCupsFiles: false,
  unknownDirectiveIsFatal: false,
  unknownFilesDirectiveIsFatal: true,
  badValueIsFatal: false,
  negativePrefixIsFatal: false,
  missingListenerIsFatal: true,
  groupInSystemGroupIsFatal: false,
  decodesEscapes: false,
  sizesAre64Bit: false,
  checksErrorPolicy: false,
  refusesSandboxingOff: false,
  protectsFilterEnvironment: false,
  allMixesWithOperations: false,
  unlistedOperationIsAllowed: false,
  completesOneLimitPolicies: true,
  completesSetPrinterAttributes: false,
  builtInPolicyGuardsDocuments: false,
  builtInPolicyLeaks: false,
  locationLimitsMatch: false,
  trimsRequestPath: "never",
  interfaceNameLosesLastCharacter: true,
  acceptsLocalhostLocaldomain: true,
  serverNameIsAlias: false,
  rootPassesRequire: true,
  alwaysStripsUserDomain: true,
  basicPassesForAnyType: false,
  refusesOtherCredentials: false,
  userNames: "any-case",
  requireKeepsLevel: false,
  wrongUserIsForbidden: false,
  allHidesFromReaders: false,
  certificatesNeedSocket: false,
  skipsSocketsOnDemand: false,
  needsTls12: false,
  queueUsersMatchCase: false,
  peerCredentialsCannotPut: false,
  certificateGoesByServerName: false,
  bindsAbsentAddresses: false,
};

export const STRICT_PARSER: Partial<Traits> = {
  unknownDirectiveIsFatal: true,
  badValueIsFatal: true,
  negativePrefixIsFatal: true,
  peerCredentialsCannotPut: true,
};

/**
 * Releases in order. A row's traits start with its first release and hold until a later row changes them.
 * A change belongs in the row of the first release that has it, also if it came there as a backport.
 */
export const HISTORY = [
  ["1.6.0 1.6.1", {}],
  ["1.6.2 1.6.3 1.6.4 1.7.0 1.7.1 1.7.2 1.7.3 1.7.4 1.7.5", { hasCupsFiles: true }],
  ["2.0.0", { basicPassesForAnyType: true }],
  ["2.0.1 2.0.2", { groupInSystemGroupIsFatal: true }],
  ["2.0.3 2.0.4", { locationLimitsMatch: true, trimsRequestPath: "after-ppd" }],
  ["2.1.0", { checksErrorPolicy: true, refusesSandboxingOff: true, completesOneLimitPolicies: false }],
  ["2.1.2 2.1.3 2.1.4 2.2.0 2.2.1", { trimsRequestPath: "before-ppd" }],
  ["2.2.2 2.2.3 2.2.4", { acceptsLocalhostLocaldomain: false }],
  ["2.2.5 2.2.6 2.2.7", { serverNameIsAlias: true }],
  ["2.2.8 2.2.9 2.2.10 2.2.11 2.2.12 2.2.13", { allMixesWithOperations: true, protectsFilterEnvironment: true }],
  ["2.3.0 2.3.1 2.3.3 2.3.3op1 2.3.3op2", {}],
  ["2.4.0 2.4.1 2.4.2", { interfaceNameLosesLastCharacter: false, rootPassesRequire: false }],
  [
    "2.4.3 2.4.4 2.4.5 2.4.6 2.4.7 2.4.8",
    { unlistedOperationIsAllowed: true, builtInPolicyGuardsDocuments: true, builtInPolicyLeaks: true },
  ],
  ["2.4.9", { skipsSocketsOnDemand: true }],
  ["2.4.10", { missingListenerIsFatal: false }],
  ["2.4.11 2.4.12", { alwaysStripsUserDomain: false, allHidesFromReaders: true }],
  ["2.4.13 2.4.14", { refusesOtherCredentials: true }],
  ["2.4.15", STRICT_PARSER],
  ["2.4.16", { unknownDirectiveIsFatal: false, unknownFilesDirectiveIsFatal: false }],
  [
    "2.4.17 2.4.18",
    {
      decodesEscapes: true,
      sizesAre64Bit: true,
      userNames: "accounts",
      certificatesNeedSocket: true,
      certificateGoesByServerName: true,
    },
  ],
  ["2.4.19", { userNames: "accounts-or-any-case" }],
  ["2.4.20", { queueUsersMatchCase: true, completesSetPrinterAttributes: true }],
  [
    "2.5",
    {
      queueUsersMatchCase: false,
      requireKeepsLevel: true,
      needsTls12: true,
      wrongUserIsForbidden: true,
    },
  ],
] as const satisfies readonly (readonly [names: string, changes: Partial<Traits>])[];

export const UPSTREAM_RELEASES: readonly string[] = HISTORY.flatMap(([names]) => names.split(" "));
