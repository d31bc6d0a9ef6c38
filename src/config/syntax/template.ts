import type { Span } from "../../util/edit.js";

export const PLACEHOLDER_MARK = "\ue000";
const CONTROL_MARK = "\ue001";

const CLOSERS: Record<string, string> = { "{{": "}}", "{%": "%}", "{#": "#}", "<%": "%>", "${": "}" };

/** Go templates put control words between the same braces as values. */
const GO_CONTROL = /^\{\{-?\s*(?:(?:if|else|end|range|with|define|block)\b|\/\*)/;

export interface Markup extends Span {
  /** A control tag steers the output and adds no text of its own. */
  control: boolean;
}

/** Finds the markup of Jinja, ERB, Go templates, shell substitution and configure. */
export function findMarkup(text: string): Markup[] {
  const found: Markup[] = [];
  const neverClosed = new Set<string>();
  const opener = /\{[{%#]|<%|\$\{|\$[A-Z_][A-Z0-9_]*|@[A-Za-z_]\w*@/g;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const closer = CLOSERS[match[0]];
    if (closer) {
      const at = neverClosed.has(closer) ? -1 : text.indexOf(closer, opener.lastIndex);
      if (at < 0) {
        neverClosed.add(closer);
        continue;
      }
      opener.lastIndex = at + closer.length;
    }
    const markup = text.slice(match.index, opener.lastIndex);
    const control = /^(?:\{[%#]|<%(?!=))/.test(markup) || GO_CONTROL.test(markup);
    found.push({ start: match.index, end: opener.lastIndex, control });
  }
  return found;
}

/**
 * Hides markup from the lexer without moving any offset. Control tags at the edges of a line become white space;
 * all other markup becomes part of a word, which is then known to be a placeholder.
 */
export function maskMarkup(text: string): string {
  let masked = "";
  for (const { start, end, control } of findMarkup(text)) {
    masked += text.slice(masked.length, start);
    masked += text.slice(start, end).replace(/[^\r\n]/g, control ? CONTROL_MARK : PLACEHOLDER_MARK);
  }
  return (masked + text.slice(masked.length)).replace(/[^\r\n]+/g, (line) => {
    if (!line.includes(CONTROL_MARK)) return line;
    const spaced = line.replaceAll(CONTROL_MARK, " ");
    const [start, end] = [line.length - spaced.trimStart().length, spaced.trimEnd().length];
    if (start >= end) return spaced;
    return (
      spaced.slice(0, start) + line.slice(start, end).replaceAll(CONTROL_MARK, PLACEHOLDER_MARK) + spaced.slice(end)
    );
  });
}

/** Parses a control tag: whether it opens a branch (if), starts the next (else) or closes one (endif), and its code. */
export function readControl(tag: string): { role: "open" | "next" | "close" | undefined; code: string } {
  const code = tag.slice(2, -2).replace(/^[-+\s]+|[-+\s]+$/g, "");
  if (/^(?:\{#|<%#)/.test(tag)) return { role: undefined, code };
  if (/^(?:end|\})/.test(code) && !/\bels/.test(code)) return { role: "close", code };
  if (/^(?:\}\s*)?(?:else|elif|elsif|when)\b/.test(code)) return { role: "next", code };
  const opens = /^(?:if|unless|for|range|with|case|while|block|macro|define|raw|filter)\b|\bdo\b|\{\s*\||\|\s*\{$/.test(
    code,
  );
  return { role: opens ? "open" : undefined, code };
}

/**
 * Returns a function from an offset to the number of the template branch that it is in, or 0 outside all branches.
 * Call it with rising offsets.
 */
export function branchTracker(text: string): (offset: number) => number {
  const controls = findMarkup(text).filter((markup) => markup.control);
  const open: number[] = [];
  let next = 0;
  return (offset: number): number => {
    for (let markup = controls[next]; markup && markup.start < offset; markup = controls[++next]) {
      const { role } = readControl(text.slice(markup.start, markup.end));
      if (role === "close") open.pop();
      else if (role === "next") open.splice(-1, 1, next + 1);
      else if (role === "open") open.push(next + 1);
    }
    return open.at(-1) ?? 0;
  };
}

const TEMPLATE_ENDING = /\.(?:j2|jinja2?|erb|epp|in|tmpl|tpl|template|tempio|gtpl|gotmpl)$/i;

export function isTemplateName(fileName: string): boolean {
  return TEMPLATE_ENDING.test(fileName);
}

export function withoutTemplateEnding(fileName: string): string {
  return fileName.replace(TEMPLATE_ENDING, "");
}
