import type { FileKind } from "../config/catalog/facts.js";
import type { Span } from "../util/edit.js";

/** A config inside another file. */
export interface Embedded {
  kind: FileKind;
  text: string;
  /** Undefined where the holder does not say, so that its folder and the settings decide. */
  fragment: boolean | undefined;
  template: boolean;
  /** Its key or its path, by which it is found again in another version of the holder. */
  name: string;
  /** Equal for a cupsd.conf and the cups-files.conf that goes with it. */
  server: number;
  /** The release that the holder names. */
  cups?: string | undefined;
  /** Where a part of `text` stands in the holder. */
  locate(span: Span): Span;
}

/** A place that changes one of our files in a way that is not imitated. */
export interface ChangeElsewhere {
  offset: number;
  /** command: sed, cupsctl, a task of Ansible and their like. placeholder: a value that stands for the whole text. */
  by: "command" | "placeholder" | "patch" | "nix";
}

/** What a file has that concerns CUPS. */
export interface EmbeddedContents {
  configs: Embedded[];
  changes: ChangeElsewhere[];
}

export interface DeploymentFile extends EmbeddedContents {
  text: string;
}

export function joinContents(all: readonly EmbeddedContents[]): EmbeddedContents {
  return { configs: all.flatMap(({ configs }) => configs), changes: all.flatMap(({ changes }) => changes) };
}
