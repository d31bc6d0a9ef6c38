// Export, import, and the schemas with their validators.

export { type ConfigJson, FORMAT_VERSION, type JsonPath, type TreeJson, type TypedSettings } from "./config-json.js";
export { type ExportOptions, exportJson, exportTree } from "./export/export.js";
export { groupKey, hasSettingForm, rawLine } from "./export/export-body.js";
export { exportJsonc } from "./export/export-jsonc.js";
export { withComments } from "./import/comments.js";
export { joinLines, type RenderedLine, renderFor } from "./import/render.js";
export { JsonDocument } from "./json-document.js";
export { loadJsonDocument, loadValidator } from "./load-reader.js";
export { validateConfig } from "./validators/config.js";
export { validateTree } from "./validators/tree.js";
