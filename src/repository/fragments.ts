// The fragments of a folder such as conf.d, merged onto the cupsd.conf beside that folder.

import { kindOfFileName } from "../config/catalog/file-names.js";
import { edit } from "../rewrite/editor/editor.js";
import { decode } from "../util/source.js";
import type { DeployedConfig } from "./server.js";
import type { SourceFiles } from "./source/source-files.js";
import type { FileLine } from "./target/file-lines.js";
import { splitLines, traceEdit } from "./target/file-lines.js";
import { FileVersion } from "./target/file-version.js";
import { Placeholders } from "./target/placeholders.js";

/** Merges fragments onto a base, as `cupsconf merge --force` does. Throws a CupsconfError where that would refuse. */
export function mergeTexts(
  base: string,
  fragments: readonly string[],
  fileName: string,
  cups: string | undefined,
): string {
  const editor = edit(base, { cups, kind: kindOfFileName(fileName), fragment: false });
  return editor.merge(fragments, { force: true }).print();
}

/** Each fragment is one step, so that a finding is reported at the fragment after which it first appears. */
export function mergeFragments(
  sources: SourceFiles,
  base: string,
  fragments: readonly string[],
  cups: string | undefined,
): DeployedConfig {
  const start = new FileVersion(() => splitLines(sources.text(base)));
  const texts = fragments.map((path) => decode(sources.plainText(path)).text);
  let version = start;
  for (const [index, path] of fragments.entries()) {
    const firstDirective = sources.plainText(path).search(/^[ \t]*[^#\s]/m);
    const origin = sources.originOf(path, Math.max(0, firstDirective));
    const load = (): FileLine[] => {
      const merged = mergeTexts(sources.plainText(base), texts.slice(0, index + 1), base, cups);
      const lines = (merged.match(/[^\n]*\n|[^\n]+/g) ?? []).map((text) => ({ text, conditions: [] }));
      const latestFirst = fragments.slice(0, index + 1).reverse();
      const fragmentTexts = latestFirst.map((fragment) => sources.text(fragment));
      return traceEdit(start.lines(), lines, fragmentTexts, origin);
    };
    version = new FileVersion(load, { origin, previous: version });
  }
  // Versions load lazily. Loading the last one now throws here if the fragments cannot be merged.
  version.lines();
  const built = { version, sources, placeholders: new Placeholders(), assumed: [], hasGaps: false, isMerged: true };
  return { kind: kindOfFileName(base), path: base, built };
}
