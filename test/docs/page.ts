import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { scratch } from "../support/scratch.js";

const FENCE = /^```(\w+)(?: file=(\S+))?\n([\s\S]*?)^```$/gm;

/** Where a page's examples run: the office's config as cupsd.conf, two others beside it, and the library installed. */
export function exampleFolder(files = {}) {
  const folder = scratch({
    "cupsd.conf": readFileSync("test/fixtures/office.conf"),
    "desktop.conf": readFileSync("test/fixtures/desktop.conf"),
    "usual.conf": readFileSync("test/fixtures/usual.conf"),
    ...files,
  });
  mkdirSync(folder.path("node_modules"));
  symlinkSync(resolve("."), folder.path("node_modules/cupsconf"));
  return folder;
}

/** The blocks of a page that are marked `file=NAME`. */
export function filesOf(page) {
  const blocks = [...readFileSync(page, "utf8").matchAll(FENCE)];
  return Object.fromEntries(blocks.filter(([, , name]) => name).map(([, , name, body]) => [name, body]));
}

/** The page with each `console` block's output as it is today. `file=` blocks are saved as they come. */
export function replay(page) {
  const { write, shell } = exampleFolder();
  return readFileSync(page, "utf8").replace(FENCE, (block, language, name, body) => {
    if (name) write(name, body);
    if (language !== "console") return block;
    const commands = body.match(/^\$ .*$/gm);
    const script = commands.map((line) => `s=$?; cat <<'END'\n${line}\nEND\n(exit $s); ${line.slice(2)}`);
    return `\`\`\`console\n${shell(["exec 2>&1", ...script].join("\n")).stdout}\`\`\``;
  });
}
