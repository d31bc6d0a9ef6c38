import type { AccessRequest } from "../../access/decide/request/request.js";
import { unique } from "../../util/collections.js";
import { messageOf } from "../../util/error.js";
import type { Source } from "../../util/source.js";
import type { PageData } from "../language-service/page-data.js";
import { ask } from "./ask.js";
import { ConfigEditor } from "./config-editor.js";
import type { Controls } from "./controls.js";
import { byId, download, element, fill } from "./dom.js";
import type { OpenedFile } from "./engine/engine.js";
import { MigrationTodos } from "./migration-todos.js";
import {
  focusChosenCell,
  focusSuggestion,
  showAnswers,
  showChanges,
  showCheck,
  showChosen,
  showFailure,
  showMatrix,
  showNetworkError,
  showNotes,
  showPath,
  showTodos,
} from "./panels.js";
import type { CellName, CheckView, FindingView, MatrixView, NoteView, Rewrite, Snapshot, TodoView } from "./views.js";
import { MOST_LISTED } from "./views.js";

/** The milliseconds from the last key until the panels are refreshed. */
const TYPING_PAUSE = 150;

/** The open file, and the panels that follow it. */
export class Workbench implements Controls {
  readonly editor: ConfigEditor;
  fileName = "";
  private traced: AccessRequest | CellName | undefined;
  private networks: string[] = [];
  private rowsShown: MatrixView["rows"] = [];
  /** The text as it was loaded or last saved. */
  private saved = "";
  /** The text that the shown notes are about. The notes are removed once the editor's text differs. */
  private notedText: string | undefined;
  /** The example's text, for as long as the example is the open file. */
  private exampleText: string | undefined;
  private todos = new MigrationTodos();
  private isRewriting = false;
  /** Counts the changes, so that a refresh can see that its answers are out of date. */
  private version = 0;
  private timer: number | undefined;
  private refreshing: Promise<void> = Promise.resolve();

  constructor() {
    this.editor = new ConfigEditor(byId("editor"), {
      snapshot: () => this.snapshot,
      changed: () => this.changed(),
      showsExample: () => this.editor.text === this.exampleText,
      replaced: (text) => void this.replaceFile("The pasted text", () => ask("paste", text, this.snapshot.cups)),
    });
  }

  get snapshot(): Snapshot {
    return { text: this.editor.text, cups: byId<HTMLSelectElement>("cups").value, networks: this.networks };
  }

  get isUnsaved(): boolean {
    return this.editor.text !== this.saved;
  }

  start(data: PageData | null): Promise<void> {
    return this.whileBusy(async () => this.load(await ask("start", data)));
  }

  open(fileName: string, reading: Promise<Source>): Promise<void> {
    return this.replaceFile(fileName, async () => ask("open", fileName, await reading, this.snapshot.cups));
  }

  save(): Promise<void> {
    const { snapshot } = this;
    return this.reporting(async () => {
      download(this.fileName, await ask("bytes", snapshot));
      this.saved = snapshot.text;
    });
  }

  /** Adds a row for the network in the field. A text that is refused stays there, to be corrected. */
  addRow(field: HTMLInputElement): Promise<void> {
    return this.whileBusy(async () => {
      try {
        const network = await ask("readNetwork", field.value.trim());
        this.networks = unique([...this.networks, network]);
        field.value = "";
        showNetworkError();
      } catch (error) {
        showNetworkError(messageOf(error));
        field.focus();
      }
    });
  }

