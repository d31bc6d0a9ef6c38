// Draws each panel of the page from a view that the engine made (views.ts). A click goes back through `Controls`.

import type { AccessRequest } from "../../access/decide/request/request.js";
import type { Remedy, Step } from "../../advice/suggest/step.js";
import { meaningOf } from "../../diagnose/why/answer-text.js";
import type { Severity } from "../../lint/diagnostic.js";
import { shellCommand } from "../../util/escape.js";
import { type Controls, changeParts, incompleteEditForm, lineLink, lossList, showFieldError } from "./controls.js";
import { button, byId, type Child, element, fill, focusable } from "./dom.js";
import type {
  AnswerView,
  CauseView,
  CellName,
  CellView,
  ChangeView,
  CheckView,
  FindingView,
  MatrixView,
  NoteView,
  PathView,
  SuggestionView,
  TodoView,
} from "./views.js";
import { MOST_LISTED } from "./views.js";

const NOT_KNOWN = "This message is not known. The findings show what is wrong with the file itself.";

/** Each grade has its own sign, so that the matrix reads without colour. */
const SIGNS: Readonly<Record<CellView["grade"], string>> = {
  open: "✓",
  exposed: "!",
  guarded: "◐",
  closed: "–",
  unknown: "?",
};

const SEVERITY_LABELS: Readonly<Record<Severity, string>> = { error: "Error", warning: "Warning", info: "Note" };

const CHANGE_LABELS: Readonly<Record<ChangeView["kind"], string>> = {
  gained: "Widened",
  lost: "Narrowed",
  setting: "Changed",
};

function cellKey({ rowKey, column }: CellName): string {
  return `${rowKey} ${column}`;
}

/** Marks the cell whose steps are shown. No cell is marked for a request from the form. */
export function showChosen(chosen: AccessRequest | CellName | undefined): void {
  const key = chosen && "column" in chosen ? cellKey(chosen) : undefined;
  for (const cell of byId("matrix").querySelectorAll("button")) cell.ariaPressed = String(cell.dataset.key === key);
}

export function focusChosenCell(): void {
  byId("matrix").querySelector<HTMLElement>('[aria-pressed="true"]')?.focus();
}

/** Focuses the first suggestion and not its button, so that a second Enter changes nothing unread. */
export function focusSuggestion(): void {
  const path = byId("path");
  (path.querySelector<HTMLElement>(".suggestion") ?? focusable(path)).focus({ preventScroll: true });
}

function findingParts(finding: FindingView, controls: Controls): Child[] {
  const { severity, line, message, changeTitle } = finding;
  return [
    element("span", `tag ${severity}`, SEVERITY_LABELS[severity]),
    element(
      "span",
      "said",
      lineLink(line, controls),
      " ",
      message,
      lossList(finding),
      changeTitle && button("action", () => controls.applyChange(finding), changeTitle),
    ),
  ];
}

function listItems<T>(items: readonly T[], partsOf: (item: T) => Child[], count = items.length): HTMLElement[] {
  const more = count > MOST_LISTED ? [element("li", "quiet", `And ${count - MOST_LISTED} more.`)] : [];
  return [...items.slice(0, MOST_LISTED).map((item) => element("li", "item", ...partsOf(item))), ...more];
}

export function showCheck(
  { starts, verdict, otherBuilds, findings, findingCount }: CheckView,
  controls: Controls,
): void {
  const [worst] = findings;
  const status = worst && worst.severity !== "info" ? "wary" : "good";
  byId("answer").className = starts ? status : "bad";
  fill(byId("verdict"), verdict);
  const builds = otherBuilds.map((build) =>
    element(
      "li",
      build.starts ? "starts" : "stops",
      `${build.starts ? "✓ starts" : "✕ stops"} on `,
      element("b", "", build.cups),
    ),
  );
  fill(byId("builds"), ...builds);
  fill(byId("worst"), ...(worst ? findingParts(worst, controls) : ["There is nothing to report."]));
  const items = listItems(findings, (finding) => findingParts(finding, controls), findingCount);
  if (findingCount > findings.length)
    items.push(element("li", "quiet", `Only the worst ${findings.length} are marked in the file.`));
  fill(byId("findings"), ...(worst ? items : [element("li", "quiet", "None.")]));
}

export function showFailure(message: string): void {
  byId("answer").className = "bad";
  fill(byId("verdict"), message);
  for (const id of ["builds", "worst", "findings"]) fill(byId(id));
}

