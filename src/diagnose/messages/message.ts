import type { TaskName } from "../../config/catalog/operations/guards.js";

/**
 * problem: something to cure. consequence: follows from an earlier message.
 * outside: of a driver, a device or a fault in a program, where no setting helps.
 */
export type MessageKind = "problem" | "consequence" | "outside" | "harmless";

/** In `text` and `command`, {name} is filled in from the message, and {conf} and {files} are the two config files. */
export interface Cause {
  text: string;
  command?: string;
  /** It applies only where this part of the message matches. */
  when?: readonly [part: string, pattern: RegExp];
  /** The directive whose line is to be named. */
  setting?: string;
  /** A value of `setting` that rules the cause out. */
  unless?: RegExp;
  /** Findings of these rules confirm it. */
  rules?: readonly string[];
  /** It holds only if the file gives this answer to one of the tasks. */
  trial?: readonly [tasks: readonly TaskName[], from: "network" | "socket", answer: string];
  /** It holds only if the client is on another machine, which the file cannot tell. */
  ifRemote?: true;
}

/** A pattern is the start of a message. {} stands for any text, and {name} for a part that is kept. */
export interface Message {
  /** "problem" unless given. */
  kind?: MessageKind;
  /** What cupsd, or the system on its behalf, logs. */
  logged?: readonly string[];
  /** What a client or a browser shows. */
  shown?: readonly string[];
  /** The statuses that mean the same in access_log, or in "Returning IPP" and "Returning HTTP". */
  statuses?: readonly string[];
  meaning: string;
  causes: readonly Cause[];
  /** It comes whenever cupsd does not run, so a line that stops cupsd is its first cause. */
  whileStopped?: true;
  /** The part that makes two such messages two problems. */
  subject?: string;
  /** Set where doctor cannot see the problem in the files, and has to go by the log. "start": logged only as cupsd starts. */
  onlyInLog?: "start" | "any time";
}

export type Messages = Readonly<Record<string, Message>>;

export const DOCTOR: Cause = { text: "doctor checks the files, and names the line.", command: "cupsconf doctor" };

export const DISK_FULL: Cause = {
  text: "The disk is full. Free some space, and stop cupsd from keeping the files of finished jobs.",
  command: "cupsconf set {conf} PreserveJobFiles No",
  when: ["reason", /No space|quota/i],
  setting: "PreserveJobFiles",
  rules: ["disk-space"],
};

export const NOT_AN_ADMINISTRATOR: Cause = {
  text: "The user is in no SystemGroup of cups-files.conf. That is lpadmin on Debian and Ubuntu, and wheel or sys on Fedora. Add only a user who should administer CUPS.",
  command: "usermod -aG lpadmin USER",
  rules: ["system-group", "root-not-administrator"],
};
