import type { QueueRefusal } from "../../access/decide/checks/verdict.js";
import { addCommand, type CauseCommand, setCommand } from "./cause-command.js";

/**
 * problem: something to fix. consequence: follows from an earlier message.
 * outside: of a driver, a device or a bug in a program, where no setting helps.
 */
export type MessageKind = "problem" | "consequence" | "outside" | "harmless";

/**
 * How a refusal by the config looks to the client. hidden: any refusal of lp's look-up of its queue, which lp reports
 * as a missing queue.
 */
export type RefusalKind = "forbidden" | "unauthorized" | "upgrade" | "hidden" | QueueRefusal;

interface CauseFacts {
  text: string;
  /** A command that only looks, and shows whether this is the cause. */
  check?: CauseCommand;
  /** The cause applies only if this part of the message matches. A missing part counts as a match, unless it is required. */
  when?: { part: string; matches: RegExp; isRequired?: true };
  /** The directive whose line is shown with the cause. */
  setting?: string;
  /** A value of `setting` that rules the cause out. */
  unless?: RegExp;
  /** A value of `setting` that confirms the cause. Any other value rules it out. */
  onlyWith?: RegExp;
  /** The command raises the limit in `setting`. If the file has that much already, the value is doubled instead. */
  raisesLimit?: true;
  /** A finding of one of these rules confirms the cause. If they all read only the file, no finding rules it out. */
  rules?: readonly string[];
  /** Where doctor's checks have run, the cause is ruled out unless one of `rules` has a finding. */
  needsFinding?: true;
  /** The cause is ruled out unless the listeners are like this. on-address: a line names an address of the network. */
  ifListeners?: "none-for-network" | "no-socket" | "on-address";
  /** The cause needs a client on another machine, so the file alone cannot confirm it. */
  ifRemote?: true;
  /**
   * For a message with a `refusal`. guess: the cause guesses at what the config decides, and gives way to the real
   * decision. needs-refusal: the cause is ruled out unless the config gives that refusal.
   */
  onDecision?: "guess" | "needs-refusal";
}

/** Every cause ends in what to do: `fix` says it in words, and `command` makes the change. */
type CauseFix = { fix: string; command?: CauseCommand } | { fix?: string; command: CauseCommand };

/**
 * One possible cause of a message. In its texts and commands, {name} is filled in from the message, and {conf} and
 * {files} are the two config files. A placeholder in capitals, such as {NETWORK}, is left for the user to fill in.
 */
export type Cause = CauseFacts & CauseFix;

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
  /** Set if the config decides the message. Its request is then decided again, to find the line that refuses it. */
  refusal?: RefusalKind;
  /** The message appears whenever cupsd is not running, so a line that stops cupsd is its first cause. */
  whileStopped?: true;
  /** The part that distinguishes problems. With "queue", the messages about each queue are counted apart. */
  subject?: string;
  /** Set where doctor cannot see the problem in the files, and has to go by the log. "start": logged only as cupsd starts. */
  onlyInLog?: "start" | "any time";
}

export type Messages = Readonly<Record<string, Message>>;

export const UNUSABLE_PATH: Cause = {
  text: "A file or a folder that cupsd needs is missing, or has the wrong owner or mode.",
  check: "cupsconf doctor",
  fix: "Create it, or correct it with chown and chmod.",
  rules: ["unusable-path", "missing-folder"],
};

export const OTHER_SERVER: Cause = {
  text: "client.conf or CUPS_SERVER sends the client to another server.",
  check: "lpstat -H",
  fix: "Remove the ServerName line from /etc/cups/client.conf and ~/.cups/client.conf, and unset CUPS_SERVER.",
  rules: ["remote-client-conf"],
};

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
  onDecision: "guess",
};

export const WEB_NEEDS_SOCKET: Cause = {
  text: "The web pages need a Unix socket to pass a user on to cupsd.",
  command: addCommand("Listen", "/run/cups/cups.sock"),
  rules: ["web-needs-socket"],
};

export const NO_WAY_BACK: readonly Cause[] = [
  WEB_NEEDS_SOCKET,
  {
    text: "The web pages need a listener on localhost.",
    command: addCommand("Listen", "localhost:631"),
    rules: ["web-needs-port"],
  },
];
