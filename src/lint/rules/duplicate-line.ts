import { isRead } from "../../model/model.js";
import { type Statement, whereIs } from "../../model/statements.js";
import { keysOf } from "../../values/plain.js";
import type { Context } from "../context.js";
import { lineOf, removal } from "../findings.js";
import type { Finding, Rule } from "../rule.js";

function* repeatedListeners(context: Context): Iterable<Finding> {
  const complaints = context.complaints("duplicate-listener");
  const useful = new Set(complaints.length > 0 ? context.model.listeners.map(({ entry }) => entry.statement) : []);
  for (const complaint of complaints) {
    const [statement, other] = [complaint.statement, complaint.other] as [Statement, Statement];
    if (!context.sameBranch(statement, other)) continue;
    const partly = useful.has(statement);
    const message = `The listener on ${lineOf(other)} already has ${partly ? "one of these addresses" : "this address"}. cupsd logs a warning and keeps the first.`;
    yield { at: whereIs(statement), severity: "warning", message, fix: partly ? undefined : removal(statement) };
  }
}

export const duplicateLine: Rule = {
  name: "duplicate-line",
  severity: "info",
  group: "lines",
  summary: "A line adds nothing to an earlier one.",
  details: "For a listener cupsd logs a warning, and so this is one too.",
  example: { text: "Listen localhost:631\nListen 127.0.0.1:631" },
  *check(context: Context): Iterable<Finding> {
    yield* repeatedListeners(context);
    for (const { entries } of [context.model.top, ...context.model.sections]) {
      let seen: Map<string, Statement> | undefined;
      for (const entry of entries) {
        if (
          !isRead(entry) ||
          entry.issues.length > 0 ||
          (entry.value.kind !== "hosts" && entry.definition.kind !== "list")
        )
          continue;
        if (entries.length === 1) break;
        seen ??= new Map();
        const { statement, definition } = entry;
        const keys = keysOf(entry.value, definition).map(
          (key) => `${context.branchOf(statement.node.line)} ${definition.name} ${key}`,
        );
        const earlier = keys.map((key) => seen?.get(key));
        if (earlier[0] && earlier.every(Boolean))
          yield {
            at: whereIs(statement),
            message: `This adds nothing to ${lineOf(earlier[0])}.`,
            fix: removal(statement),
          };
        for (const key of keys) if (!seen.has(key)) seen.set(key, statement);
      }
    }
  },
};
