import { escapeControls } from "../../util/escape.js";

export type Child = globalThis.Node | string | false | undefined;

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

function focusablesIn(parent: Element): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>("button, input, [tabindex]")];
}

/** Lets a script focus an element, without making it a stop of the Tab key. */
export function focusable<E extends HTMLElement>(target: E): E {
  target.tabIndex = -1;
  return target;
}

/** Focuses the control that has the removed one's `data-key`, or else its position, or else the section around it. */
function restoreFocus(parent: Element, removed: HTMLElement, position: number): void {
  const controls = focusablesIn(parent);
  const { key } = removed.dataset;
  const sameKey = key === undefined ? undefined : controls.find(({ dataset }) => dataset.key === key);
  const control = sameKey ?? controls[position] ?? controls.at(-1);
  const target = control ?? focusable(parent.closest("section") ?? document.body);
  target.focus({ preventScroll: true });
}

/**
 * Replaces the children, and keeps the keyboard's focus in place if one of them had it. A string always becomes text,
 * never markup, with its control characters shown.
 */
export function fill(parent: Element, ...children: Child[]): void {
  const focused = document.activeElement as HTMLElement;
  const position = parent.contains(focused) ? focusablesIn(parent).indexOf(focused) : -1;
  parent.replaceChildren(
    ...children.flatMap((child) => (typeof child === "string" ? escapeControls(child) : child || [])),
  );
  if (position >= 0) restoreFocus(parent, focused, position);
}

export function element<K extends keyof HTMLElementTagNameMap>(
  name: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const created = document.createElement(name);
  created.className = className;
  fill(created, ...children);
  return created;
}

/** Ignores the second click of a double click, which would land on whatever the first has put there. */
export function onOneClick(target: HTMLElement, onClick: () => void): void {
  target.addEventListener("click", ({ detail }) => detail <= 1 && onClick());
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const created = element("button", className, ...children);
  created.type = "button";
  onOneClick(created, onClick);
  return created;
}

export function download(name: string, content: Uint8Array | string): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
