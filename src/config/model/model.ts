// The model is what cupsd holds after it has read a file. load/ parses the file into a `Document`, statements.ts turns
// its lines into what cupsd's line reader returns, read/ follows conf.c through them, and settings/ answers questions
// about the result. Each line becomes an `Entry` in a `Section`. For example, in
//   <Location /admin>
//     Allow @LOCAL
//   </Location>
// the Allow is an entry of a "location" section, and adds a host to the `AccessRules` under `locations.get("/admin")`.

import type { MemoOwner } from "../../util/collections.js";
import { truncate } from "../../util/escape.js";
import type { Source } from "../../util/source.js";
import { asciiLower, type Word } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import type { FileKind, Place } from "../catalog/facts.js";
import type { Release } from "../catalog/releases/releases.js";
import type { HostPattern } from "../values/host-pattern.js";
import type { Endpoint } from "../values/listener.js";
import type { Issue, Value } from "../values/value.js";
import type { Document } from "./document.js";
import type { ReadOptions } from "./load/read-options.js";
import type { Statement } from "./statements.js";
import type { LimitTarget, ValueCache } from "./value-cache.js";

/** A line that is not the tag of a block that cupsd recognises. */
export interface Entry {
  statement: Statement;
  section: Section;
  /** Null when cupsd does not take the keyword at this place. */
  definition: Definition | null;
  /** Missing when the line has no effect. */
  value?: Value;
  issues: readonly Issue[];
}

export type ParsedEntry = Entry & { definition: Definition; value: Value };

export function isParsedEntry(entry: Entry): entry is ParsedEntry {
  return entry.value !== undefined;
}

/**
 * The top level or one block, as cupsd sees it. Repeated blocks are separate sections that share their access rules.
 */
export interface Section {
  place: Place;
  open: Statement | null;
  close: Statement | null;
  parent: Section | null;
  entries: Entry[];
  sections: Section[];
  rules: AccessRules | null;
  /** For a Limit: each word of its tag. */
  targets: readonly LimitTarget[];
}

/**
 * One client pattern of an Allow or Deny. If `corrupt`, cupsd holds it through a dangling pointer, so what it matches
 * is unknown.
 */
export interface HostRule {
  pattern: HostPattern;
  entry: Entry;
  corrupt: boolean;
}

export interface NameRule {
  name: string;
  entry: Entry;
  corrupt: boolean;
}

/** cupsd_location_t: the conditions under which a Location or a Limit allows a request. */
export interface AccessRules {
  section: Section;
  order: "allow,deny" | "deny,allow";
  authType: string;
  level: "anonymous" | "user" | "group";
  satisfy: "all" | "any";
  encryptionRequired: boolean;
  allow: HostRule[];
  deny: HostRule[];
  names: NameRule[];
  /** The lines that set the single values. */
  setBy: Partial<Record<"order" | "authType" | "level" | "satisfy" | "encryption", Entry>>;
  /** The lists that a Limit inherited from its Location, and that were not empty. Adding to one corrupts it. */
  inheritedLists: ReadonlySet<"allow" | "deny" | "names">;
}

export interface Location {
  path: string;
  /** The Location's own rules, then each Limit's. The first whose mask has the method applies. */
  variants: { methods: number; rules: AccessRules }[];
}

export interface Policy {
  name: string;
  builtIn: boolean;
  sections: Section[];
  /** By operation code; the first Limit for an operation wins. */
  limits: Map<number, AccessRules>;
  /** The number of operations listed, repeats included, as cupsArrayCount gives it. */
  limitCount: number;
  /**
   * The unlisted operations that cupsd warns of at `</Policy>`, each with the operation whose Limit it gets, or null.
   */
  implicitLimits: Map<number, number | null>;
  /** The privacy directives, such as JobPrivateAccess, that the Policy lacks. cupsd warns, and uses their defaults. */
  missingPrivacyDirectives: string[];
}

/** One of the sockets that a Listen or Port line asks for. */
export interface ListenerSocket extends Endpoint {
  tls: boolean;
  entry: ParsedEntry;
  /** True if systemd opens the socket and passes it to cupsd. */
  fromSystemd?: boolean;
  /** The name that the hosts file gave this address. */
  name?: string;
  /** True if no interface of the machine has the socket's address. */
  addressMissing?: boolean;
}

