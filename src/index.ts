export type { BlockKind } from "../grammar/block-kinds.js";
export type { Decision } from "./access/decide/checks/verdict.js";
export type { AccessRequest, AuthScheme } from "./access/decide/request/request.js";
export type { AccessOptions } from "./access/decide/server/load-server.js";
export { type Diff, diff } from "./access/diff/diff.js";
export type { Direction } from "./access/diff/direction.js";
export type { AccessChange, AccessOutcome } from "./access/diff/requests/access-change.js";
export type { SettingChange } from "./access/diff/settings/setting-changes.js";
export type { TaskChange } from "./access/diff/tasks/task-changes.js";
export type { AlsoOpen, Column, ListenerSummary, QueueSummary } from "./access/matrix/access-table/access-table.js";
export { type AccessRow, type AccessTable, accessTable } from "./access/matrix/access-table/access-table.js";
export type { Permission } from "./access/matrix/access-table/permission.js";
export type { UserSet } from "./access/matrix/classes/identity-classes.js";
export type { Expectation, Expectations } from "./access/matrix/expect/expectations.js";
export type { ValueExpectation, ValueExpectations } from "./access/matrix/expect/expected-values.js";
export { explain } from "./advice/explain/explain.js";
export type { Explanation } from "./advice/explain/explanation.js";
export type { Remedy, Step, StepPlace } from "./advice/suggest/step.js";
export type { DirectiveFacts } from "./config/catalog/directives/definitions.js";
export type { FileKind } from "./config/catalog/facts.js";
export type { HttpMethod } from "./config/catalog/operations/operations.js";
export type { TaskName } from "./config/catalog/operations/supported-operations.js";
export type { ColumnKey } from "./config/catalog/operations/tasks.js";
export type { ReleaseName } from "./config/catalog/releases/releases.js";
export { type ParsedTree, type ParseOptions, parse, print } from "./config/model/load/public-tree.js";
export type { ReadOptions } from "./config/model/load/read-options.js";
export type { Machine, QueueFiles } from "./config/model/model.js";
export type { Privacy } from "./config/model/settings/privacy.js";
export type {
  BlankLine,
  Block,
  BlockParts,
  CommentLine,
  Directive,
  LimitBlock,
  Line,
  LineParts,
  LocationBlock,
  Node,
  NodePosition,
  PolicyBlock,
  Tag,
  Token,
  Tree,
  UnknownBlock,
} from "./config/syntax/tree.js";
export type { BlockJson, LineJson, NodeJson, TagJson } from "./config/syntax/tree-json.js";
export type {
  Host,
  Listener,
  Quantity,
  Requirement,
  SimpleValue,
  SizeUnit,
  SizeValue,
  TimeUnit,
  TimeValue,
  TypedValue,
} from "./config/syntax/typed-value.js";
export { type Visit, walk } from "./config/syntax/walk.js";
export { formatSize } from "./config/values/integer.js";
export type { Plain, Scalar } from "./config/values/plain.js";
export { formatTime } from "./config/values/time.js";
export type {
  DirectiveName,
  ListName,
  RequireInput,
  ResultFor,
  Size,
  Time,
  ValueFor,
} from "./config/values/value-types.js";
export type { MessageKind } from "./diagnose/messages/message.js";
export type { Answer, LikelyCause, WhyResult } from "./diagnose/why/answer.js";
export { type WhyOptions, why } from "./diagnose/why/why.js";
export type { Edit, EditOptions } from "./edit/checked-edit.js";
export type { Setting } from "./edit/lookup.js";
export type { Scope } from "./edit/scope.js";
export { insertNode, type NodePlace, removeNode } from "./edit/tree/move-nodes.js";
export type {
  BodyJson,
  ConfigJson,
  LimitJson,
  LocationJson,
  LocationLimitJson,
  PolicyJson,
  PolicyLimitJson,
  SettingsJson,
  TreeJson,
  TypedSettings,
} from "./json/config-json.js";
export { type ExportOptions, exportJson, exportTree } from "./json/export/export.js";
export type { CustomFinding, CustomRule, CustomRuleContext, CustomRuleInfo } from "./lint/custom-rules.js";
export type { Change, Diagnostic, LintResult, Severity, SeverityOverrides } from "./lint/diagnostic.js";
export { type LintOptions, lint, type RuleSettings } from "./lint/lint.js";
export type { RuleName } from "./lint/rule-name.js";
export type { ExpectOptions } from "./lint/standards.js";
export { type Editor, edit } from "./rewrite/editor/editor.js";
export type { Switches } from "./rewrite/editor/switches/switches.js";
export type { Input } from "./rewrite/editor/untyped-editor.js";
export { type FixOptions, type FixResult, fix } from "./rewrite/fix/fix.js";
export { type FormatOptions, format } from "./rewrite/format/format.js";
export { type Imported, type ImportOptions, importJson } from "./rewrite/merge/import-json.js";
export { type MigrateOptions, type Migration, migrate } from "./rewrite/migrate/migrate.js";
export type { MigrationNote } from "./rewrite/migrate/plan.js";
export type { Span, TextEdit } from "./util/edit.js";
export type { JsonIssue, JsonPath } from "./util/error.js";
export { CupsconfError, type ErrorCode } from "./util/error.js";
export type { Encoding, SameTypeAs, Source } from "./util/source.js";
