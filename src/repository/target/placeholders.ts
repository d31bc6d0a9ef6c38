import { findMarkup } from "../../config/syntax/template.js";
import { limitExceeded } from "../../util/limits.js";
import { MappedText } from "../source/mapped-text.js";

// A placeholder is one character of Unicode's private use area. See the class `Placeholders`.
const FIRST_CODE = 0xe100;
const LAST_CODE = 0xf8ff;
/** The character class of a placeholder, from FIRST_CODE to LAST_CODE, for use in a larger pattern. */
export const PLACEHOLDER_CLASS = String.raw`[\ue100-\uf8ff]`;
const ANY_PLACEHOLDER = new RegExp(PLACEHOLDER_CLASS, "g");

export function containsPlaceholder(text: string): boolean {
  return text.search(ANY_PLACEHOLDER) >= 0;
}

export function startsWithPlaceholder(text: string): boolean {
  return containsPlaceholder(text.charAt(0));
}

export function endsWithPlaceholder(text: string): boolean {
  return containsPlaceholder(text.slice(-1));
}

/**
 * The values that a deployment file does not hold, such as that of $HOST. While the steps run, each is one character
 * of Unicode's private area. So no quoting, sed expression or splitting of words can take one apart, and text that
 * merely looks like a placeholder stays text. In the result each becomes its markup again, such as ${HOST}.
 */
export class Placeholders {
  private readonly characters = new Map<string, string>();
  private readonly markups: string[] = [];

  /** A placeholder for markup as a template spells it. The same markup is the same unknown value. */
  ofMarkup(markup: string, origin: number): MappedText {
    let character = this.characters.get(markup);
    if (character === undefined) {
      const code = FIRST_CODE + this.markups.length;
      if (code > LAST_CODE) throw limitExceeded(`It has more than ${LAST_CODE - FIRST_CODE} unknown values`);
      character = String.fromCharCode(code);
      this.characters.set(markup, character);
      this.markups.push(markup);
    }
    return MappedText.implied(character, origin);
  }

  /** A placeholder for the value of any code, such as a variable's name or a command. */
  ofCode(code: string, origin: number): MappedText {
    const oneWord = this.reveal(code).replace(/[{}#\r\n]/g, " ");
    return this.ofMarkup(`\${${oneWord}}`, origin);
  }

  /** Turns the markup of a template into placeholders. `openers` matches the start of the kinds that count. */
  hideMarkup(text: MappedText, openers: RegExp): MappedText {
    const parts: MappedText[] = [];
    let copiedUpTo = 0;
    for (const { start, end } of findMarkup(text.text)) {
      const markup = text.text.slice(start, end);
      if (!openers.test(markup)) continue;
      parts.push(text.slice(copiedUpTo, start), this.ofMarkup(markup, text.originOf(start)));
      copiedUpTo = end;
    }
    return MappedText.join([...parts, text.slice(copiedUpTo)]);
  }

  reveal(text: string): string {
    return text.replace(ANY_PLACEHOLDER, (character) => this.markupOf(character));
  }

  revealMapped(text: MappedText): MappedText {
    return containsPlaceholder(text.text)
      ? text.replace(ANY_PLACEHOLDER, ([character]) => this.markupOf(character))
      : text;
  }

  private markupOf(character: string): string {
    return this.markups[character.charCodeAt(0) - FIRST_CODE] ?? character;
  }
}
