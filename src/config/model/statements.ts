import { type BlockKind, blockKind } from "../../../grammar/block-kinds.js";
import type { Span } from "../../util/edit.js";
import { escapeControls } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { findDirective } from "../catalog/directives/definitions.js";
import type { Place } from "../catalog/facts.js";
import type { Release } from "../catalog/releases/releases.js";
import { intendedKind, isWellFormed } from "../syntax/faults.js";
import { type Block, contentOf, type Directive, isClosing, type Line, type Node, type Tag } from "../syntax/tree.js";
import { hasEscapeOrNul, type KeywordAndValue, mayBeTooLong, readConfLine, splitIntoReads } from "./conf-line.js";
import { type Document, type DocumentRange, displayLineNumber, rangeIn } from "./document.js";

/**
 * The result of one call of cupsFileGetConf. An opening tag's keyword is "<Location", a closing one's "</Location>".
 */
export interface Statement extends KeywordAndValue {
  document: Document;
  node: Line;
  /** The innermost block of the tree that the line is in, or is a tag of. */
  block: Block | null;
  /** The offset of the value in the file. Null if the file does not have it literally, as when it has escapes. */
  valueStart: number | null;
  /** Set on a statement that was made up to replace a broken or missing tag. */
  repaired?: true;
}

/** The keyword in lower case if it is a tag's, and otherwise empty. */
export function tagOf({ keyword }: Statement): string {
  return keyword.startsWith("<") ? asciiLower(keyword) : "";
}

export function rangeOfStatement({ document, node }: Statement): DocumentRange {
  return rangeIn(document, contentOf(node));
}

export function rangeOfName(statement: Statement): DocumentRange {
  return statement.node.type === "directive"
    ? rangeIn(statement.document, statement.node.name)
    : rangeOfStatement(statement);
}

export function rangeOfValue(statement: Statement, part?: Span): DocumentRange {
  const { document, valueStart, value } = statement;
  if (valueStart === null || value === null) return rangeOfStatement(statement);
  return { document, start: valueStart + (part?.start ?? 0), end: valueStart + (part?.end ?? value.length) };
}

export function hasPlaceholder({ node }: Statement, span: Span = node): boolean {
  return "args" in node && node.args.some((arg) => arg.placeholder && arg.start < span.end && span.start < arg.end);
}

/** cupsFileGetConf wants the ">" as the very last character, and drops the argument otherwise. */
export function losesArgument(tag: Tag, release: Release): boolean {
  if (tag.comment && !release.traits.decodesEscapes) return false;
  const after = tag.comment?.space ?? tag.trailing;
  return after !== "" && /^[ \t\v\f]+$/.test(after);
}

function keywordOf(node: Directive | Tag): string {
  if (node.type === "directive") return node.name.text;
  return isClosing(node) ? `</${node.name.text}>` : `<${node.name.text}`;
}

function argumentsOf({ args }: Directive | Tag, { text }: Document): string | null {
  const first = args[0];
  const last = args.at(-1);
  if (!first || !last) return null;
  return first === last ? first.text : text.slice(first.start, last.end);
}

class StatementList {
  readonly statements: Statement[] = [];
  private readonly broken: ReadonlySet<Block | Tag>;
  private readonly hasEscapesOrNuls: boolean;

  constructor(
    private readonly document: Document,
    private readonly release: Release,
    repair: boolean,
  ) {
    this.broken = new Set(repair ? document.blockErrors.map(({ block, tag }) => block ?? tag) : []);
    this.hasEscapesOrNuls = hasEscapeOrNul(document.text);
  }

  addNodes(nodes: readonly Node[], parent: Block | null): void {
    const openers = this.broken.size > 0 ? this.missingOpeners(nodes, parent) : undefined;
    for (const node of nodes) {
      const stray = openers?.get(node);
      if (stray && stray !== node)
        this.addMadeUp(
          `<${blockKind(stray.name.text)}`,
          `(line ${displayLineNumber(this.document, stray.line)})`,
          stray,
          parent,
        );
      if (node.type !== "block") {
        if (node.type !== "tag" || !this.broken.has(node)) this.addLine(node, parent);
        else if (openers?.has(node)) this.addMadeUp(`</${blockKind(node.name.text)}>`, null, node, parent);
      } else if (this.broken.has(node)) {
        this.addRepaired(node, intendedKind(node) as BlockKind, parent);
      } else {
        this.addLine(node.open, node);
        this.addNodes(node.children, node);
        if (node.close) this.addLine(node.close, node);
      }
    }
  }

