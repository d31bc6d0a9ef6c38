import type { FileKind } from "../facts.js";
import type { BUILDS } from "../releases/builds.js";
import type { DefaultFacts } from "./default-facts.js";

export interface BuildDefaults {
  /** How its files differ from those of its upstream release. */
  readonly changes: Partial<DefaultFacts>;
  /** The files that were seen, in the package or in the package's whole source. */
  readonly known: readonly FileKind[];
}

type FactChanges = Partial<DefaultFacts>;

function seen(...changes: FactChanges[]): BuildDefaults {
  return { changes: Object.assign({}, ...changes), known: ["cupsd.conf", "cups-files.conf"] };
}

function guessed(...changes: FactChanges[]): BuildDefaults {
  return { changes: Object.assign({}, ...changes), known: [] };
}

const DEBIAN_FAMILY: FactChanges = {
  maxLogSize: "0",
  syncOnClose: "Yes",
  systemGroup: "lpadmin",
  logFilePerm: "00640",
  documentRoot: "/usr/share/cups/doc-root",
  printcap: "/run/cups/printcap",
};

/** Before upstream had a MaxLogSize line, Debian patched in its own. */
const EARLY_DEBIAN: FactChanges = { ...DEBIAN_FAMILY, maxLogSizeComments: 2 };
const EARLY_UBUNTU: FactChanges = { ...EARLY_DEBIAN, browsing: "Off" };
const RECENT_DEBIAN: FactChanges = { ...DEBIAN_FAMILY, errorPolicy: "retry-job", logFileGroup: "adm" };
const RECENT_UBUNTU: FactChanges = { ...RECENT_DEBIAN, browsing: "No", systemGroup: "lpadmin root" };

const VAR_RUN: FactChanges = { runFolder: "/var/run/cups" };
const VAR_RUN_PRINTCAP: FactChanges = { ...VAR_RUN, printcap: "/var/run/cups/printcap" };
const ROOT_AND_LPADMIN: FactChanges = { systemGroup: "root lpadmin" };

/** The fix for CVE-2023-32360, carried back. */
const GUARDED_DOCUMENTS: FactChanges = { guardsGetDocument: true };

const RED_HAT_FAMILY: FactChanges = {
  pageLogLine: "",
  syncOnClose: "Yes",
  systemGroup: "sys root wheel",
  logFilePerm: "00600",
  logsToSyslog: true,
  documentRoot: "/usr/share/cups/www",
};

const RHEL_FAMILY: FactChanges = { ...RED_HAT_FAMILY, ...GUARDED_DOCUMENTS, idleExitTimeout: "0" };

export const BUILD_DEFAULTS: Readonly<Record<keyof typeof BUILDS, BuildDefaults>> = {
  "debian-8": seen(EARLY_DEBIAN, VAR_RUN_PRINTCAP),
  "debian-9": seen(EARLY_DEBIAN, VAR_RUN_PRINTCAP),
  "debian-10": seen(EARLY_DEBIAN),
  "debian-11": seen(RECENT_DEBIAN, GUARDED_DOCUMENTS),
  "debian-12": seen(RECENT_DEBIAN, GUARDED_DOCUMENTS, ROOT_AND_LPADMIN),
  "debian-13": seen(RECENT_DEBIAN, ROOT_AND_LPADMIN),
  "debian-sid": seen(RECENT_DEBIAN, ROOT_AND_LPADMIN),
  "ubuntu-14.04": seen(EARLY_UBUNTU, VAR_RUN_PRINTCAP),
  "ubuntu-16.04": seen(EARLY_UBUNTU, VAR_RUN_PRINTCAP),
  "ubuntu-18.04": seen(EARLY_UBUNTU),
  "ubuntu-20.04": seen(EARLY_UBUNTU, GUARDED_DOCUMENTS),
  "ubuntu-22.04": seen(RECENT_UBUNTU, GUARDED_DOCUMENTS),
  "ubuntu-22.10": seen(RECENT_UBUNTU),
  "ubuntu-23.04": seen(RECENT_UBUNTU, GUARDED_DOCUMENTS),
  "ubuntu-23.10": seen(RECENT_UBUNTU),
  // The patch that brings PeerCred to 24.04 was not seen, so its line in cups-files.conf is assumed.
  "ubuntu-24.04": { changes: RECENT_UBUNTU, known: ["cupsd.conf"] },
  "ubuntu-24.10": seen(RECENT_UBUNTU),
  "ubuntu-25.04": { changes: RECENT_UBUNTU, known: ["cupsd.conf"] },
  "ubuntu-25.10": { changes: RECENT_UBUNTU, known: ["cupsd.conf"] },
  "ubuntu-26.04": guessed(RECENT_UBUNTU),
  "rhel-7": guessed(RED_HAT_FAMILY, VAR_RUN, { pageLogLine: undefined, systemGroup: "sys root", logsToSyslog: false }),
  "rhel-8": guessed(RHEL_FAMILY, VAR_RUN, { firstLine: "MaxLogSize 0", systemGroupIndent: " " }),
  "rhel-9": guessed(RHEL_FAMILY),
  "rhel-10": guessed(RHEL_FAMILY),
  fedora: guessed(RED_HAT_FAMILY),
  alpine: guessed({ systemGroup: "lpadmin", kerberosAuthType: "Default", documentRoot: "/usr/share/cups" }),
  "sles-15": guessed({ systemGroup: "root" }),
  "opensuse-tumbleweed": guessed({ systemGroup: "root" }),
  arch: guessed({
    pageLogLine: "#PageLogFormat",
    maxLogSize: "0",
    account: "209",
    setsAccount: true,
    systemGroup: "sys root wheel",
    documentRoot: "/usr/share/cups/doc",
  }),
  macos: guessed({ webInterface: "No", account: "_lp", systemGroup: "admin" }),
  "2.3.6": guessed(),
};
