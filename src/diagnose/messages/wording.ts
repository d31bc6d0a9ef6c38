import { sentenceCase, shellCommand, truncate } from "../../util/words.js";
import type { Cause } from "./message.js";
import { CAUSES_BY_REASON } from "./reasons.js";
import type { MessageParts, Recognised } from "./recognise.js";

const HOLE = /\{(\w+)\}/g;

const USUAL_CONF = "/etc/cups/cupsd.conf";

/** No option, no space, and nothing that a shell or cupsd.conf would read as more than a name. */
const PLAIN_WORD = /^[\w/:][\w@+:./-]{0,250}$/;

export function fillText(template: string, parts: MessageParts): string {
  const filled = template.replace(HOLE, (_, name: string) => (parts[name] ? truncate(parts[name]) : `the ${name}`));
  return filled.startsWith("the ") ? sentenceCase(filled) : filled;
}

/** A name from a log makes no account or folder, unless the config has it too. */
const CREATES = /^(?:useradd|groupadd|mkdir|passwd) /;

/** A part that the message lacks, or that is not fit for the command, stands as its name in capitals. */
export function fillCommand(
  template: string,
  parts: MessageParts,
  conf: string = USUAL_CONF,
  isInConfig: (name: string) => boolean = () => false,
): string {
  // The user's own copy stands for the cupsd.conf that a message names.
  const isConf = parts.file === undefined || (parts.file.endsWith("/cupsd.conf") && conf !== USUAL_CONF);
  const own: MessageParts = { conf, files: conf.replace(/[^/]*$/, "cups-files.conf"), file: isConf ? conf : undefined };
  return template.replace(HOLE, (_, name: string) => {
    const given = own[name];
    if (given !== undefined) return shellCommand([given]);
    const word = parts[name] ?? "";
    return PLAIN_WORD.test(word) && (!CREATES.test(template) || isInConfig(word)) ? word : name.toUpperCase();
  });
}

/** A message that lacks the part leaves the cause open. The cause that the system's reason names comes first. */
export function causesOf({ message, parts }: Recognised): Cause[] {
  const applies = ({ when }: Cause): boolean =>
    !when || parts[when[0]] === undefined || when[1].test(parts[when[0]] ?? "");
  const own = message.causes.filter(applies);
  const isExplained = own.some(({ when }) => when?.[0] === "reason");
  if (parts.reason === undefined || isExplained || message.kind === "harmless") return own;
  return [...CAUSES_BY_REASON.filter(applies), ...own];
}
