import { clip, shellCommand } from "../text/words.js";
import type { Cause } from "./messages/message.js";
import type { Parts, Recognised } from "./messages.js";

const HOLE = /\{(\w+)\}/g;

/** No option, no space, and nothing that a shell or cupsd.conf would read as more than a name. */
const PLAIN_WORD = /^[\w/:][\w@+:./-]{0,250}$/;

/** A part that the message lacks, or that is not fit for a command, stands as its name in capitals. */
export function fillText(template: string, parts: Parts): string {
  return template.replace(HOLE, (_, name: string) => clip(parts[name] ?? name.toUpperCase()));
}

export function fillCommand(template: string, parts: Parts, conf = "/etc/cups/cupsd.conf"): string {
  const own: Parts = { conf, files: conf.replace(/[^/]*$/, "cups-files.conf") };
  const isAboutConf = parts.file === undefined || parts.file.endsWith("/cupsd.conf");
  return template.replace(HOLE, (_, name: string) => {
    const given =
      own[
        name === "file" && isAboutConf && (parts.file === undefined || conf !== "/etc/cups/cupsd.conf") ? "conf" : name
      ];
    if (given !== undefined) return shellCommand([given]);
    return PLAIN_WORD.test(parts[name] ?? "") ? (parts[name] as string) : name.toUpperCase();
  });
}

/** A message that lacks the part leaves the cause open. */
export function causesOf({ message, parts }: Recognised): Cause[] {
  return message.causes.filter(
    ({ when }) => !when || parts[when[0]] === undefined || when[1].test(parts[when[0]] ?? ""),
  );
}
