import type { Section } from "../../model/model.js";
import { append } from "../../text/collections.js";
import { fold } from "../../text/words.js";
import type { Note } from "../draft.js";
import { Draft, type Outcome } from "../draft.js";

export interface Made {
  changed: boolean;
  /** What was done besides what was asked. */
  notes: Note[];
}

/** Whole lines that end with a Location's closing tag. */
interface Piece {
  index: number;
  text: string;
}

/** With fewer Locations, reading the whole file costs no more. */
const FEWEST_LOCATIONS = 16;

/** cupsd compares such a path as it is written, apart from case. */
const PLAIN_PATH = /^\/[\w./-]*$/;

function textOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join("");
}

/** A file cut up after each Location, so that an edit of one need read only the parts that bear on it. */
export class CutFile {
  private readonly whole: Draft;
  private readonly pieces: Piece[] = [];
  private readonly byPath = new Map<string, Piece[]>();
  /** The first two set the style. Others hold settings or a Policy, or have an odd path. */
  private readonly alwaysRead: Piece[] = [];
  private readonly tail: string;

  private constructor(whole: Draft, locations: readonly Section[]) {
    const { text, lines } = whole.document;
    let [start, firstLine] = [0, 0];
    for (const { open, close } of locations) {
      const path = open?.value ?? "";
      const piece = this.append(path, text.slice(start, close?.node.end));
      const above = lines.slice(firstLine, (open?.node.line ?? 1) - 1);
      const holdsMore = above.some(({ type }) => type !== "blank" && type !== "comment");
      if (piece.index < 2 || holdsMore || !PLAIN_PATH.test(path)) this.alwaysRead.push(piece);
      [start, firstLine] = [close?.node.end ?? 0, close?.node.line ?? 0];
    }
    this.whole = whole;
    this.tail = whole.decoded.text.slice(start);
  }

  /** Undefined unless cupsd sees the blocks as they are written, all in this one file. */
  static of(draft: Draft): CutFile | undefined {
    const { document, model, decoded } = draft;
    const locations = model.top.sections.filter(({ place }) => place === "location");
    const last = locations.at(-1)?.close?.node;
    const isSound =
      document.faults.length === 0 &&
      !model.settings.has("Include") &&
      !model.complaints.some(({ kind, statement }) => kind === "unclosed" || /^\W*</.test(statement?.keyword ?? ""));
    const isWorthIt = locations.length >= FEWEST_LOCATIONS && last && last.end <= decoded.text.length;
    return isSound && isWorthIt ? new CutFile(draft, locations) : undefined;
  }

  /** Undefined, with nothing changed, if the edit reaches past its own Location. */
  edit(path: string, make: (excerpt: Draft) => Outcome): Made | undefined {
    const own = this.byPath.get(fold(path)) ?? [];
    if (!PLAIN_PATH.test(path) || own.length > 1) return undefined;
    // A new Location copies the terms of one whose path starts its own, and goes after the last.
    const covering = Array.from(path, (_, at) => this.byPath.get(fold(path.slice(0, at + 1))) ?? []).flat();
    const last = this.pieces.at(-1) as Piece;
    const [target] = own;
    const read = [...new Set([...this.alwaysRead, ...covering, ...this.around(target), last])].sort(
      (a, b) => a.index - b.index,
    );
    const before = textOf(target ? read.slice(0, read.indexOf(target)) : read);
    const after = textOf(target ? read.slice(read.indexOf(target) + 1) : []) + this.tail;

    const excerpt = this.draftOf(textOf(read) + this.tail);
    const { draft, notes } = make(excerpt);
    const { text } = draft.decoded;
    if (text === excerpt.decoded.text) return { changed: false, notes };
    const middle = text.slice(before.length, text.length - after.length);
    if (before + middle + after !== text || (target && !excerpt.model.locations.has(path))) return undefined;
    const isRemoved =
      target !== undefined && !draft.model.locations.has(path) && target !== last && !this.alwaysRead.includes(target);
    if (!isRemoved && !/<\/Location>[^\r\n]*[\r\n]+$/i.test(middle)) return undefined;
    if (isRemoved) this.byPath.delete(fold(path));
    if (target) target.text = middle;
    else this.append(path, middle);
    return { changed: true, notes };
  }

  join(): Draft {
    const text = textOf(this.pieces) + this.tail;
    return text === this.whole.decoded.text ? this.whole : this.draftOf(text);
  }

  /** Its neighbours decide which blank lines go with a block that is removed. */
  private around(piece: Piece | undefined): Piece[] {
    return [-1, 1].flatMap((step) => {
      let at = (piece?.index ?? Number.NaN) + step;
      while (this.pieces[at]?.text === "") at += step;
      return this.pieces[at] ?? [];
    });
  }

  private append(path: string, text: string): Piece {
    const piece = { index: this.pieces.length, text };
    this.pieces.push(piece);
    append(this.byPath, fold(path), piece);
    return piece;
  }

  private draftOf(text: string): Draft {
    return new Draft({ ...this.whole.decoded, text }, this.whole.options);
  }
}
