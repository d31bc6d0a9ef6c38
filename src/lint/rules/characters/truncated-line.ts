import { OPERATIONS } from "../../../config/catalog/operations/operations.js";
import { STOCK_LIMITS } from "../../../config/catalog/operations/stock-limits.js";
import { rangeIn } from "../../../config/model/document.js";
import { contentOf } from "../../../config/syntax/tree.js";
import { truncate } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** A shorter line fits in any terminal, and so was not cut off. */
const SHORTEST_CUT = 60;

export const truncatedLine: Rule = {
  name: "truncated-line",
  severity: "warning",
  group: "characters",
  summary: "A long Limit was cut off where a terminal editor's window ended.",
  details:
    'nano marks a line that goes on with "$" or ">", and copying the screen keeps the mark and loses the rest. The lost operations get `<Limit All>`, which usually lets everybody use them.',
  example: {
    text: "<Policy default>\n  <Limit Pause-Printer Resume-Printer Enable-Printer Disable-Printer Pause-Prin>\n  </Limit>\n</Policy>",
  },
  check({ model }: LintContext, report: Report): void {
    for (const { place, open, targets } of model.sections) {
      const node = open?.node;
      if (place !== "policy-limit" || !open || node?.type !== "tag" || node.end - node.start < SHORTEST_CUT) continue;
      const last = targets.at(-1);
      if (node.closer && last?.code !== undefined) continue;
      const stub = last?.word.text.replace(/\$$/, "") ?? "";
      // The editor's mark is either a ">", which closes the tag in the middle of a name, or a "$".
      const isCut = node.closer ? OPERATIONS.some(({ name }) => name.startsWith(stub)) : last?.word.text.endsWith("$");
      if (!isCut) continue;
      const written = (open.value ?? "").replace(/\$$/, "");
      const whole = STOCK_LIMITS.find((operations) => operations.startsWith(written));
      const at = rangeIn(open.document, contentOf(node));
      const suggestion = whole
        ? { ...replacementChange(at, `<Limit ${whole}>`), title: "Restore the operations of the stock policy" }
        : undefined;
      const message = `This line was cut off after "${truncate(stub)}", probably by copying it from a terminal editor. The missing operations get <Limit All>. Restore them.`;
      report({ at: rangeIn(open.document, node.args.at(-1) ?? at), message, suggestion });
    }
  },
};
