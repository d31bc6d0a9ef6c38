import type { EmbeddedContents } from "./embedded.js";
import { MappedText } from "./mapped-text.js";
import { Shell } from "./shell/shell.js";

export function readScript(text: string): EmbeddedContents {
  const shell = new Shell();
  shell.run(MappedText.of(text));
  return shell.contents();
}
