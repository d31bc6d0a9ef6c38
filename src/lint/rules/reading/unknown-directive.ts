import { BLOCK_KINDS } from "../../../../grammar/block-kinds.js";
import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { nearestDirective } from "../../../config/catalog/directives/describe.js";
import { rangeIn } from "../../../config/model/document.js";
import { rangeOfName, rangeOfStatement } from "../../../config/model/statements.js";
import { contentOf } from "../../../config/syntax/tree.js";
import { replace } from "../../../util/edit.js";
import { quote, truncate } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { commentOutChange, replacementChange } from "../../engine/findings.js";
import { type KeywordComplaint, keywordComplaints } from "../../engine/keywords.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import { tagContinuedBy } from "../../engine/wrapped-tag.js";
import { describeKeywordEffect } from "./keyword-effect.js";

/** Directives of other files and programs, each with the sentence that says where it belongs. */
const OTHER_FILES: readonly [names: RegExp, home: string][] = [
  [
    /^(?:DeviceURI|Accepting|Shared|JobSheets|OpPolicy|AllowUser|DenyUser|AuthInfoRequired|MakeModel|Info|State)$/i,
    "It is a setting of one printer, made with lpadmin.",
  ],
  [
    /^(?:SSLProtocol|SSLCipherSuite|SSLHonorCipherOrder|SSLEngine|SSLCertificate\w*)$/i,
    "It is Apache's; CUPS has SSLOptions and ServerKeychain.",
  ],
  [
    /^(?:CreateIPPPrinterQueues|CreateRemoteRawPrinterQueues|BrowseFilter|AutoShutdown\w*|LocalQueueNaming\w*)$/i,
    "It belongs in cups-browsed.conf.",
  ],
  [
    /^(?:AllowAnyRoot|AllowExpiredCerts|TrustOnFirstUse|ValidateCerts|DigestOptions|UserAgentTokens)$/i,
    "It belongs in client.conf.",
  ],
];

/** Guesses what the line was meant to be. */
function describeUnknown(
  context: LintContext,
  { statement }: KeywordComplaint,
): Omit<Finding, "at"> & Partial<Finding> {
  const { keyword, node, document } = statement;
  if (node.type === "tag") {
    const near = closestMatch(node.name.text, BLOCK_KINDS);
    const message = `CUPS has no ${quote(`<${node.name.text}>`)} block.${didYouMean(near)}`;
    return { message, suggestion: near ? replacementChange(rangeIn(document, node.name), near) : undefined };
  }
  if (/^(?:;|\/\/|\/\*|--|!)/.test(keyword))
    return {
      at: rangeOfStatement(statement),
      message: "Only # starts a comment.",
      suggestion: commentOutChange(statement),
    };
  const at = rangeOfName(statement);
  const [, name = "", separator, rest] = /^(\w+)([=:])(.*)$/.exec(keyword) ?? [];
  if (findDirective(name, context.release)) {
    const message = `A space separates a name from its value, not "${separator}".`;
    return { message, suggestion: replacementChange(at, `${name} ${rest}`.trim()) };
  }
  const second = node.type === "directive" ? node.args[0] : undefined;
  const joined = second && findDirective(keyword + truncate(second.text), context.release);
  if (joined) {
    const both = { ...at, end: second.end };
    return { at: both, message: `${joined.name} is one word.`, suggestion: replacementChange(both, joined.name) };
  }
  const block = BLOCK_KINDS.find((kind) => asciiLower(kind) === asciiLower(keyword));
  if (block) return { message: `${block} is a block, written <${block} …> and closed with </${block}>.` };
  const previous = document.lines[node.line - 2];
  if (previous?.type === "directive" && document.text[contentOf(previous).end - 1] === "\\") {
    const backslash = contentOf(previous).end - 1;
    const gap = { start: document.text.slice(0, backslash).trimEnd().length, end: contentOf(node).start };
    const suggestion = previous.comment ? undefined : { title: "Join the lines", edits: [replace(gap, " ")] };
    const message = "A backslash does not continue a line, so cupsd reads this one by itself. Join the two.";
    return { message, suggestion };
  }
  const patchedIn = findDirective(keyword, context.release)?.patchedIn;
  const isReleaseNamed = context.model.setup.options.cups !== undefined;
  if (patchedIn && isReleaseNamed)
    return { message: `${quote(keyword)} is not built into CUPS ${context.release.name}.` };
  const home = patchedIn ? `Only ${patchedIn} add it.` : OTHER_FILES.find(([names]) => names.test(keyword))?.[1];
  const near = home ? undefined : nearestDirective(keyword, context.release);

  const message = `${quote(keyword)} is not a CUPS directive.${home ? ` ${home}` : didYouMean(near)}`;
  return { message, suggestion: near ? replacementChange(at, near) : undefined };
}

export const unknownDirective: Rule = {
  name: "unknown-directive",
  severity: "error",
  group: "reading",
  summary: "No release of CUPS has a directive or block of this name.",
  details:
    "Inside a block it always stops cupsd. At the top level most releases log it and go on, but 2.4.15 and distribution builds with its patch, such as Debian 12's, refuse to start.",
  example: { text: "DefaultEncription Required" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of keywordComplaints(context, "unknown")) {
      const { statement, fatal, other } = cupsdError;
      const finding = describeUnknown(context, cupsdError);
      const causedBy = (tagContinuedBy(statement) ?? other?.node)?.line;
      const message = `${finding.message} ${describeKeywordEffect(context, cupsdError)}`;
      report({ at: rangeOfName(statement), ...finding, fatal, causedBy, message });
    }
  },
};
