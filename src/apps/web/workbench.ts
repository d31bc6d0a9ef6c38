import type { AccessRequest } from "../../access/decide/request/request.js";
import { unique } from "../../util/collections.js";
import { messageOf } from "../../util/error.js";
import type { Source } from "../../util/source.js";
import type { PageData } from "../language-service/page-data.js";
import { ask } from "./ask.js";
import { ConfigEditor } from "./config-editor.js";
import { byId, download, element, fill } from "./dom.js";
import type { OpenedFile } from "./engine/engine.js";
import type { Controls } from "./panels.js";
import {
  showAnswers,
  showChanges,
  showCheck,
  showChosen,
  showFailure,
  showMatrix,
  showNotes,
  showPath,
} from "./panels.js";
import type { CellName, FindingView, MatrixView, NoteView, Rewrite, Rewritten, Snapshot } from "./views.js";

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
  private isRewriting = false;
  /** Counts the changes, so that a refresh can see that its answers are out of date. */
  private version = 0;
  private timer: number | undefined;
  private refreshing: Promise<void> = Promise.resolve();

  constructor() {
    this.editor = new ConfigEditor(byId("editor"), {
      snapshot: () => this.snapshot,
      changed: () => this.changed(),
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

  addRow(network: string): Promise<void> {
    return this.whileBusy(async () => {
      await ask("checkNetwork", network);
      this.networks = unique([...this.networks, network]);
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
    byId<HTMLButtonElement>("undo").disabled = !this.editor.canUndo;
    const version = ++this.version;
    document.body.ariaBusy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.refreshing = this.refreshing.then(() => this.refresh(version));
    }, TYPING_PAUSE);
  }

  goTo = (line: number): void => this.editor.goTo(line);

  applyChange = ({ rule, line, changeTitle = "" }: FindingView): void =>
    this.applyRewrite((snapshot) => ask("applyChange", snapshot, rule, line, changeTitle));

  rewrite = (wanted: Rewrite): void => {
    // Closing a cell may remove the last line that names its row.
    const { network } = this.rowsShown.find(({ key }) => wanted.type === "cell" && key === wanted.rowKey) ?? {};
    if (network) this.networks = unique([...this.networks, network]);
    this.applyRewrite((snapshot) => ask("rewrite", snapshot, wanted));
  };

  trace = async (chosen: AccessRequest | CellName): Promise<void> => {
    this.traced = chosen;
    showChosen(chosen);
    // Clear the panel at once, so that nobody clicks a button that belongs to the cell before.
    fill(byId("path"));
    const line = (await this.retrace()).at(-1);
    if (line) this.editor.reveal(line);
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

  private load({ text, cups, fileName, builds }: OpenedFile): void {
    this.fileName = fileName;
    this.traced = undefined;
    fill(byId("name"), fileName);
    fill(byId("cups"), ...builds.map((build) => new Option(build, build, false, build === cups)));
    fill(byId("path"));
    this.networks = [];
    this.editor.load(text);
    this.saved = this.editor.text;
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

  private applyRewrite(rewriting: (snapshot: Snapshot) => Promise<Rewritten>): void {
    if (this.isRewriting) return;
    this.isRewriting = true;
    const { snapshot } = this;
    void this.whileBusy(async () => {
      const { text, notes } = await rewriting(snapshot).finally(() => {
        this.isRewriting = false;
      });
      if (this.editor.text !== snapshot.text) throw new Error("The file was edited meanwhile, so nothing was changed.");
      this.editor.replaceWith(text);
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
    await step(
      () => ask("check", snapshot),
      (check) => {
        showCheck(check, this);
        this.editor.show(check.findings, this.applyChange);
      },
      showFailure,
    );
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
    if (version === this.version) document.body.ariaBusy = "false";
  }
}