  /** Runs `work`, and shows its error, if any, as a note. */
  async reporting(work: () => Promise<void>, subject = ""): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.setNotes([{ text: subject + messageOf(error) }]);
      byId("remarks").scrollIntoView({ block: "nearest" });
    }
  }

  changed(): void {
    if (this.notedText !== undefined && this.notedText !== this.editor.text) this.setNotes([]);
    // A button that is really disabled would drop the focus.
    byId("undo").ariaDisabled = String(!this.editor.canUndo);
    const version = ++this.version;
    document.body.ariaBusy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.refreshing = this.refreshing.then(() => this.refresh(version));
    }, TYPING_PAUSE);
  }

  goTo = (line: number): void => this.editor.goTo(line);

  applyChange = ({ rule, line, changeTitle = "" }: FindingView): void =>
    this.rewrite({ type: "finding", rule, line, title: changeTitle });

  markDone = (todo: TodoView): void => {
    this.todos.markDone(todo);
    this.changed();
  };

  rewrite = (wanted: Rewrite): void => {
    // Closing a cell may remove the last line that names its row.
    const { network } = this.rowsShown.find(({ key }) => wanted.type === "cell" && key === wanted.rowKey) ?? {};
    if (network) this.networks = unique([...this.networks, network]);
    // The button is about to give way to one that reverses the change.
    if (byId("path").contains(document.activeElement)) focusChosenCell();
    this.applyRewrite(wanted);
  };

  tryRewrite = async (wanted: Rewrite): Promise<string | undefined> => {
    // A refused `rewrite` would refresh the panels, and so empty the field that has to be corrected.
    const refusal = await ask("rewrite", this.snapshot, wanted).then(() => undefined, messageOf);
    if (refusal === undefined) this.rewrite(wanted);
    return refusal;
  };

  trace = async (chosen: AccessRequest | CellName): Promise<void> => {
    this.traced = chosen;
    showChosen(chosen);
    // Clear the panel at once, so that nobody clicks a button that belongs to the cell before.
    fill(byId("path"));
    const line = (await this.retrace()).at(-1);
    if (chosen !== this.traced) return;
    if (line) this.editor.reveal(line);
    // The user may have moved on while the answer was worked out.
    if (byId("matrix").contains(document.activeElement)) focusSuggestion();
    byId("path").scrollIntoView({ block: "nearest" });
  };

  private setNotes(notes: readonly NoteView[]): void {
    this.notedText = notes.length > 0 ? this.editor.text : undefined;
    showNotes(notes, this);
  }

  /** Opens another file. If the engine refuses it, as no CUPS file or as too large, the open file stays. */
  private async replaceFile(name: string, opening: () => Promise<OpenedFile>): Promise<void> {
    if (this.isUnsaved && !confirm(`Your changes to ${this.fileName} are not saved. Discard them?`)) return;
    await this.whileBusy(async () => this.load(await opening()), `${name}: `);
  }

  private load({ text, cups, fileName, builds, isExample }: OpenedFile): void {
    this.fileName = fileName;
    this.traced = undefined;
    fill(byId("name"), fileName);
    fill(byId("cups"), ...builds.map((build) => new Option(build, build, false, build === cups)));
    fill(byId("path"));
    this.networks = [];
    this.editor.load(text);
    this.saved = this.editor.text;
    this.exampleText = isExample ? this.saved : undefined;
    this.todos = new MigrationTodos();
    this.setNotes([]);
  }

  /**
   * Runs `work` with the page marked busy. The panels are refreshed even if it fails, since the checkbox of a refused
   * switch has to be reset.
   */
  private async whileBusy(work: () => Promise<void>, subject?: string): Promise<void> {
    this.version++;
    document.body.ariaBusy = "true";
    await this.reporting(work, subject);
    this.changed();
  }

  private applyRewrite(wanted: Rewrite): void {
    if (this.isRewriting) return;
    this.isRewriting = true;
    const { snapshot } = this;
    void this.whileBusy(async () => {
      const { text, notes, todos } = await ask("rewrite", snapshot, wanted).finally(() => {
        this.isRewriting = false;
      });
      if (this.editor.text !== snapshot.text) throw new Error("The file was edited meanwhile, so nothing was changed.");
      this.editor.replaceWith(text);
      if (todos) this.todos.addMigration(todos);
      this.setNotes(text === snapshot.text ? [{ text: "Nothing had to change." }, ...notes] : notes);
    });
  }

  /** Explains the chosen request or cell again, and returns the lines that decide it. */
  private async retrace(): Promise<number[]> {
    const { traced } = this;
    if (!traced) return [];
    try {
      const path = await ask("path", this.snapshot, traced);
      if (traced !== this.traced) return [];
      const lines = path.steps.flatMap(({ line, file }) => (line === null || file ? [] : [line]));
      showPath(path, this);
      this.editor.mark(lines);
      return lines;
    } catch (error) {
      fill(byId("path"), element("p", "outcome fails", messageOf(error)));
      return [];
    }
  }

  /** Refreshes the panels, the quickest first, and stops as soon as the text has changed again. */
  private async refresh(version: number): Promise<void> {
    const { snapshot } = this;
    const step = async <T>(
      question: () => Promise<T>,
      show: (answer: T) => void,
      fail: (message: string) => void,
    ): Promise<void> => {
      if (version !== this.version) return;
      let answer: T;
      try {
        answer = await question();
      } catch (error) {
        if (version === this.version) fail(messageOf(error));
        return;
      }
      if (version === this.version) show(answer);
    };
    const showError = (id: string, tag: "caption" | "li", message: string): void =>
      fill(byId(id), element(tag, "quiet", message));
    let shownCheck: CheckView | undefined;
    const showFindings = (check: CheckView): void => {
      shownCheck = check;
      showCheck(check, this);
      this.editor.show(check.findings, this.applyChange);
    };
    await step(() => ask("check", snapshot), showFindings, showFailure);
    await step(
      () => ask("matrix", snapshot),
      (matrix) => {
        showMatrix(matrix, this);
        showChosen(this.traced);
        this.rowsShown = matrix.rows;
      },
      (message) => showError("matrix", "caption", message),
    );
    await step(
      () => this.todos.remaining(snapshot),
      (todos) => showTodos(todos, this),
      (message) => fill(byId("todos"), message),
    );
    await step(
      () => ask("changes", snapshot),
      (changes) => showChanges(changes, this),
      (message) => showError("changes", "li", message),
    );
    const message = byId<HTMLTextAreaElement>("message").value.trim();
    if (message === "") fill(byId("causes"));
    else
      await step(
        () => ask("why", snapshot, message),
        (answers) => showAnswers(answers, this),
        (failure) => fill(byId("causes"), failure),
      );
    if (version === this.version) await this.retrace();
    // Each finding takes a comparison of two files, so there is a call for each, and typing need not wait for them all.
    const check = shownCheck;
    for (const finding of check?.findings.slice(0, MOST_LISTED) ?? [])
      await step(
        () => ask("lossesOfFinding", snapshot, finding),
        (losses) => {
          finding.losses = losses;
          if (check && losses.length > 0) showFindings(check);
        },
        showFailure,
      );
    if (version === this.version) document.body.ariaBusy = "false";
  }
}
