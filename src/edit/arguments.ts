import type { Definition } from "../config/catalog/directives/definitions.js";
import { mayBeOneName, quoteName, requireWords, unquote } from "../config/values/require.js";
import type { RequireInput } from "../config/values/value-types.js";
import { refusalError } from "../util/error.js";
import { quote, truncate } from "../util/escape.js";
import { wordsOf } from "../util/words.js";

/** Groups that are so common in SystemGroup that a space beside one separates names. */
const ADMINISTRATOR_GROUPS = /^(?:lpadmin|_lpadmin|root|sys|wheel)$/;

/** True if text with a space in it is one name, such as "@Domain Admins", and not a list, such as "lpadmin staff". */
function isOneName(text: string, { name }: Definition): boolean {
  if (!mayBeOneName(text)) return false;
  const words = wordsOf(text).map((word) => word.text);
  if (name !== "SystemGroup") return true;
  return !text.includes(",") && !words.some((word) => ADMINISTRATOR_GROUPS.test(word));
}

/** Spells one argument of a command, or one element of an array, so that a name with a space stays one name. */
export function quoteIfOneName(text: string, definition: Definition | undefined): string {
  const takesNames =
    definition && (definition.kind === "require" || /^SystemGroup$|PrivateAccess$/.test(definition.name));
  if (!takesNames || !isOneName(text.trim(), definition)) return text;
  if (!definition.name.endsWith("PrivateAccess")) return quoteName(text.trim());
  // "default ann" and "ann bob" are lists. Only a group's name is likely to have a space.
  if (!text.startsWith("@")) return text;
  throw refusalError(`${definition.name} has no quoting, so ${quote(text)} would become several names.`);
}

/**
 * Turns command-line arguments into values of a directive. `user ann bob` is one value, whether it comes as one
 * argument or as three. Each listener, paper size or complete Require value is a value of its own.
 */
export function valuesFromWords(words: readonly string[], definition: Definition | undefined): string[] {
  if (definition?.kind === "listener" || definition?.separator === "comma") return [...words];
  const isCompleteRequire = (word: string): boolean =>
    definition?.kind === "require" && /^(?:valid-user$|user |group )/i.test(word);
  if (words.every(isCompleteRequire)) return [...words];
  const quoted = words.map((word, index) =>
    index === 0 && isCompleteRequire(word) ? word : quoteIfOneName(word, definition),
  );
  return [quoted.join(" ")];
}

/** Spells a name of a Require so that cupsd reads exactly that name. cupsd has no escape for a quote. */
function writeName(name: string): string {
  // Quotes around a comma tell the linter that it was not meant as a separator.
  const word = name.includes(",") && !name.includes('"') ? `"${name}"` : quoteName(name);
  if (name === "" || name === "@") throw refusalError("A name in a Require cannot be empty.");
  if (requireWords(word).length === 1 && unquote(word) === name) return word;
  throw refusalError(`The name ${quote(name)} cannot be written so that cupsd reads it as one name.`);
}

/** The text of a Require that was given as data. */
export function writeRequirement({ type, names = [] }: RequireInput): string {
  return [type, ...names.map(writeName)].join(" ");
}

/** Warns of a Require such as `user @Print Admins`: a group and then a capitalised word, which was probably one name. */
export function splitNameNotes(value: string): string[] {
  const [type, ...words] = requireWords(value).map(({ text }) => text);
  if (type?.toLowerCase() !== "user") return [];
  return words.flatMap((word, index) => {
    const next = words[index + 1] ?? "";
    const joined = `${word} ${next}`;
    if (!word.startsWith("@") || !/^\p{Lu}/u.test(next) || !mayBeOneName(joined)) return [];
    const reading = `the group ${truncate(word.slice(1))} and the user ${truncate(next)}`;
    return [`cupsd reads ${truncate(joined)} as ${reading}. A name with a space needs quotes.`];
  });
}
