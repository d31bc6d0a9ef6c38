// A finding on a rendering must show the template's markup, such as {{ admins }}, and never a made-up value.

import { truncate } from "../../util/escape.js";
import type { LintContext } from "../engine/context.js";
import type { Reported } from "../engine/rule.js";
import type { Placeholder } from "./placeholders.js";

/** The kinds whose made-up values are unique, and can appear in a message. */
const SHOWN_KINDS: readonly Placeholder["kind"][] = ["host", "name", "location", "listener", "port"];

/** The text to show for each made-up value. */
export function markupByValue(placeholders: readonly Placeholder[]): Map<string, string> {
  const markups = new Map<string, string>();
  for (const { kind, value, markup } of placeholders)
    if (SHOWN_KINDS.includes(kind) && !markups.has(value)) markups.set(value, truncate(markup));
  return markups;
}

/**
 * Replaces the made-up values that a rule has put in its message. The finding then loses its request, which would show
 * one too. This is for the rules that word a value without looking it up in ContextOptions.markupByValue.
 */
export function withMarkupShown({ options }: LintContext, finding: Reported): Pick<Reported, "message" | "request"> {
  let { message, request } = finding;
  for (const [value, markup] of options.markupByValue ?? []) {
    if (!message.includes(value)) continue;
    message = message
      .replace(new RegExp(`^(?:Any client in|The client) ${value}`), () => `Whoever ${markup} names`)
      .replaceAll(value, () => markup);
    request = undefined;
  }
  return { message, request };
}
