// Every way to rewrite a file, and the gate that they pass.

export { type Editor, typedEditor } from "./edit/editor.js";
export { setSwitches } from "./edit/switches/switch-edits.js";
export { SWITCH_KEYS, SWITCH_NAMES, type Switches, switchesOf } from "./edit/switches/switches.js";
export { UntypedEditor } from "./edit/untyped-editor.js";
export { type FixResult, fix } from "./fix/fix.js";
export { describeFix } from "./fix/fix-notes.js";
export { format } from "./format/format.js";
export { refuseNewlyUnmet, refuseWidening } from "./gate.js";
export { refuseBadBase, refuseFragmentAsFile } from "./merge/base.js";
export { importJson } from "./merge/import-json.js";
export { merging } from "./merge/merge.js";
export { type Migration, migrate, migrateAlone } from "./migrate/migrate.js";
export type { MigrationNote } from "./migrate/plan.js";