/** An error or warning that cupsd logs while it reads the file. */
export interface CupsdError {
  kind:
    | "keyword"
    | "value"
    | "limit-word"
    | "unclosed"
    | "duplicate-block"
    | "duplicate-listener"
    | "filter-variable"
    | "include"
    | "no-listener"
    | "system-group";
  /** Null for the file as a whole. */
  statement: Statement | null;
  section: Section;
  fatal: boolean;
  issue?: Issue;
  /** For "limit-word": the word of the Limit's tag that cupsd does not know. */
  word?: Word;
  /** The earlier line that this one repeats, or the unrecognised tag that it follows from. */
  other?: Statement;
}

export interface Model extends MemoOwner {
  setup: ModelSetup;
  release: Release;
  kind: FileKind;
  /** The file itself, then those that it includes. */
  documents: [Document, ...Document[]];
  top: Section;
  sections: Section[];
  entries: Entry[];
  /** The top-level lines that were read, by setting. For a single value the last one counts. */
  settings: Map<string, ParsedEntry[]>;
  /** In file order, without duplicates. Some may fail to open: see `bindingOf`. */
  listeners: ListenerSocket[];
  locations: Map<string, Location>;
  /** By name in lower case. */
  policies: Map<string, Policy>;
  cupsdErrors: CupsdError[];
  /** True if cupsd stopped reading an included file at an error. */
  includeAborted: boolean;
  /** The cups-files.conf that goes with this cupsd.conf, if it is known. */
  cupsFilesModel: Model | null;
  /** The directive values that have been read from this file or an earlier version of it. */
  values: ValueCache;
}

export function isAccepted(model: Model): boolean {
  return !model.cupsdErrors.some((cupsdError) => cupsdError.fatal);
}

export function isLimitExcept({ open }: Section): boolean {
  return asciiLower(open?.keyword ?? "") === "<limitexcept";
}

/** The facts about the machine that decide which listeners cupsd has when it starts. */
export interface StartupFacts {
  /** The sockets that systemd opens and passes to cupsd, each as Listen would spell it, with the line of its unit. */
  sockets: { listen: string; document: Document; line: number }[];
  /** The addresses of each name in the hosts file. */
  hosts: ReadonlyMap<string, readonly string[]>;
  /** The addresses of the network interfaces. Undefined unless the machine is running. */
  addresses: readonly string[] | undefined;
}

export interface ModelSetup {
  /** The options that the file was loaded with, kept to load an edited version in the same way. */
  options: LoadOptions;
  release: Release;
  kind: FileKind;
  isFragment?: boolean;
  files?: Model | null;
  /** Shared with the edited versions of the file. Without it, each model gets a new one. */
  values?: ValueCache;
  /**
   * Opens an included file, or returns undefined if it cannot be read. One file always gives the same object, so that
   * a loop can be detected.
   */
  include?: (path: string, serverRoot: string | undefined) => Document | undefined;
}

/** Facts about the machine that the file does not hold. */
export interface Machine {
  /** Every network interface, as "eth0=192.0.2.1/24". A point-to-point link ends in ",p2p". */
  interfaces?: string[];
  /** Takes the place of SystemGroup in cups-files.conf. */
  systemGroups?: string[];
  /** The machine's host name, for a file with no ServerName. */
  serverName?: string;
}

/**
 * All that is known about a file besides its text. A model keeps these, so an edited version is read on the same
 * machine.
 */
export interface LoadOptions extends ReadOptions, Machine, QueueFiles {
  start?: StartupFacts | undefined;
  /** The file's document, if it was parsed already for another release. */
  parsed?: Document | undefined;
  /** The command-line flags that a suggested command has to repeat, to read the file in the same way. */
  repeatedFlags?: readonly string[];
  /** True if the file is in a folder of fragments, or of the parts of a template. */
  inFragmentsFolder?: boolean;
  /** For a config inside a deployment file: maps a line of the config to a line of that file. */
  sourceOfLine?: Document["sourceOfLine"];
}

export function describeSection({ open }: Section): string {
  return open ? `${open.keyword} ${truncate(open.value ?? "")}>` : "the top level";
}

/** The two files that define the queues. */
export interface QueueFiles {
  /** The content of printers.conf. Without it, or classes.conf, the queues are not checked. */
  printers?: Source;
  classes?: Source;
}
