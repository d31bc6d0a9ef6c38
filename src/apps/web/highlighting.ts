import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

function styleOfNext(stream: StringStream): string | null {
  const isFirstWord = stream.string.slice(0, stream.pos).trim() === "";
  if (stream.eatSpace()) return null;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(isFirstWord ? /^<\/?\w*/ : /^>/)) return "tagName";
  const [word = ""] = (stream.match(/^(?:\\#|[^\s#>])+/) || [stream.next()]) as string[];
  if (isFirstWord) return "keyword";
  return /^[\d[@]|^(?:yes|no|on|off|all|none)$/i.test(word) ? "atom" : null;
}

export const highlighting: Extension = [
  StreamLanguage.define({ token: styleOfNext, languageData: { commentTokens: { line: "#" } } }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "code-comment" },
      { tag: tags.tagName, class: "code-tag" },
      { tag: tags.keyword, class: "code-name" },
      { tag: tags.atom, class: "code-value" },
    ]),
  ),
];
