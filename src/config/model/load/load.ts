// Turns a source and the caller's options into a Model. read-options.ts settles the kind of file and whether it is a
// template, recognition.ts refuses a file of another program, and ownership.ts decides whether a file may be rewritten.
//
// For example, loadModel("LogLevel warn", { cups: "debian-12" }) gives that build's model, and an Apache config throws
// an error with the code "not-a-config".

import { checkArgument, STRING_TYPE } from "../../../util/arguments.js";
import { getOrInsert } from "../../../util/collections.js";
import { CupsconfError } from "../../../util/error.js";
import { type Decoded, decode, type Source } from "../../../util/source.js";
import { findRelease } from "../../catalog/releases/releases.js";
import { checkNesting } from "../../syntax/faults.js";
import { type Document, openDocument } from "../document.js";
import type { LoadOptions, Model, ModelSetup } from "../model.js";
import { buildModel } from "../read/build.js";
import { ValueCache } from "../value-cache.js";
import { isFragment, isTemplate, kindOf, type ReadOptions } from "./read-options.js";
import { type Foreign, recogniseForeign } from "./recognition.js";

/** What the file is, if it is not a cupsd.conf or cups-files.conf. */
export function detectForeignFile(decoded: Decoded, options: ReadOptions): Foreign | undefined {
  const { cups, fileName, kind } = options;
  return recogniseForeign(decoded, {
    release: findRelease(cups),
    template: isTemplate(options),
    fileName,
    declared: kind !== undefined,
  });
}

export function assertCupsFile(decoded: Decoded, options: ReadOptions): void {
  const foreign = detectForeignFile(decoded, options);
  if (foreign) throw new CupsconfError("not-a-config", foreign.message);
}

/**
 * Makes the function that opens included files. It is not written inline, because V8 keeps a function literal that is
 * assigned to a property, and the tree that it refers to, until a full garbage collection.
 */
function createIncludeReader(document: Document, { fileName, readInclude }: ReadOptions): ModelSetup["include"] {
  const documents = new Map([[fileName, document]]);
  return (path, serverRoot) => {
    const file = readInclude?.(path, serverRoot);
    if (file) checkArgument("The name that readInclude gives", file.name, STRING_TYPE);
    return file && getOrInsert(documents, file.name, () => openDocument(decode(file.source), false, file.name));
  };
}

/**
 * Builds the model of any text, without checking that it is a CUPS file. If the text is an edited version of a file,
 * pass that file's model as `earlier`, so that the values of its unchanged lines are not read again.
 */
export function loadModelUnchecked(decoded: Decoded, options: LoadOptions, earlier?: Model): Model {
  const { cupsFiles, parsed } = options;
  const document = parsed?.text === decoded.text ? parsed : openDocument(decoded, isTemplate(options));
  document.sourceOfLine = options.sourceOfLine;
  checkNesting(document.tree.children);
  const release = findRelease(options.cups);
  const setup: ModelSetup = {
    release,
    values: earlier?.release === release ? earlier.values : new ValueCache(release),
    kind: kindOf(options),
    isFragment: isFragment(options, decoded.text),
    options,
  };
  if (cupsFiles !== undefined && setup.kind === "cupsd.conf") {
    const filesDocument = openDocument(decode(cupsFiles));
    setup.files = buildModel(filesDocument, { release: setup.release, kind: "cups-files.conf", options: {} });
  }
  if (options.readInclude) setup.include = createIncludeReader(document, options);
  return buildModel(document, setup);
}

/** Builds the model of a file, and throws if it is not a CUPS file. Lint reports that as a finding instead. */
export function loadModel(source: Source, options: LoadOptions): Model {
  const decoded = decode(source);
  assertCupsFile(decoded, options);
  return loadModelUnchecked(decoded, options);
}