export function showMatrix({ activities, rows, footnotes, notes, switches }: MatrixView, controls: Controls): void {
  const heading = (text: string, scope: "row" | "col"): HTMLElement =>
    Object.assign(element("th", "", text), { scope });
  const cellFor = (rowKey: string, who: string, { column, activity, text, grade }: CellView): HTMLElement => {
    const name: CellName = { rowKey, who, column };
    const parts = [
      element("span", "activity", activity),
      element("span", "sign", SIGNS[grade]),
      element("span", "", text),
    ];
    const cell = button(`cell ${grade}`, () => controls.trace(name), ...parts);
    cell.ariaLabel = `${who}, ${activity}: ${text}${grade === "exposed" ? ", with no password" : ""}`;
    cell.name = `${who} ${column}`;
    cell.dataset.key = cellKey(name);
    return element("td", "", cell);
  };
  fill(
    byId("matrix"),
    element("thead", "", element("tr", "", ...["Who", ...activities].map((title) => heading(title, "col")))),
    element(
      "tbody",
      "",
      ...rows.map(({ key, who, cells }) =>
        element("tr", "", heading(who, "row"), ...cells.map((cell) => cellFor(key, who, cell))),
      ),
    ),
  );
  fill(byId("footnotes"), ...footnotes.map((note) => element("li", "", note)));
  fill(byId("notes"), ...notes.map((note) => element("li", "", note)));
  for (const [name, isOn] of Object.entries(switches)) byId<HTMLInputElement>(name).checked = isOn;
}

export function showPath({ title, answer, passes, steps, suggestions }: PathView, controls: Controls): void {
  const placeOf = ({ line, file }: Step): Child => {
    if (line === null) return element("span", "quiet", "·");
    return file ? element("span", "quiet", `${file}:${line}`) : lineLink(line, controls);
  };
  const remedyFor = ({ message, command }: Remedy): Child[] => [
    element("span", "said", message, command && element("code", "", shellCommand(command))),
  ];
  const suggestionFor = (suggestion: SuggestionView): HTMLElement =>
    element(
      "div",
      "suggestion",
      element("h3", "", suggestion.title),
      element("ul", "", ...listItems(suggestion.remedies, remedyFor)),
      ...changeParts(suggestion, controls),
    );
  fill(
    byId("path"),
    element("h3", "", title),
    element("p", passes ? "outcome passes" : "outcome fails", answer),
    element(
      "ol",
      "steps",
      ...steps.map((step) => element("li", "step", placeOf(step), element("span", "", step.message))),
    ),
    ...suggestions.map(suggestionFor).map(focusable),
  );
}

export function showAnswers(answers: readonly AnswerView[], controls: Controls): void {
  const partsOf = (cause: CauseView): Child[] => {
    const { text, command, line, file, incomplete } = cause;
    return [
      element(
        "div",
        "said",
        line !== undefined && (file ? element("span", "quiet", `${file}:${line}`) : lineLink(line, controls)),
        ` ${text}`,
        command && element("code", "", command),
        ...changeParts(cause, controls),
        incomplete && incompleteEditForm(incomplete, controls),
      ),
    ];
  };
  const shown = answers.flatMap((one) => [
    element("h3", "", meaningOf(one)),
    element("ol", "", ...listItems(one.causes, partsOf)),
  ]);
  fill(byId("causes"), ...(shown.length > 0 ? shown : [element("p", "quiet", NOT_KNOWN)]));
}

export function showChanges(changes: readonly ChangeView[], controls: Controls): void {
  const partsOf = ({ kind, text, request }: ChangeView): Child[] => [
    element("span", `tag ${kind}`, CHANGE_LABELS[kind]),
    element("span", "said", text),
    request && button("action", () => controls.trace(request), "Show an example"),
  ];
  const none = element("li", "quiet", "Nothing, in meaning.");
  fill(byId("changes"), ...(changes.length > 0 ? listItems(changes, partsOf) : [none]));
}

export function showNotes(notes: readonly NoteView[], controls: Controls): void {
  const partsOf = (note: NoteView): Child[] => [element("span", "said", note.text, ...changeParts(note, controls))];
  fill(byId("remarks"), ...listItems(notes, partsOf));
}

export function showTodos(todos: readonly TodoView[], controls: Controls): void {
  const partsOf = (todo: TodoView): Child[] => [
    element("span", "said", todo.line !== undefined && lineLink(todo.line, controls), ` ${todo.text}`),
    todo.removedLine !== undefined && button("action", () => controls.markDone(todo), "Done"),
  ];
  const list = [element("h3", "", "Migrate left this for you to do"), element("ul", "", ...listItems(todos, partsOf))];
  fill(byId("todos"), ...(todos.length > 0 ? list : []));
}

/** Shows why the network in the field was refused. With no message, it removes the last one. */
export function showNetworkError(message?: string): void {
  showFieldError(byId("network"), byId("network-error"), message);
}
