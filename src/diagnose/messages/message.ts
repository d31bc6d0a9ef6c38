import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { type CauseCommand, setCommand } from "./cause-command.js";

/**
 * problem: something to fix. consequence: follows from an earlier message.
 * outside: of a driver, a device or a bug in a program, where no setting helps.
 */
export type MessageKind = "problem" | "consequence" | "outside" | "harmless";

/** The answer that an anonymous user gets on trying one of the tasks. */
export interface TaskAnswer {
  tasks: readonly TaskName[];
  from: "network" | "socket";
  answer: "deny" | "authenticate" | "unreachable";
}

/**
 * One possible cause of a message. In `text` and `command`, {name} is filled in from the message, and {conf} and {files}
 * are the two config files. A placeholder in capitals, such as {NETWORK}, is always left for the user to fill in.
 */
export interface Cause {
  text: string;
  command?: CauseCommand;
  /** The cause applies only if this part of the message matches, or is missing. */
  when?: { part: string; matches: RegExp };
  /** The directive whose line is shown with the cause. */
  setting?: string;
  /** A value of `setting` that rules the cause out. */
  unless?: RegExp;
  /** A finding of one of these rules confirms the cause. */
  rules?: readonly string[];
  /** The cause is ruled out unless the file gives this answer. */
  ifAnswer?: TaskAnswer;
  /** The cause needs a client on another machine, so the file alone cannot confirm it. */
  ifRemote?: true;
}

/**
 * An entry of the message catalog. Its patterns match the start of a message: {} stands for any text, and {name} for a
 * part that is kept.
 */
export interface Message {
  /** The default is "problem". */
  kind?: MessageKind;
  /** Patterns of the lines that cupsd, or the system on its behalf, logs. */
  logged?: readonly string[];
  /** Patterns of the text that a client or a browser shows. */
  shown?: readonly string[];
  /** The statuses that mean the same in access_log, or in "Returning IPP" and "Returning HTTP". */
  statuses?: readonly string[];
  meaning: string;
  causes: readonly Cause[];
  /** The message appears whenever cupsd is not running, so a line that stops cupsd is its first cause. */
  whileStopped?: true;
  /** The part that distinguishes problems. With "queue", the messages about each queue are counted apart. */
  subject?: string;
  /** Set where doctor cannot see the problem in the files, and has to go by the log. "start": logged only as cupsd starts. */
  onlyInLog?: "start" | "any time";
}

export type Messages = Readonly<Record<string, Message>>;

export const DOCTOR: Cause = { text: "A check of the server's files names the line.", command: "cupsconf doctor" };

export const DISK_FULL: Cause = {
  text: "The disk is full. Free some space, and stop cupsd from keeping the files of finished jobs.",
  command: setCommand("PreserveJobFiles", "No"),
  when: { part: "reason", matches: /No space|quota/i },
  setting: "PreserveJobFiles",
  rules: ["disk-space"],
};

export const NOT_AN_ADMINISTRATOR: Cause = {
  text: "The user is in no SystemGroup of cups-files.conf. That is lpadmin on Debian and Ubuntu, and wheel or sys on Fedora. Add only a user who should administer CUPS.",
  command: "usermod -aG lpadmin USER",
  rules: ["system-group", "root-not-administrator"],
};
