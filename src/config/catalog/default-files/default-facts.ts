/** Everything in which the default files of two builds differ. An undefined value means that its line is missing. */
export interface DefaultFacts {
  /** Subversion's markers add comment lines at both ends of each file. */
  hasRevisionMarkers: boolean;
  /** The folder of the Unix socket, and StateDir. */
  runFolder: string;
  systemGroup: string;

  // cupsd.conf
  /** A line above the opening comment. */
  firstLine: string | undefined;
  /** The whole line below LogLevel. It is blank in builds that log pages. */
  pageLogLine: string | undefined;
  maxLogSize: string | undefined;
  maxLogSizeComments: number;
  errorPolicy: string | undefined;
  browsing: string;
  hasBrowseAccessLines: boolean;
  webInterface: string;
  idleExitTimeout: string | undefined;
  /** Without a comment, IdleExitTimeout stands right below WebInterface. */
  hasIdleExitComment: boolean;
  adminNeedsPassword: boolean;
  hasLogLocation: boolean;
  /** The default Policy gives CUPS-Get-Document a Limit of its own, with a password. */
  guardsGetDocument: boolean;
  /** The default Policy gives CUPS-Authenticate-Job a Limit of its own, with a password. */
  guardsAuthenticateJob: boolean;
  /** The Policies that list Set-Printer-Attributes among the administrator's operations. */
  policiesWithSetAttributes: readonly string[];
  /** The Policies other than the default one ask for a password in <Limit All>. */
  guardsUnlistedOperations: boolean;
  jobSubscriptionOperation: string;
  /** The AuthType of the kerberos Policy. */
  kerberosAuthType: string | undefined;

  // cups-files.conf
  hasStripUserDomain: boolean;
  syncOnClose: string | undefined;
  /** The name of both the user and the group of filters. */
  account: string;
  /** User and Group are in force, and not commented out. */
  setsAccount: boolean;
  systemGroupComments: number;
  systemGroupIndent: string;
  hasPeerCred: boolean;
  logFilePerm: string;
  logFileGroup: string | undefined;
  logsToSyslog: boolean;
  documentRoot: string;
  printcap: string;
  /** FontPath, LPDConfigFile and SMBConfigFile. */
  hasLegacyPaths: boolean;
  /** ServerKeychain has replaced ServerCertificate and ServerKey. */
  hasKeychain: boolean;
}

/** CUPS 1.6.0, configured for Linux with DNS-SD and /run/cups. */
export const OLDEST_DEFAULTS: DefaultFacts = {
  hasRevisionMarkers: true,
  runFolder: "/run/cups",
  systemGroup: "lpadmin sys root",
  firstLine: undefined,
  pageLogLine: undefined,
  maxLogSize: undefined,
  maxLogSizeComments: 1,
  errorPolicy: undefined,
  browsing: "On",
  hasBrowseAccessLines: true,
  webInterface: "Yes",
  idleExitTimeout: undefined,
  hasIdleExitComment: true,
  adminNeedsPassword: false,
  hasLogLocation: false,
  guardsGetDocument: false,
  guardsAuthenticateJob: false,
  policiesWithSetAttributes: [],
  guardsUnlistedOperations: false,
  jobSubscriptionOperation: "Create-Job-Subscription",
  kerberosAuthType: undefined,
  hasStripUserDomain: false,
  syncOnClose: undefined,
  account: "lp",
  setsAccount: false,
  systemGroupComments: 1,
  systemGroupIndent: "",
  hasPeerCred: false,
  logFilePerm: "0644",
  logFileGroup: undefined,
  logsToSyslog: false,
  documentRoot: "/usr/share/doc/cups",
  printcap: "/etc/printcap",
  hasLegacyPaths: true,
  hasKeychain: false,
};

/** What each upstream release changed in conf/cupsd.conf.in and conf/cups-files.conf.in, oldest first. */
export const DEFAULTS_HISTORY: readonly (readonly [since: string, changes: Partial<DefaultFacts>])[] = [
  ["1.6.2", { hasBrowseAccessLines: false }],
  ["1.6.4", { syncOnClose: "No" }],
  ["2.0.0", { hasRevisionMarkers: false, pageLogLine: "PageLogFormat" }],
  ["2.0.1", { systemGroupComments: 2 }],
  ["2.0.2", { hasKeychain: true }],
  ["2.1.2", { hasLogLocation: true }],
  ["2.2.2", { kerberosAuthType: "Negotiate" }],
  ["2.3.3op1", { maxLogSize: "1m", errorPolicy: "stop-printer" }],
  ["2.4.0", { browsing: "Yes", idleExitTimeout: "60" }],
  ["2.4.1", { hasLegacyPaths: false }],
  ["2.4.3", { adminNeedsPassword: true, guardsGetDocument: true, guardsAuthenticateJob: true }],
  ["2.4.11", { hasStripUserDomain: true }],
  ["2.4.15", { hasPeerCred: true }],
  [
    "2.4.20",
    {
      policiesWithSetAttributes: ["kerberos"],
      guardsUnlistedOperations: true,
      jobSubscriptionOperation: "Create-Job-Subscriptions",
    },
  ],
  // The development branch was read before 2.4.20 came out, and lacks that release's changes.
  [
    "2.5",
    {
      hasIdleExitComment: false,
      policiesWithSetAttributes: ["default", "authenticated", "kerberos"],
      guardsUnlistedOperations: false,
      jobSubscriptionOperation: "Create-Job-Subscription",
    },
  ],
];

/** Upstream releases whose source was not seen. Their files are inferred from Debian's package. */
export const UNSEEN_RELEASES: readonly string[] = ["2.4.20"];
