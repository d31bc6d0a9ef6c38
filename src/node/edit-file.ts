import { type Editor, typedEditor } from "../rewrite/editor/editor.js";
import { BOOLEAN_TYPE, checkArgument, FUNCTION_TYPE, STRING_TYPE, validateOptions } from "../util/arguments.js";
import { decode } from "../util/source.js";
import { FILE_SHAPE, type FileOptions, Settings } from "./io/find/settings.js";
import { asFilePath } from "./io/read-file.js";
import { unifiedDiff } from "./io/write/unified-diff.js";
import { runEdits } from "./run-edits.js";

export interface EditFileOptions extends FileOptions {
  /** Work the change out, and write nothing. */
  dryRun?: boolean;
  /** Keep the old file as FILE.bak. */
  backup?: boolean;
  /** With false, the edits are refused if together they widen access. */
  widen?: boolean;
}

export interface EditFileResult {
  changed: boolean;
  /** Sentences on the edits' side effects, on who can now do what, and on any edit that missed its purpose. */
  notes: string[];
  /** The change as a unified diff, also in a dry run. Empty if there is none. */
  diff: string;
}

/**
 * Edits a file as the command does: under its lock, in one write, with its owner and attributes kept. If another
 * writer gets in between, `makeEdits` is called again on the new content.
 */
export async function editFile(
  path: string,
  makeEdits: (editor: Editor<Uint8Array>) => unknown,
  given: EditFileOptions = {},
): Promise<EditFileResult> {
  const options = validateOptions("The options", given, {
    ...FILE_SHAPE,
    dryRun: BOOLEAN_TYPE,
    backup: BOOLEAN_TYPE,
    widen: BOOLEAN_TYPE,
  });
  checkArgument("The path", path, STRING_TYPE);
  checkArgument("The edit", makeEdits, FUNCTION_TYPE);
  const remarks: string[] = [];
  const settings = new Settings(options, (remark) => void remarks.push(remark));
  const { changes, notes } = await runEdits(
    asFilePath(path),
    (editor) => makeEdits(typedEditor(editor)),
    options,
    settings,
  );
  const diff = changes.map((change) => decode(unifiedDiff(change)).text).join("");
  return { changed: changes.length > 0, notes: [...remarks, ...notes], diff };
}
