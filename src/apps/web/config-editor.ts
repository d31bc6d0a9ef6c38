import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo, undoDepth } from "@codemirror/commands";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
  type Tooltip,
} from "@codemirror/view";
import { editBetween } from "../../util/edit.js";
import { ask } from "./ask.js";
import { element } from "./dom.js";
import { highlighting } from "./highlighting.js";
import { type FindingView, LOSSES_HEADING, type Snapshot } from "./views.js";

const markLines = StateEffect.define<DecorationSet>();

const markedLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { changes, effects }) => effects.find((effect) => effect.is(markLines))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export interface EditorHost {
  snapshot(): Snapshot;
  changed(): void;
  /** True while the editor shows the example as it came. */
  showsExample(): boolean;
  /** Called for a paste over the whole text or into the example, which counts as opening another file. */
  replaced(text: string): void;
}

/** The text area: CodeMirror, with hover and completion from the engine. Tab is left to move the focus. */
export class ConfigEditor {
  private readonly view: EditorView;
  private readonly host: EditorHost;

  constructor(parent: Element, host: EditorHost) {
    this.host = host;
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Shows another file, and clears the undo history. */
  load(text: string): void {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      highlightSpecialChars(),
      history(),
      highlighting,
      markedLines,
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      hoverTooltip((_, offset) => this.hoverAt(offset)),
      autocompletion({ override: [(context) => this.completeAt(context)], icons: false }),
      EditorView.contentAttributes.of({ "aria-label": "The configuration" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.host.changed()),
      // The page opens a dropped file, so CodeMirror must not insert its text.
      EditorView.domEventHandlers({
        paste: (event) => this.pastedWhole(event),
        drop: (event) => Boolean(event.dataTransfer?.files.length) || this.droppedOnExample(event),
      }),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** Replaces the text, as one step of the undo history. */
  replaceWith(text: string): void {
    const edit = editBetween(this.text, text);
    if (edit)
      this.view.dispatch({
        changes: { from: edit.start, to: edit.end, insert: edit.text },
        selection: { anchor: edit.start },
        scrollIntoView: false,
        annotations: isolateHistory.of("full"),
      });
  }

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  show(findings: readonly FindingView[], applyChange: (finding: FindingView) => void): void {
    const squiggles = findings.map((finding) => ({
      from: finding.start,
      to: finding.end,
      severity: finding.severity,
      message: [finding.message, ...(finding.losses?.length ? [LOSSES_HEADING, ...finding.losses] : [])].join(" "),
      source: finding.rule,
      actions: finding.changeTitle ? [{ name: finding.changeTitle, apply: () => applyChange(finding) }] : [],
    }));
    this.view.dispatch(setDiagnostics(this.view.state, squiggles));
  }

  /** Highlights the lines that decide the chosen request. */
  mark(lines: readonly number[]): void {
    const { doc } = this.view.state;
    const marks = lines
      .filter((line) => line <= doc.lines)
      .map((line) => Decoration.line({ class: "deciding" }).range(doc.line(line).from));
    this.view.dispatch({ effects: markLines.of(Decoration.set(marks, true)) });
  }

  /** Scrolls a line to the middle of the editor, without scrolling the page. */
  reveal(line: number): void {
    const { state, scrollDOM } = this.view;
    const { top } = this.view.lineBlockAt(state.doc.line(Math.min(line, state.doc.lines)).from);
    scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    this.view.dispatch({ selection: { anchor: doc.line(Math.min(line, doc.lines)).from }, scrollIntoView: true });
    this.view.focus();
  }

  private pastedWhole({ clipboardData }: ClipboardEvent): boolean {
    const { selection, doc } = this.view.state;
    const text = clipboardData?.getData("text/plain");
    const isAllSelected = selection.main.to - selection.main.from === doc.length;
    if (!text || !(isAllSelected || this.host.showsExample())) return false;
    this.host.replaced(text);
    return true;
  }

  private droppedOnExample({ dataTransfer }: DragEvent): boolean {
    const text = dataTransfer?.getData("text/plain");
    const { state } = this.view;
    const isMoveOfSelection = text === state.sliceDoc(state.selection.main.from, state.selection.main.to);
    if (!text || isMoveOfSelection || !this.host.showsExample()) return false;
    this.host.replaced(text);
    return true;
  }

  private async hoverAt(offset: number): Promise<Tooltip | null> {
    const text = await ask("hover", this.host.snapshot(), offset).catch(() => undefined);
    if (!text) return null;
    const paragraphs = text.split(/\n+/).map((line) => element("p", "", line));
    return { pos: offset, create: () => ({ dom: element("div", "hover", ...paragraphs) }) };
  }

  private async completeAt(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/\S ?/)) return null;
    const items = await ask("complete", this.host.snapshot(), context.pos).catch(() => []);
    const options = items.map(({ label, info, text }) => ({ label, info, apply: text }));
    return items[0] ? { from: items[0].start, to: items[0].end, options } : null;
  }
}
