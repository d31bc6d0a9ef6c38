import type { FileKind } from "../catalog/facts.js";
import { kindOfFileName } from "../catalog/file-names.js";
import { findRelease } from "../catalog/releases.js";
import { checkNesting } from "../syntax/faults.js";
import { isTemplateName } from "../syntax/template.js";
import { obtain } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { type Decoded, decode, type Source } from "../text/source.js";
import { buildModel, type Setup } from "./build.js";
import { type Document, openDocument } from "./document.js";
import type { Model } from "./model.js";
import { type Foreign, recogniseForeign } from "./recognition.js";

/** How to read a file. The library never touches the file system itself. */
export interface ReadOptions {
  /** A release ("2.4.7"), a series ("2.2") or "debian-12". The default is the newest stable release. */
  cups?: string;
  /** The default goes by `fileName`, and is "cupsd.conf" without one. Giving it overrules a foreign name or look. */
  kind?: FileKind;
  fileName?: string;
  /** Pass over placeholders and control lines. The default goes by `fileName`. */
  template?: boolean;
  /** The content of the cups-files.conf that goes with a cupsd.conf, for its FatalErrors and SystemGroup. */
  cupsFiles?: Source;
  /** Reads a file for Include; undefined if it cannot. `name` must be the same for every path to one file. */
  readInclude?: (path: string, serverRoot: string | undefined) => { name: string; source: Source } | undefined;
}

export interface Loaded {
  document: Document;
  setup: Setup;
}

export function kindOf({ kind, fileName }: ReadOptions): FileKind {
  if (kind !== undefined && kind !== "cupsd.conf" && kind !== "cups-files.conf") {
    throw new CupsconfError("invalid-option", `Unknown kind "${kind}". Give cupsd.conf or cups-files.conf.`);
  }
  return kind ?? kindOfFileName(fileName ?? "");
}

export function isTemplate({ template, fileName }: ReadOptions): boolean {
  return template ?? isTemplateName(fileName ?? "");
}

export function foreignOf(decoded: Decoded, options: ReadOptions): Foreign | undefined {
  const { cups, fileName, kind } = options;
  return recogniseForeign(decoded, {
    release: findRelease(cups),
    template: isTemplate(options),
    fileName,
    declared: kind !== undefined,
  });
}

export function refuseForeign(decoded: Decoded, options: ReadOptions): void {
  const foreign = foreignOf(decoded, options);
  if (foreign) throw new CupsconfError("not-a-config", foreign.message);
}

/** For a changed text, which stays the kind of file that it was whatever it now looks like. */
export function declared<O extends ReadOptions>(options: O): O {
  return { ...options, kind: kindOf(options) };
}

/** Not written inline: V8 keeps a function literal that is assigned to a property, and its tree, until a full collection. */
function includer(document: Document, { fileName, readInclude }: ReadOptions): Setup["include"] {
  const documents = new Map([[fileName, document]]);
  return (path, serverRoot) => {
    const file = readInclude?.(path, serverRoot);
    return file && obtain(documents, file.name, () => openDocument(decode(file.source), false, file.name));
  };
}

export function load(decoded: Decoded, options: ReadOptions): Loaded {
  const { cupsFiles } = options;
  const document = openDocument(decoded, isTemplate(options));
  checkNesting(document.tree.children);
  const setup: Setup = { release: findRelease(options.cups), kind: kindOf(options) };
  if (cupsFiles !== undefined && setup.kind === "cupsd.conf") {
    setup.files = buildModel(openDocument(decode(cupsFiles)), { release: setup.release, kind: "cups-files.conf" });
  }
  if (options.readInclude) setup.include = includer(document, options);
  return { document, setup };
}

/** As cupsd would read it, whatever it is. */
export function modelOf(decoded: Decoded, options: ReadOptions): Model {
  const { document, setup } = load(decoded, options);
  return buildModel(document, setup);
}

/** For everything but lint, which reports a foreign file as a finding. */
export function loadModel(source: Source | Decoded, options: ReadOptions): Model {
  const decoded = typeof source === "object" && source !== null && "text" in source ? source : decode(source);
  refuseForeign(decoded, options);
  return modelOf(decoded, options);
}
