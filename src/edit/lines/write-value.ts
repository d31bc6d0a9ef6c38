import type { Release } from "../../config/catalog/releases/releases.js";
import { escapeValue, whyUnwritable } from "../../config/model/conf-line.js";
import { refusalError } from "../../util/error.js";
import { quote } from "../../util/escape.js";
import { readable } from "../../util/source.js";

/**
 * Escapes a value for a config line. Refuses, even for a forced edit, one that would not stay one value on one line.
 */
export function writeValue(text: string, release: Release): string {
  const escaped = escapeValue(text, release.traits);
  const why = whyUnwritable(escaped);
  if (why) throw refusalError(`The value ${quote(text)} ${why}.`);
  return escaped;
}

export function checkTagArgument(kind: string, argument: string): void {
  // The last byte of a UTF-8 character such as "à" is a no-break space in Latin-1.
  const asText = readable(argument, "latin1");
  if (asText.trim() !== asText || /^$|[<>]/.test(asText))
    throw refusalError(
      `${quote(argument)} cannot be used in a <${kind}> tag: it is empty, or has "<", ">" or white space at an end.`,
    );
}

export function writeTag(kind: string, argument: string, release: Release): string {
  checkTagArgument(kind, argument);
  return `<${kind} ${writeValue(argument, release)}>`;
}
