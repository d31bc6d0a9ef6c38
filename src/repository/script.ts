import type { Contents } from "./embedded.js";
import { Excerpt } from "./mapped-text.js";
import { Shell } from "./shell/shell.js";

export function readScript(text: string): Contents {
  const shell = new Shell();
  shell.run(Excerpt.of(text));
  return shell.contents();
}
