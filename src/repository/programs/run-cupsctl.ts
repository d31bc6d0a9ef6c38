import type { MappedText } from "../source/mapped-text.js";
import type { FileLine } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import { applyCupsctl, isReadByCupsctl, parseCupsctl } from "./cupsctl.js";
import { type Invocation, unknownOutput } from "./invocation.js";
import { applyLineEdit } from "./line-edit.js";

/**
 * True if a placeholder hides what an argument asks for: the host of -h, a switch, a setting's name, or the value of a
 * switch such as _remote_any.
 */
function isUnknownRequest({ text }: MappedText, index: number, args: readonly MappedText[]): boolean {
  const previous = args[index - 1]?.text;
  if (previous === "-h") return containsPlaceholder(text);
  if (previous === "-U") return false;
  return containsPlaceholder(text.startsWith("_") ? text : (text.split("=")[0] ?? ""));
}

/** Changes the running server's cupsd.conf, as the real cupsctl has cupsd do. */
export function cupsctl(invocation: Invocation): readonly FileLine[] {
  const { target, args, origin } = invocation;
  if (args.some(isUnknownRequest)) {
    target.addGap(origin, { type: "unknown-argument", program: "cupsctl" });
    return [];
  }
  const call = parseCupsctl(
    args.map(({ text }) => text),
    target.release,
  );
  if (call.type === "rejected") target.rejectedCommands.push({ origin, reason: call.reason });
  if (call.type === "remote") target.addGap(origin, { type: "unknown-program", program: "cupsctl -h" });
  if (call.type !== "change") return unknownOutput(invocation);
  applyLineEdit(target, target.mainConfigPath(), {
    origin,
    // With a space for its equals sign, a setting reads as the line that it becomes.
    words: args.map((word) => word.withSameOrigins(word.text.replace("=", " "))),
    dependsOn: (line) => isReadByCupsctl(line, call, target.release),
    apply: (lines) => applyCupsctl(lines, call, target.release),
  });
  return [];
}
