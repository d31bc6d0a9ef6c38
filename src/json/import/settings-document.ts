// Reads a document in the settings form as far as it is valid. A faulty value is recorded and left out, so that the linter
// can still check the rest, and the user learns of every fault in one run.
//
// For example, { "LogLevel": "loud", "MaxLogSize": "5g" } gives an issue for LogLevel, and the line "MaxLogSize 5g".

import { findRelease, type Release } from "../../config/catalog/releases/releases.js";
import { CupsconfError, type JsonIssue } from "../../util/error.js";
import type { ConfigJson } from "../config-json.js";
import type { JsonDocument } from "../json-document.js";
import { type PrunedJson, prune } from "../prune.js";
import { validateConfig } from "../validators/config.js";
import { withComments } from "./comments.js";
import { RenderError, type RenderedLine, type RenderTarget, renderFor } from "./render.js";

/** Fills in the tag of a block whose path, name or list was faulty, so that the lines inside it can be checked. */
function withPlaceholderTags(json: ConfigJson): ConfigJson {
  const orElse = (words: string[] | undefined, word: string): string[] => (words?.length ? words : [word]);
  const locations = json.locations?.map((location, index) => ({
    ...location,
    path: location.path ?? `/placeholder-${index}`,
    limits: location.limits?.map((limit) => ({ ...limit, methods: orElse(limit.methods, "GET") })),
  }));
  const policies = json.policies?.map((policy, index) => ({
    ...policy,
    name: policy.name ?? `placeholder-${index}`,
    limits: policy.limits?.map((limit) => ({ ...limit, operations: orElse(limit.operations, "All") })),
  }));
  return { ...json, locations, policies };
}

export class SettingsDocument {
  readonly document: JsonDocument;
  /** The faults found so far: those against the schema, and after `render` the values that no line can hold. */
  readonly issues: JsonIssue[];
  private validPart: PrunedJson;

  constructor(document: JsonDocument) {
    this.document = document;
    const { issues, isComplete } = document.check(validateConfig);
    if (!isComplete || issues.some(({ path }) => path.length === 0)) throw document.error(issues, !isComplete);
    this.issues = issues;
    this.validPart = this.withoutFaults();
  }

  /** The document without its faulty values. */
  get json(): ConfigJson {
    const json = this.validPart.value as ConfigJson;
    return this.issues.length > 0 ? withPlaceholderTags(json) : json;
  }

  /** The release that the document names, or else the default. */
  release(): Release {
    try {
      return findRelease(this.json.cups);
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      throw this.document.error([...this.issues, { path: ["cups"], message: error.message }]);
    }
  }

  /** The config lines of the valid part, each with its path in the document. */
  render(target: RenderTarget): RenderedLine[] {
    const { originalPath } = this.validPart;
    const located = <T extends Pick<JsonIssue, "path">>(item: T): T => ({ ...item, path: originalPath(item.path) });
    try {
      const lines = renderFor(this.json, target);
      if (this.issues.length === 0) return withComments(lines, this.document);
      return lines.map((line) => ({ ...located(line), items: line.items?.map(located) }));
    } catch (error) {
      if (!(error instanceof RenderError)) throw error;
      for (const issue of error.issues) this.issues.push(located(issue));
      this.validPart = this.withoutFaults();
      return this.render(target);
    }
  }

  private withoutFaults(): PrunedJson {
    const paths = this.issues.map(({ path }) => path);
    return prune(this.document.value, paths);
  }
}
