import { checkArgument, TEXT } from "../../../util/arguments.js";
import { getOrInsert } from "../../../util/collections.js";
import { CupsconfError } from "../../../util/error.js";
import { type Decoded, decode, type Source } from "../../../util/source.js";
import { findRelease } from "../../catalog/releases/releases.js";
import { checkNesting } from "../../syntax/faults.js";
import { type Document, openDocument } from "../document.js";
import type { LoadOptions, Model, Setup } from "../model.js";
import { buildModel } from "../read/build.js";
import { isFragment, isTemplate, kindOf, type ReadOptions } from "./read-options.js";
import { type Foreign, recogniseForeign } from "./recognition.js";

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

/** Not written inline: V8 keeps a function literal that is assigned to a property, and its tree, until a full collection. */
function includer(document: Document, { fileName, readInclude }: ReadOptions): Setup["include"] {
  const documents = new Map([[fileName, document]]);
  return (path, serverRoot) => {
    const file = readInclude?.(path, serverRoot);
    if (file) checkArgument("The name that readInclude gives", file.name, TEXT);
    return file && getOrInsert(documents, file.name, () => openDocument(decode(file.source), false, file.name));
  };
}

/** As cupsd would read it, whatever it is. */
export function modelOf(decoded: Decoded, options: LoadOptions): Model {
  const { cupsFiles, parsed } = options;
  const document = parsed?.text === decoded.text ? parsed : openDocument(decoded, isTemplate(options));
  document.lineInDeploymentFile = options.lineInDeploymentFile;
  checkNesting(document.tree.children);
  const setup: Setup = {
    release: findRelease(options.cups),
    kind: kindOf(options),
    isFragment: isFragment(options, decoded.text),
    options,
  };
  if (cupsFiles !== undefined && setup.kind === "cupsd.conf") {
    const filesDocument = openDocument(decode(cupsFiles));
    setup.files = buildModel(filesDocument, { release: setup.release, kind: "cups-files.conf", options: {} });
  }
  if (options.readInclude) setup.include = includer(document, options);
  return buildModel(document, setup);
}

/** For everything but lint, which reports a foreign file as a finding. */
export function loadModel(source: Source, options: LoadOptions): Model {
  const decoded = decode(source);
  refuseForeign(decoded, options);
  return modelOf(decoded, options);
}
