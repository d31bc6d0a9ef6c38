import type { MemoOwner } from "../../util/collections.js";
import type { Source } from "../../util/source.js";
import { asciiLower, truncate, type Word } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import type { FileKind, Place } from "../catalog/directives/facts.js";
import type { Release } from "../catalog/releases/releases.js";
import type { HostPattern } from "../values/host-pattern.js";
import type { Endpoint } from "../values/listener.js";
import type { Issue, Value } from "../values/value.js";
import type { Document } from "./document.js";
import type { ReadOptions } from "./load/read-options.js";
import type { Statement } from "./statements.js";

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

export type ReadEntry = Entry & { definition: Definition; value: Value };

export function isRead(entry: Entry): entry is ReadEntry {
  return entry.value !== undefined;
}

/** The top level or one block, as cupsd sees it. Repeated blocks are separate sections that share their terms. */
export interface Section {
  place: Place;
  open: Statement | null;
  close: Statement | null;
  parent: Section | null;
  entries: Entry[];
  sections: Section[];
  rules: AccessRules | null;
  /** For a Limit: each word of its tag, with the method mask or operation code if cupsd knows the word. */
  targets: readonly { word: Word; code: number | undefined }[];
}

/** `corrupt` marks what cupsd holds through a dangling pointer, so that nobody can say what it matches. */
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

/** cupsd_location_t: the terms on which a Location or a Limit lets a request pass. */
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
  /** The lists that were copied from the Location with something in them. */
  copied: ReadonlySet<"allow" | "deny" | "names">;
}

export interface Location {
  path: string;
  /** The Location's own terms, then each Limit's. The first whose mask has the method applies. */
  variants: { methods: number; rules: AccessRules }[];
}

export interface Policy {
  name: string;
  builtIn: boolean;
  sections: Section[];
  /** By operation code; the first Limit for an operation wins. */
  limits: Map<number, AccessRules>;
  /** Counts repeats too, as cupsArrayCount does. */
  limitCount: number;
  /** Operations that cupsd warned of at `</Policy>`, with the one whose Limit it copied, if any. */
  completed: Map<number, number | null>;
  /** The *Private* directives that cupsd warned of. */
  missing: string[];
}

/** One of the sockets that a Listen or Port line asks for. */
export interface ListenerSocket extends Endpoint {
  tls: boolean;
  entry: ReadEntry;
  /** systemd opens it, and hands it over. */
  handed?: boolean;
  /** The name that the hosts file gave this address. */
  name?: string;
  /** No interface of the machine has its address. */
  absent?: boolean;
}

/** Something that cupsd logs or stops at. */
export interface Complaint {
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
  /** The earlier line that this one repeats, or the unrecognised tag that it follows from. */
  other?: Statement;
}

export interface Model extends MemoOwner {
  setup: Setup;
  release: Release;
  kind: FileKind;
  /** The file itself, then those that it includes. */
  documents: [Document, ...Document[]];
  top: Section;
  sections: Section[];
  entries: Entry[];
  /** The top-level lines that were read, by setting. For a single value the last one counts. */
  settings: Map<string, ReadEntry[]>;
  /** In file order, without duplicates. Not all of them need open: see `bindingOf`. */
  listeners: ListenerSocket[];
  locations: Map<string, Location>;
  /** By name in lower case. */
  policies: Map<string, Policy>;
  complaints: Complaint[];
  /** Reading an included file stopped at an error. */
  cutShort: boolean;
  /** The cups-files.conf that goes with this cupsd.conf, if it is known. */
  files: Model | null;
}

export function isAccepted(model: Model): boolean {
  return !model.complaints.some((complaint) => complaint.fatal);
}

export function isLimitExcept({ open }: Section): boolean {
  return asciiLower(open?.keyword ?? "") === "<limitexcept";
}

/** What the machine adds to the listeners of the file. */
export interface Start {
  /** Those that systemd opens first and hands over, each as Listen would spell it, with the line of its unit. */
  sockets: { listen: string; document: Document; line: number }[];
  /** The addresses of each name in the hosts file. */
  hosts: ReadonlyMap<string, readonly string[]>;
  /** Those of the interfaces, if the machine runs. */
  addresses: readonly string[] | undefined;
}

export interface Setup {
  /** To read another state of the file in the same way. */
  options: LoadOptions;
  release: Release;
  kind: FileKind;
  isFragment?: boolean;
  files?: Model | null;
  /** Gives the same object each time for one file, the including file too; undefined if it cannot be read. */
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

/** A model keeps these, so every state of a file is on the same machine. */
export interface LoadOptions extends ReadOptions, Machine, QueueFiles {
  start?: Start | undefined;
  /** The same file, where it was parsed for another release. */
  parsed?: Document | undefined;
  /** Those that a command in our advice has to repeat, to read the file in the same way. */
  repeatedFlags?: readonly string[];
  /** It lies among fragments, or among the parts of a template. */
  inFragmentsFolder?: boolean;
  /** Set for a config inside another file. */
  lineInDeploymentFile?: Document["lineInDeploymentFile"];
}

export function describeSection({ open }: Section): string {
  return open ? `${open.keyword} ${truncate(open.value ?? "")}>` : "the top level";
}

/** The two files that lie beside cupsd.conf. */
export interface QueueFiles {
  /** The content of printers.conf. Without it, or classes.conf, the queues are not checked. */
  printers?: Source;
  classes?: Source;
}
