import type { MessageKind } from "../messages/message.js";

export interface LikelyCause {
  text: string;
  /** For a shell. A word in capitals is for the user to fill in. */
  command?: string;
  /** The line of the config that it is about. */
  line?: number;
  /** Set when that line is in another file. */
  file?: string;
}

export interface Answer {
  /** Names the kind of message. More may be added. */
  id: string;
  kind: MessageKind;
  /** The last such message, without its time. */
  message: string;
  meaning: string;
  count: number;
  /** As the log has it. */
  lastTime?: string;
  /** The likeliest first. */
  causes: LikelyCause[];
  /** The causes that the config excludes. */
  ruledOut: string[];
}

export interface WhyResult {
  /** Problems come before their consequences. Empty if no message is known. */
  answers: Answer[];
  /** The errors and warnings that are not known. */
  unknown: { count: number; last?: string };
}
