import type { Installation } from "../../../machine/root.js";
import { isFatalKind } from "../../../model/effective.js";
import { isRead, type ReadEntry } from "../../../model/model.js";
import { effectiveEntries } from "../../../model/overrides.js";
import { whereIs } from "../../../model/statements.js";
import { printable, quote } from "../../../text/words.js";
import type { Context } from "../../context.js";
import { refusal } from "../../findings.js";
import { absolutePath, machineRule } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

function parentOf(path: string): string {
  return path.replace(/\/[^/]+\/*$/, "") || "/";
}

/** What must be there before cupsd starts. */
function neededFolder({ definition: { name, kind, topic }, value }: ReadEntry): string | undefined {
  const path = String(value.value);
  if (kind === "path" || name === "DataDir" || name === "DocumentRoot") return path;
  if (!path.startsWith("/")) return undefined;
  if (/^(?:Access|Error|Page)Log$/.test(name))
    return parentOf(path) === "/var/log/cups" || path.includes("%") ? undefined : parentOf(path);
  return topic === "folders" && name !== "FontPath" ? parentOf(path) : undefined;
}

export const missingFolder: Rule = machineRule(
  {
    name: "missing-folder",
    severity: "error",
    summary: "A folder that the file names does not exist.",
    details:
      "cupsd stops at a missing ServerBin, ServerKeychain, ServerRoot or TempDir. It creates its other folders, but not their parents, and no folder for a log outside its own.",
    example: { text: "ServerKeychain /srv/keys", kind: "cups-files.conf", machine: {} },
  },
  (context: Context, installation: Installation, report: Report): void => {
    for (const entry of effectiveEntries(context.model.top.entries.filter(isRead))) {
      const folder = neededFolder(entry);
      // /run is filled when the machine starts.
      if (folder === undefined || /^(?:\/var)?\/run(?:\/|$)/.test(folder)) continue;
      const path = absolutePath(folder, context, installation);
      const presence = installation.presence(path);
      if (presence === "hidden") installation.skip(`whether ${printable(path)} exists.`);
      if (presence !== "missing") continue;
      const fatal = entry.definition.kind === "path" && isFatalKind(context.model, "config");
      const effect = fatal ? refusal(context) : "cupsd does not create it.";
      report({
        at: whereIs(entry.statement),
        fatal,
        severity: fatal ? "error" : "warning",
        message: `There is no ${quote(path)}. ${effect}`,
      });
    }
  },
);
