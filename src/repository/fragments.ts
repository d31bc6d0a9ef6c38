// The fragments of a folder such as conf.d, merged onto the cupsd.conf beside that folder.

import { kindOfFileName } from "../config/catalog/file-names.js";
import { edit } from "../rewrite/editor/editor.js";
import { decode } from "../util/source.js";
import type { DeployedConfig } from "./server.js";
import type { SourceFiles } from "./source/source-files.js";
import { splitLines, traceEdit } from "./target/file-lines.js";
import { FileVersion } from "./target/file-version.js";
import { Placeholders } from "./target/placeholders.js";

/** As `cupsconf merge --force` does. Throws a CupsconfError where that refuses. */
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
  const version = fragments.reduce((previous, path, at) => {
    const origin = sources.originOf(path, Math.max(0, sources.plainText(path).search(/^[ \t]*[^#\s]/m)));
    const load = (): ReturnType<typeof traceEdit> => {
      const merged = mergeTexts(sources.plainText(base), texts.slice(0, at + 1), base, cups);
      const lines = (merged.match(/[^\n]*\n|[^\n]+/g) ?? []).map((text) => ({ text, conditions: [] }));
      const latestFirst = fragments.slice(0, at + 1).reverse();
      return traceEdit(
        start.lines(),
        lines,
        latestFirst.map((one) => sources.text(one)),
        origin,
      );
    };
    return new FileVersion(load, { origin, previous });
  }, start);
  version.lines();
  const built = { version, sources, placeholders: new Placeholders(), assumed: [], hasGaps: false, isMerged: true };
  return { kind: kindOfFileName(base), path: base, built };
}
