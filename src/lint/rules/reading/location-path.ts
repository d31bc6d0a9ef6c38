import type { Traits } from "../../../config/catalog/releases/history.js";
import { hasPlaceholder } from "../../../config/model/statements.js";
import type { Issue } from "../../../config/values/value.js";
import { truncate } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** The start of a path that cupsd serves, in any letter case. */
const KNOWN_PREFIX = /^\/(?:admin(?:\/conf|\/log)?|jobs|printers|classes|help)(?=\/|$)/i;

function problemWith(path: string, traits: Traits): Pick<Issue, "message" | "better"> | undefined {
  const unquoted = /^["'](\/.*)["']$/.exec(path)?.[1];
  if (unquoted) return { message: "The quotes are part of the path, so it matches no request.", better: unquoted };
  if (!path.startsWith("/"))
    return {
      message: 'A path that does not start with "/" matches no request.',
      better: /^\w[\w/.-]*$/.test(path) ? `/${path}` : undefined,
    };
  if (path.includes("*"))
    return {
      message: "A path is a plain prefix, and * matches only itself.",
      better: /^(\/[^*]*?)\/?\.?\*$/.exec(path)?.[1],
    };
  if (/[ \t]/.test(path)) return { message: "A Location has one path, so this is a single path with a space in it." };
  if (path.includes("?") && traits.trimsRequestPath !== "never")
    return { message: "cupsd drops the query before it matches a request, so this never applies." };
  const root = KNOWN_PREFIX.exec(path)?.[0];
  if (root && root !== root.toLowerCase() && !/^\/(?:printers|classes)\//i.test(path)) {
    const message = "This path is case-sensitive, so it does not match the real pages.";
    return { message, better: root.toLowerCase() + path.slice(root.length) };
  }
  if (/^\/(?:admin|jobs|(?:printers|classes)(?:\/[^/]+)?|help)\/$/.test(path) && traits.trimsRequestPath !== "never") {
    const message = `cupsd first removes the final slash from a request, so this does not match ${truncate(path)} itself.`;
    return { message, better: path.slice(0, -1) };
  }
  return undefined;
}

export const locationPath: Rule = {
  name: "location-path",
  severity: "warning",
  group: "reading",
  summary: "A Location's path does not match the requests that it seems to.",
  details:
    "The path is a plain prefix that starts with a slash. It has no wildcards, quotes or query, and from 2.0.3 on a final slash makes it miss the page itself.",
  example: { text: "<Location /printers/*>\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const { place, open } of context.model.top.sections) {
      if (place !== "location" || !open || open.repaired || hasPlaceholder(open)) continue;
      const problem = problemWith(open.value ?? "", context.release.traits);
      if (problem) report(issueFinding(context, { statement: open }, { type: "misread", ...problem }));
    }
  },
};
