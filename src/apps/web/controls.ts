// The links, buttons and fields that several panels have.

import type { AccessRequest } from "../../access/decide/request/request.js";
import { button, type Child, element, fill } from "./dom.js";
import {
  type CauseView,
  type CellName,
  type FindingView,
  LOSSES_HEADING,
  type NoteView,
  type Rewrite,
  type TodoView,
  type WithLosses,
} from "./views.js";

/** The actions that a click in a panel can start. */
export interface Controls {
  goTo(line: number): void;
  applyChange(finding: FindingView): void;
  trace(chosen: AccessRequest | CellName): void;
  rewrite(wanted: Rewrite): void;
  /** Makes a change with a value that the user typed. Resolves to the reason if the change is refused. */
  tryRewrite(wanted: Rewrite): Promise<string | undefined>;
  markDone(todo: TodoView): void;
}

export function lineLink(line: number, { goTo }: Controls): HTMLElement {
  return button("link", () => goTo(line), `line ${line}`);
}

export function lossList({ losses = [] }: WithLosses): Child {
  if (losses.length === 0) return undefined;
  const items = losses.map((loss) => element("span", "", loss));
  return element("span", "losses", element("b", "", LOSSES_HEADING), ...items);
}

/** The button that makes a change, after what anybody would lose by it. */
export function changeParts(view: Pick<NoteView, "rewrite" | "losses">, controls: Controls): Child[] {
  const { rewrite } = view;
  if (!rewrite) return [];
  const label = rewrite.type === "finding" ? rewrite.title : "Make this change";
  return [lossList(view), button("action", () => controls.rewrite(rewrite), label)];
}

export function showFieldError(field: HTMLElement, beside: HTMLElement, message: string | undefined): void {
  fill(beside, message);
  field.ariaInvalid = String(message !== undefined);
}

/** The button of an edit that lacks a value, with the field for that value. */
export function incompleteEditForm(
  { edit, placeholder }: NonNullable<CauseView["incomplete"]>,
  controls: Controls,
): Child {
  const input = Object.assign(element("input", ""), { required: true });
  const form = element(
    "form",
    "",
    element("label", "", placeholder, input),
    element("button", "action", "Make this change"),
  );
  const error = Object.assign(element("p", "field-error"), { role: "alert" });
  form.append(error);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const value = edit.value.replace(placeholder, () => input.value.trim());
    const refusal = await controls.tryRewrite({ type: "edits", edits: [{ ...edit, value }] });
    showFieldError(input, error, refusal);
  });
  return form;
}
