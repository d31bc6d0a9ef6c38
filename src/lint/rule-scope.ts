// Which rules can say anything about a file that is a fragment, a template or broken.

import type { Section } from "../config/model/model.js";
import { findMarkup } from "../config/syntax/template.js";
import { memoize } from "../util/collections.js";
import type { LintContext } from "./engine/context.js";
import type { Reported, Rule } from "./engine/rule.js";
import { markupAffectsAccess } from "./templates/markup-reach.js";

/** True for the rules that judge a cupsd.conf as a whole server. */
export function isAboutServer({ group }: Rule): boolean {
  return group === "server" || group === "access";
}

/** True for a template whose markup affects access. The rules about the server then run on renderings of it instead. */
export function needsRendering(context: LintContext): boolean {
  return context.document.template && context.model.kind === "cupsd.conf" && memoize(context, markupAffectsAccess);
}

export function appliesTo(context: LintContext, rule: Rule): boolean {
  const needsWholeFile = rule.group === "access" || rule.needsWholeFile;
  if (needsWholeFile && context.model.setup.isFragment) return false;
  if (!isAboutServer(rule)) return true;
  if (context.model.kind !== "cupsd.conf" || needsRendering(context)) return false;
  // A block that cupsd does not see changes every answer about access.
  return rule.group === "server" || !context.hasBrokenBlocks;
}

/**
 * True for a finding about top-level settings in a file that is only partly known. A template's markup, or the file
 * that a fragment is merged into, may hold the very setting that makes the finding wrong.
 */
export function dependsOnUnknownSettings({ document, model }: LintContext, { rule, at }: Reported): boolean {
  const containsFinding = ({ open, close }: Section): boolean =>
    at.start >= (open?.node.start ?? 0) && at.start < (close?.node.end ?? 0);
  if (rule.group !== "server" || model.top.sections.some(containsFinding)) return false;
  return model.setup.isFragment || (document.template && findMarkup(document.text).length > 0);
}
