import type { Definition } from "../config/catalog/directives/definitions.js";
import { quoteName } from "../config/values/require.js";
import { refusalError } from "../util/error.js";
import { quote } from "../util/escape.js";
import { wordsOf } from "../util/words.js";

/** Groups that are so common in SystemGroup that a space beside one separates names. */
const ADMINISTRATOR_GROUPS = /^(?:lpadmin|_lpadmin|root|sys|wheel)$/;

/** Quotes, or an @ at the start of a later word, show that the user has separated the names already. */
const SEPARATED_NAMES = /^["']|["']$|[ \t]["'@]/;

/** Whether text with a space in it is one name, such as "@Domain Admins", and not a list, such as "@OWNER @SYSTEM". */
function isOneName(text: string, { name }: Definition): boolean {
  const words = wordsOf(text).map((word) => word.text);
  if (words.length < 2 || SEPARATED_NAMES.test(text)) return false;
  if (/^@(?:owner|system)$/i.test(words[0] ?? "")) return false;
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
