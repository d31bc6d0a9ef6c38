import type { Document } from "../config/model/document.js";
import { assertCupsFile, loadModelUnchecked } from "../config/model/load/load.js";
import { isFragment, isTemplate, withExplicitKind } from "../config/model/load/read-options.js";
import type { LoadOptions, Model } from "../config/model/model.js";
import { lineEndOf } from "../config/syntax/line-edits.js";
import { applyEdits, type TextEdit } from "../util/edit.js";
import { badOption } from "../util/error.js";
import { type Decoded, decode, type Source } from "../util/source.js";

/** One state of a file being edited. Its last line always has a line end, so that planners need no special case. */
export class Draft {
  readonly model: Model;
  readonly document: Document;
  readonly options: LoadOptions;
  readonly eol: string;
  /** The file as it would be written. */
  readonly decoded: Decoded;
  private readonly addedEol: boolean;

  /** `earlier` is the model of this text or of an earlier version, if there is one. It saves reading things again. */
  constructor(decoded: Decoded, options: LoadOptions, earlier?: Model) {
    this.decoded = decoded;
    this.options = { ...withExplicitKind(options), fragment: isFragment(options, decoded.text) };
    this.eol = lineEndOf(decoded.text);
    this.addedEol = /[^\r\n]/.test(decoded.text.slice(-1));
    const text = decoded.text + (this.addedEol ? this.eol : "");
    const isRead = earlier?.documents[0].text === text;
    this.model = isRead ? earlier : loadModelUnchecked({ ...decoded, text }, options, earlier);
    [this.document] = this.model.documents;
  }

  static of(source: Source, options: LoadOptions): Draft {
    const decoded = decode(source);
    assertCupsFile(decoded, options);
    if (isTemplate(options))
      throw badOption("This is a template, and what it means depends on its variables. Edit it by hand.");
    // merge drops a fragment's byte-order mark, so it is no part of the first line.
    const mark = isFragment(options, decoded.text) && decoded.text.startsWith("\ufeff") ? "\ufeff" : "";
    return new Draft({ ...decoded, text: decoded.text.slice(mark.length), byteOrderMark: mark }, options);
  }

  static ofModel(model: Model): Draft {
    const [{ text, encoding, binary }] = model.documents;
    return new Draft({ text, encoding, binary }, model.setup.options, model);
  }

  /** Converts edits of `document` to edits of the real file, which may lack its last line end. */
  toOriginalOffsets(edits: readonly TextEdit[]): TextEdit[] {
    const { length } = this.decoded.text;
    const isPastEnd = ({ start }: TextEdit): boolean => start > length;
    const firstPastEnd = edits.find(isPastEnd);
    return edits.map((edit) => ({
      start: Math.min(edit.start, length),
      end: Math.min(edit.end, length),
      text: (edit === firstPastEnd ? this.eol : "") + edit.text,
    }));
  }

  /** The draft after these edits. It is this same object if the text does not change. */
  with(edits: readonly TextEdit[]): Draft {
    const before = this.document.text;
    const text = applyEdits(before, edits);
    if (text === before) return this;
    const removesLastLine = edits.some(
      (edit) => edit.end === before.length && edit.start < edit.end && edit.text === "",
    );
    const original = this.addedEol && !removesLastLine ? text.replace(/\r?\n$|\r$/, "") : text;
    return new Draft({ ...this.decoded, text: original }, this.options, this.model);
  }
}

/** Says that a new Policy got the built-in policy's rules, in a release where those leave administration open. */
export interface OpenPolicyNote {
  kind: "open-policy";
  /** The new block's opening tag. */
  tag: string;
}

/** A finished sentence, or the facts for one that the command and the page word differently. */
export type NoteContent = string | OpenPolicyNote;

/**
 * A note that is computed after a whole batch of edits, from the first and the last draft, since a later edit may undo
 * what it reports.
 */
export type DeferredNote = (first: Draft, last: Draft) => NoteContent[];

/** A message for the user about an edit. A plain string is shown only if the file ends up changed. */
export type Note = string | DeferredNote;

/** The draft after an edit, with notes on what was done beyond what was asked. */
export interface EditResult {
  draft: Draft;
  notes: Note[];
}

/** Makes notes that are shown even if the file is unchanged, such as why an edit found nothing to do. */
export function unconditionalNotes(notes: readonly string[]): DeferredNote {
  return () => [...notes];
}