  private addLine(node: Line, block: Block | null): void {
    const { document, release } = this;
    if (node.type === "directive" && node.name.placeholder) return;
    if (!this.needsRereading(node)) {
      if (node.type !== "directive" && node.type !== "tag") return;
      const first = node.args[0];
      const lost = node.type === "tag" && losesArgument(node, release);
      const value = lost ? null : argumentsOf(node, document);
      const keyword = keywordOf(node);
      this.statements.push({ keyword, value, document, node, block, valueStart: first?.start ?? null });
      return;
    }
    for (const raw of splitIntoReads(document.text.slice(node.start, node.end - node.eol.length), document.encoding)) {
      const read = readConfLine(raw, release.traits);
      if (!read) continue;
      const start = "args" in node ? node.args[0]?.start : undefined;
      const literal = start !== undefined && read.value !== null && document.text.startsWith(read.value, start);
      this.statements.push({ ...read, document, node, block, valueStart: literal ? start : null });
    }
  }

  /**
   * Whether cupsd may read the line differently from the tree: a malformed tag, a very long line, an escape or a NUL.
   */
  private needsRereading(node: Line): boolean {
    if (node.type === "tag" && !isWellFormed(node)) return true;
    const { text, template } = this.document;
    if (
      template &&
      (!("args" in node) || node.args.some((arg) => arg.placeholder) || /[{<]%/.test(text.slice(node.start, node.end)))
    )
      return false;
    if (mayBeTooLong(node.end - node.start)) return true;
    return this.hasEscapesOrNuls && hasEscapeOrNul(text.slice(node.start, node.end));
  }

  /** Reads a broken block as it was meant, so that the error causes no findings on other lines. */
  private addRepaired(block: Block, kind: BlockKind, parent: Block | null): void {
    const value = block.open.args
      .map((arg) => arg.text)
      .join(" ")
      .replace(/>.*/, "");
    // An unclosed block is taken to end before the first line that cannot be inside it.
    const strayFrom = block.close ? -1 : block.children.findIndex((child) => this.belongsOutside(child, kind));
    const inside = strayFrom < 0 ? block.children.length : strayFrom;
    this.addMadeUp(`<${kind}`, value, block.open, block);
    this.addNodes(block.children.slice(0, inside), block);
    this.addMadeUp(`</${kind}>`, null, block.close ?? block.open, block);
    this.addNodes(block.children.slice(inside), parent);
  }

  private addMadeUp(keyword: string, value: string | null, node: Tag, block: Block | null): void {
    this.statements.push({ keyword, value, node, block, document: this.document, valueStart: null, repaired: true });
  }

  private usualPlaceOf(node: Node): Place | undefined {
    if (node.type === "block") return intendedKind(node)?.startsWith("Limit") ? "policy" : "top";
    return node.type === "directive" ? findDirective(node.name.text, this.release)?.places[0] : undefined;
  }

  private belongsOutside(node: Node, kind: BlockKind): boolean {
    const place = node.type === "directive" ? this.usualPlaceOf(node) : undefined;
    return place === "top" || (place === "policy" && kind === "Limit");
  }

  /**
   * Finds blocks that lack their opening tag: a stray closing tag below lines that belong in such a block. Maps the
   * first of those lines, and the tag itself, to the tag.
   */
  private missingOpeners(nodes: readonly Node[], parent: Block | null): Map<Node, Tag> {
    const openers = new Map<Node, Tag>();
    const inner = parent?.kind === "Policy" ? ["Limit"] : [];
    const expected = parent === null ? ["Location", "Policy"] : inner;
    let first: Node | undefined;
    for (const node of nodes) {
      const place = this.usualPlaceOf(node);
      if (node.type === "tag") {
        if (first && this.broken.has(node) && expected.includes(blockKind(node.name.text) ?? ""))
          openers.set(first, node).set(node, node);
        first = undefined;
      } else if (place === "top" || (parent && place === "policy")) first = undefined;
      else if (place) first ??= node;
    }
    return openers;
  }
}

export function statementsOf(document: Document, release: Release, repair: boolean): Statement[] {
  const list = new StatementList(document, release, repair);
  list.addNodes(document.tree.children, null);
  return list.statements;
}

/** A line's own text, without indentation or comment. */
export function lineText({ statement: { document, node } }: { statement: Statement }): string {
  const { start, end } = contentOf(node);
  return document.text.slice(start, end);
}

export function describeLineNumber({ node, document }: Statement): string {
  const { line, file } = document.sourceOfLine?.(node.line) ?? { line: node.line, file: document.includedAs };
  return file ? `line ${line} of ${escapeControls(file)}` : `line ${line}`;
}
