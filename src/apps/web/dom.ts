import { escapeControls } from "../../util/escape.js";

export type Child = globalThis.Node | string | false | undefined;

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Replaces the children. A string always becomes text, never markup, with its control characters shown. */
export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(
    ...children.flatMap((child) => (typeof child === "string" ? escapeControls(child) : child || [])),
  );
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

/** Like `fill`, but keeps the keyboard's focus on the button at the same position. */
export function refill(parent: Element, ...children: Child[]): void {
  const buttons = (): Element[] => [...parent.querySelectorAll("button")];
  const focused = buttons().indexOf(document.activeElement as Element);
  fill(parent, ...children);
  if (focused >= 0) ((buttons()[focused] ?? buttons().at(-1)) as HTMLElement | undefined)?.focus();
}

export function download(name: string, content: Uint8Array | string): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
