import type { Installation } from "../../../machine/root.js";
import { defaultPolicyOf } from "../../../model/default-policy.js";
import type { Document } from "../../../model/document.js";
import { hasPolicy } from "../../../model/queues.js";
import { obtain } from "../../../text/collections.js";
import { clip, printable, quote, shellCommand } from "../../../text/words.js";
import type { Context } from "../../context.js";
import { documentAt, machineRule, queuesOf, whereIsLine } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

export const queuePolicy: Rule = machineRule(
  {
    name: "queue-policy",
    severity: "warning",
    summary: "A queue names a Policy that cupsd.conf does not have.",
    details: "cupsd logs an error and gives the queue the default policy, which may admit more.",
    example: {
      text: "Listen localhost:631",
      machine: { "/etc/cups/printers.conf": "<Printer desk>\nOpPolicy staff\n</Printer>" },
    },
  },
  (context: Context, installation: Installation, report: Report): void => {
    const { model } = context;
    const documents = new Map<string, Document | undefined>();
    for (const { name: queue, policies } of (model.kind === "cupsd.conf" && queuesOf(context)) || []) {
      for (const { name, line } of policies.filter((policy) => !hasPolicy(model, policy.name))) {
        const document = obtain(documents, line.file, () =>
          documentAt(`${installation.serverRoot}/${line.file}`, installation),
        );
        const fallback = defaultPolicyOf(model).name;
        const cure = shellCommand(["lpadmin", "-p", queue, "-o", `printer-op-policy=${fallback}`]);
        const message = `cupsd.conf has no policy ${quote(name)}, so ${clip(queue)} gets ${quote(fallback)}. Add the Policy, or run: ${printable(cure)}`;
        if (document) report({ at: whereIsLine(document, line.line), message });
      }
    }
  },
);
