import { defineLint } from "./commands/lint.js";
import type { Define } from "./usage.js";

export const PURPOSE = "Lint, format, edit and explain CUPS's cupsd.conf, reading it as the scheduler does.";

export const CONVENTIONS = [
  "A file named - is standard input.",
  "Exit codes: 0 fine; 1 findings, a difference or a failed expectation; 2 could not run.",
];

/** Each command's code is loaded when it is needed. */
export const COMMANDS: Readonly<Record<string, () => Promise<Define>>> = {
  lint: async () => defineLint,
  doctor: async () => (await import("./commands/doctor.js")).defineDoctor,
  why: async () => (await import("./commands/why.js")).defineWhy,
  rules: async () => (await import("./commands/rules.js")).defineRules,
  describe: async () => (await import("./commands/describe.js")).defineDescribe,
  fmt: async () => (await import("./commands/fmt.js")).defineFmt,
  get: async () => (await import("./commands/get.js")).defineGet,
  set: async () => (await import("./commands/edit.js")).defineSet,
  add: async () => (await import("./commands/edit.js")).defineAdd,
  unset: async () => (await import("./commands/edit.js")).defineUnset,
  apply: async () => (await import("./commands/edit.js")).defineApply,
  ctl: async () => (await import("./commands/edit.js")).defineCtl,
  merge: async () => (await import("./commands/merge.js")).defineMerge,
  export: async () => (await import("./commands/export.js")).defineExport,
  import: async () => (await import("./commands/import.js")).defineImport,
  migrate: async () => (await import("./commands/migrate.js")).defineMigrate,
  explain: async () => (await import("./commands/explain.js")).defineExplain,
  access: async () => (await import("./commands/access.js")).defineAccess,
  diff: async () => (await import("./commands/diff.js")).defineDiff,
  page: async () => (await import("./commands/page.js")).definePage,
  completion: async () => (await import("./commands/completion.js")).defineCompletion,
  lsp: async () => (await import("./commands/lsp.js")).defineLsp,
};
