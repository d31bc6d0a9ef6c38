import type { DefaultFacts } from "./default-facts.js";
import { comments, onlyIf, setting, wholeFile } from "./paragraphs.js";

export function cupsFilesLines(facts: DefaultFacts): string[] {
  const logFile = (name: string): string => (facts.logsToSyslog ? "syslog" : `/var/log/cups/${name}`);
  const accountMark = facts.setsAccount ? "" : "#";
  const paragraphs = [
    setting("#FatalErrors", "config"),
    onlyIf(facts.hasStripUserDomain, setting("#StripUserDomain", "No")),
    setting("#SyncOnClose", facts.syncOnClose),
    [...comments(2), `${accountMark}User ${facts.account}`, `${accountMark}Group ${facts.account}`],
    // The extra blank line is where macOS has SystemGroupAuthKey.
    [...comments(facts.systemGroupComments), `${facts.systemGroupIndent}SystemGroup ${facts.systemGroup}`, ""],
    onlyIf(facts.hasPeerCred, setting("PeerCred", "on")),
    setting("#RemoteRoot", "remroot"),
    setting("#FileDevice", "No"),
    ["#", "#ConfigFilePerm 0640", `#LogFilePerm ${facts.logFilePerm}`],
    setting("LogFileGroup", facts.logFileGroup, 2),
    setting("AccessLog", logFile("access_log"), 3),
    setting("#CacheDir", "/var/cache/cups"),
    setting("#DataDir", "/usr/share/cups"),
    setting("#DocumentRoot", facts.documentRoot),
    setting("ErrorLog", logFile("error_log"), 4),
    onlyIf(facts.hasLegacyPaths, setting("#FontPath", "/usr/share/cups/fonts")),
    onlyIf(facts.hasLegacyPaths, setting("#LPDConfigFile", "")),
    setting("PageLog", logFile("page_log"), 4),
    setting("#Printcap", facts.printcap),
    ["#", "#PrintcapFormat bsd", "#PrintcapFormat plist", "#PrintcapFormat solaris"],
    setting("#RequestRoot", "/var/spool/cups"),
    setting("#ServerBin", "/usr/lib/cups"),
    onlyIf(facts.hasKeychain, setting("#ServerKeychain", "ssl")),
    onlyIf(!facts.hasKeychain, setting("#ServerCertificate", "ssl/server.crt")),
    onlyIf(!facts.hasKeychain, setting("#ServerKey", "ssl/server.key")),
    setting("#ServerRoot", "/etc/cups"),
    onlyIf(facts.hasLegacyPaths, setting("#SMBConfigFile", "")),
    setting("#StateDir", facts.runFolder),
    setting("#TempDir", "/var/spool/cups/tmp", 3),
  ];
  return wholeFile(paragraphs, facts.hasRevisionMarkers);
}
