import {
  BOOLEAN_TYPE,
  FUNCTION_TYPE,
  type OptionTypes,
  oneOf,
  SOURCE_TYPE,
  STRING_TYPE,
} from "../../../util/arguments.js";
import type { Source } from "../../../util/source.js";
import type { FileKind } from "../../catalog/facts.js";
import { isFragmentName, kindOfFileName } from "../../catalog/file-names.js";
import type { ReleaseName } from "../../catalog/releases/releases.js";
import { isTemplateName } from "../../syntax/template.js";
import { isWholeServer } from "./line-counts.js";

/** How to read a file. The library never touches the file system itself. */
export interface ReadOptions {
  /** A release ("2.4.7"), a series ("2.2") or "debian-12". The default is the newest stable release. */
  cups?: ReleaseName | (string & {});
  /**
   * Which of cupsd's two files this is. The default goes by `fileName`, and is "cupsd.conf" without one. If given, the
   * file is read even if its name or content suggests another program.
   */
  kind?: FileKind;
  fileName?: string;
  /** Skip placeholders and control lines. The default goes by `fileName`. */
  template?: boolean;
  /**
   * True for a fragment for `merge`: only its lines and blocks are checked. The default goes by the folder in
   * `fileName`, unless the text is a complete cupsd.conf.
   */
  fragment?: boolean;
  /** The content of the cups-files.conf that goes with a cupsd.conf, for its FatalErrors and SystemGroup. */
  cupsFiles?: Source;
  /** Reads a file for Include; undefined if it cannot. `name` must be the same for every path to one file. */
  readInclude?: (path: string, serverRoot: string | undefined) => { name: string; source: Source } | undefined;
}

export const READ_OPTION_TYPES: OptionTypes<ReadOptions> = {
  cups: STRING_TYPE,
  kind: oneOf(["cupsd.conf", "cups-files.conf"]),
  fileName: STRING_TYPE,
  template: BOOLEAN_TYPE,
  fragment: BOOLEAN_TYPE,
  cupsFiles: SOURCE_TYPE,
  readInclude: FUNCTION_TYPE,
};

export function kindOf({ kind, fileName }: ReadOptions): FileKind {
  return kind ?? kindOfFileName(fileName ?? "");
}

export function isTemplate({ template, fileName }: ReadOptions): boolean {
  return template ?? isTemplateName(fileName ?? "");
}

/** Whether a file is a fragment. `inFragmentsFolder`, if given, replaces the guess from `fileName`. */
export function isFragment(options: ReadOptions & { inFragmentsFolder?: boolean }, text: string): boolean {
  const { fragment, fileName = "", inFragmentsFolder = isFragmentName(fileName) } = options;
  return fragment ?? (inFragmentsFolder && !isWholeServer(text));
}

/** The options with `kind` filled in, so that an edited text stays the same kind of file whatever it now looks like. */
export function withExplicitKind<O extends ReadOptions>(options: O): O {
  return { ...options, kind: kindOf(options) };
}
