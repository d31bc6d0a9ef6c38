import type { DefaultFacts } from "./default-facts.js";
import { comments, type DefaultParagraph, onlyIf, section, setting, wholeFile } from "./paragraphs.js";
import { policyLines } from "./policy-lines.js";

function location(path: string, needsPassword: boolean): DefaultParagraph {
  const password = onlyIf(needsPassword, ["AuthType Default", "Require user @SYSTEM"]);
  return ["#", ...section("Location", path, [...password, "Order allow,deny"])];
}

function optionalLine(line: string | undefined): string[] {
  return line === undefined ? [] : [line];
}

function webInterfaceAndIdleExit(facts: DefaultFacts): DefaultParagraph[] {
  const webInterface = setting("WebInterface", facts.webInterface);
  if (facts.hasIdleExitComment) return [webInterface, setting("IdleExitTimeout", facts.idleExitTimeout)];
  return [[...webInterface, ...setting("IdleExitTimeout", facts.idleExitTimeout, 0)]];
}

/** Releases without a cups-files.conf have SystemGroup here. */
export function cupsdLines(facts: DefaultFacts, hasCupsFiles: boolean): string[] {
  const browseAccess = onlyIf(facts.hasBrowseAccessLines, ["BrowseOrder allow,deny", "BrowseAllow all"]);
  const paragraphs = [
    [...comments(2), "LogLevel warn", ...optionalLine(facts.pageLogLine)],
    onlyIf(!hasCupsFiles, [...setting("SystemGroup", facts.systemGroup), ""]),
    setting("MaxLogSize", facts.maxLogSize, facts.maxLogSizeComments),
    setting("ErrorPolicy", facts.errorPolicy),
    ["#", "Listen localhost:631", `Listen ${facts.runFolder}/cups.sock`],
    ["#", `Browsing ${facts.browsing}`, ...browseAccess, "BrowseLocalProtocols dnssd"],
    setting("DefaultAuthType", "Basic"),
    ...webInterfaceAndIdleExit(facts),
    location("/", false),
    location("/admin", facts.adminNeedsPassword),
    location("/admin/conf", true),
    onlyIf(facts.hasLogLocation, location("/admin/log", true)),
    policyLines(facts, "default"),
    policyLines(facts, "authenticated", "Default"),
    onlyIf(facts.kerberosAuthType !== undefined, policyLines(facts, "kerberos", facts.kerberosAuthType)),
  ];
  return [...optionalLine(facts.firstLine), ...wholeFile(paragraphs, facts.hasRevisionMarkers)];
}
