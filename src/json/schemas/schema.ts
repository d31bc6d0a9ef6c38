import { BUILDS, type Build } from "../../config/catalog/releases/builds.js";
import { RELEASE_CHOICES } from "../../config/catalog/releases/releases.js";
import { unique } from "../../util/collections.js";
import { FORMAT_VERSION } from "../config-json.js";

/** JSON Schema draft 7, with the extra keywords that VS Code shows. */
export interface Schema {
  properties?: Record<string, Schema>;
  patternErrorMessage?: string;
  [keyword: string]: unknown;
}

export function object(properties: Record<string, Schema>, required: string[] = [], description?: string): Schema {
  return {
    type: "object",
    description,
    properties,
    ...(required.length > 0 ? { required } : {}),
    additionalProperties: false,
  };
}

export function arrayOf(items: Schema, description?: string): Schema {
  return { type: "array", description, items };
}

export function text(description?: string): Schema {
  return { type: "string", description };
}

export function ref(name: string): Schema {
  return { $ref: `#/definitions/${name}` };
}

export function root(title: string, schema: Schema): Schema {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title,
    allowComments: true,
    allowTrailingCommas: true,
    ...schema,
  };
}

export const ONE_LINE: Schema = {
  type: "string",
  pattern: "^[^\\r\\n]*$",
  patternErrorMessage: "The text must be one line.",
};

export const HEADER: Record<string, Schema> = {
  $schema: text("Where an editor finds this schema."),
  formatVersion: { const: FORMAT_VERSION, description: "The version of this format." },
};

export const RELEASE: Schema = {
  description:
    "The CUPS release: a version, a series for its last release, a distribution, a package version, or installed.",
  type: "string",
  // Names that cannot be listed are checked when they are used.
  if: { pattern: "^(\\d+:)?[12]\\.\\d|^[a-z]+-\\d|^installed$" },
  else: { enum: unique([...RELEASE_CHOICES, ...Object.values<Build>(BUILDS).flatMap(({ aliases }) => aliases ?? [])]) },
  examples: RELEASE_CHOICES,
};

export const KIND: Schema = {
  enum: ["cupsd.conf", "cups-files.conf"],
  description: "Which of the scheduler's two files this is.",
};

export const ENCODING: Schema = {
  enum: ["utf-8", "latin1"],
  description: "The file's encoding. latin1 stands for any bytes that are not UTF-8.",
};
