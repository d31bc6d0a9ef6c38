import type { CommandAction, ManualEdit } from "../messages/cause-command.js";
import type { MessageKind } from "../messages/message.js";

export interface LikelyCause {
  text: string;
  /** A command for a shell. A word in capitals is for the user to fill in. */
  command?: string;
  /** The line of the config that the cause is about. */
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
  /** The time of the last such message, spelt as the log has it. */
  lastTime?: string;
  /** The possible causes, the likeliest first. */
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

export interface CauseWithAction extends LikelyCause {
  /** What `command` does, if it is a command of cupsconf that edits a config or is about the one that was given. */
  action?: CommandAction | ManualEdit | undefined;
  /** The rule whose finding at `line` confirms the cause. */
  rule?: string;
  /** `text` with a command in it that checks the cause, for a reader who has a shell. */
  textWithCheck?: string;
}

export interface AnswerWithActions extends Answer {
  causes: CauseWithAction[];
}

/** The public form of a cause has each command only as text. */
export function withoutAction({ action: _action, rule: _rule, textWithCheck, ...cause }: CauseWithAction): LikelyCause {
  return { ...cause, text: textWithCheck ?? cause.text };
}

export function withoutActions(answer: AnswerWithActions): Answer {
  return { ...answer, causes: answer.causes.map(withoutAction) };
}
