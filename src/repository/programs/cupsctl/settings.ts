import { asciiLower } from "../../../util/words.js";

export interface CupsctlSetting {
  name: string;
  value: string;
}

const SPACE = /[ \t-\r]/;
const NAME = /[ \t-\r]*([^ \t-\r=]+)[ \t-\r]*(=?)/y;

/** A placeholder is one piece of a value, whatever spaces and quotes it has. */
const PLACEHOLDER = /\$\{[^{}]*\}|\{\{[^{}]*\}\}/y;

/** As cupsAddOption does: names match in any case, the first spelling stays, and the last value wins. */
export function addSetting(settings: Map<string, CupsctlSetting>, { name, value }: CupsctlSetting): void {
  if (name === "") return;
  const key = asciiLower(name);
  settings.set(key, { name: settings.get(key)?.name ?? name, value });
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  const sticky = new RegExp(pattern);
  sticky.lastIndex = offset;
  return sticky.exec(text);
}

/** Quotes and braces open only at the start of a value, after another such part, or after a comma that follows one. */
function readValue(text: string, start: number): { value: string; end: number } {
  let value = "";
  let openQuote: string | undefined;
  let braceDepth = 0;
  let isPlain = false;
  let position = start;
  while (position < text.length) {
    const character = text.charAt(position);
    const isBetweenParts: boolean = !openQuote && braceDepth === 0 && !isPlain;
    if (!openQuote && braceDepth === 0 && SPACE.test(character)) break;

    const placeholder = matchAt(PLACEHOLDER, text, position)?.[0];
    const isEscape = character === "\\" && position + 1 < text.length;
    if (placeholder || isEscape) {
      value += placeholder ?? text.charAt(position + 1);
      position += placeholder?.length ?? 2;
      isPlain ||= isBetweenParts;
      continue;
    }

    position++;
    if (character === openQuote) {
      openQuote = undefined;
    } else if (isBetweenParts && (character === "'" || character === '"')) {
      openQuote = character;
    } else {
      value += character;
      if (character === "{" && (isBetweenParts || braceDepth > 0)) braceDepth++;
      else if (character === "}" && braceDepth > 0) braceDepth--;
      else if (isBetweenParts && character !== ",") isPlain = true;
    }
  }
  return { value, end: position };
}

/** A bare "Name" means Name=true, and "noName" means Name=false. */
function booleanSetting(word: string): CupsctlSetting {
  return /^no/i.test(word) ? { name: word.slice(2), value: "false" } : { name: word, value: "true" };
}

/** The settings in one argument, as cupsParseOptions reads them. So "ServerAlias=a b" sets ServerAlias=a and b=true. */
export function parseSettings(argument: string): CupsctlSetting[] {
  const text = /^\{(.*)\}$/s.exec(argument)?.[1] ?? argument;
  const settings: CupsctlSetting[] = [];
  let position = 0;
  for (let match = matchAt(NAME, text, position); match; match = matchAt(NAME, text, position)) {
    const [whole, name = "", equals] = match;
    position += whole.length;
    if (equals) {
      const { value, end } = readValue(text, position);
      settings.push({ name, value });
      position = end;
    } else {
      settings.push(booleanSetting(name));
    }
  }
  return settings;
}
