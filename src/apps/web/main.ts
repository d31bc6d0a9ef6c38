// The entry point of the page: it connects the controls of page.html to the Workbench. The Workbench holds the open file,
// asks the engine about it after every change, and has panels.ts show the answers.

import { type AccessRequest, EXAMPLE_INTERFACE } from "../../access/decide/request/request.js";
import { operationName, SERVED_METHODS } from "../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../config/catalog/operations/supported-operations.js";
import { LIMITS } from "../../util/limits.js";
import { ask } from "./ask.js";
import { byId, download, fill, onOneClick } from "./dom.js";
import { showNetworkError } from "./panels.js";
import { Workbench } from "./workbench.js";

const workbench = new Workbench();

async function openFile(file: File | undefined): Promise<void> {
  if (!file) return;
  // One byte past the limit is enough for the engine to refuse the file.
  const reading = file.slice(0, LIMITS.bytes + 1).arrayBuffer();
  const bytes = reading.then((buffer) => new Uint8Array(buffer));
  await workbench.open(file.name, bytes);
}

function requestIn(form: HTMLFormElement): AccessRequest {
  const fields = new FormData(form);
  const given = (name: string): string | undefined => String(fields.get(name) ?? "").trim() || undefined;
  const action = given("what") ?? "GET";
  const user = given("user");
  const isMethod = /^[a-z]+$/i.test(action);
  return {
    from: given("from") ?? "",
    method: isMethod ? (action.toUpperCase() as AccessRequest["method"]) : undefined,
    operation: isMethod ? undefined : action,
    path: given("path"),
    host: given("host"),
    user,
    groups: user === undefined ? undefined : (given("groups")?.split(/\s*,\s*/) ?? []),
    owner: given("owner"),
    via: fields.has("local") ? [EXAMPLE_INTERFACE] : [],
    tls: fields.has("tls"),
  };
}

const CLICKS: Readonly<Record<string, () => unknown>> = {
  open: () => byId("file").click(),
  save: () => workbench.save(),
  undo: () => workbench.editor.undo(),
  json: () => workbench.reporting(async () => download("print.cupsd.jsonc", await ask("json", workbench.snapshot))),
  format: () => workbench.rewrite({ type: "format" }),
  migrate: () => workbench.rewrite({ type: "migrate" }),
};

for (const [id, onClick] of Object.entries(CLICKS)) onOneClick(byId(id), onClick);
byId("cups").addEventListener("change", () => workbench.changed());
byId("file").addEventListener("change", async ({ target }) => {
  const input = target as HTMLInputElement;
  await openFile(input.files?.[0]);
  input.value = "";
});
// The second click of a double click would switch the checkbox back.
byId("switches").addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
byId("switches").addEventListener("change", ({ target }) => {
  const { id, checked } = target as HTMLInputElement;
  workbench.rewrite({ type: "switches", switches: { [id]: checked } });
});
byId("request").addEventListener("submit", (event) => {
  event.preventDefault();
  void workbench.trace(requestIn(event.target as HTMLFormElement));
});
byId("row").addEventListener("submit", (event) => {
  event.preventDefault();
  void workbench.addRow(byId<HTMLInputElement>("network"));
});
byId("network").addEventListener("input", () => showNetworkError());
addEventListener("keydown", (event) => {
  // The editor and the text fields undo their own typing.
  const isTyping = (event.target as Element).matches(".cm-content, textarea, input:not([type])");
  if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
  event.preventDefault();
  if (event.shiftKey) workbench.editor.redo();
  else workbench.editor.undo();
});
addEventListener("beforeunload", (event) => workbench.isUnsaved && event.preventDefault());
byId("message").addEventListener("input", () => workbench.changed());
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  void openFile(event.dataTransfer?.files[0]);
});
fill(
  byId("actions"),
  ...[...SERVED_METHODS, ...[...SUPPORTED_OPERATIONS.keys()].map(operationName)].map((name) => new Option(name)),
);
void workbench.start(JSON.parse(byId("data").textContent ?? "null"));
