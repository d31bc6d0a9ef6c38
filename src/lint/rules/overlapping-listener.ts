import type { Model } from "../../model/model.js";
import { whereIs } from "../../model/statements.js";
import { uniqueBy } from "../../text/collections.js";
import type { Context } from "../context.js";
import { lineOf } from "../findings.js";
import type { Report, Rule } from "../rule.js";

type OpenListener = Model["listeners"][number];

export const overlappingListener: Rule = {
  name: "overlapping-listener",
  severity: "warning",
  group: "server",
  summary: "One listener takes every address of a port, and another takes one of them.",
  details:
    'On Linux only the first can be opened, and the second fails with "Address already in use". `cupsd -t` opens no socket, so it does not notice.',
  example: { text: "Listen localhost:631\nPort 631" },
  check({ model }: Context, report: Report): void {
    const wide = new Map<string, OpenListener>();
    const narrow = new Map<string, OpenListener>();
    const clashes: [OpenListener, OpenListener][] = [];
    for (const listener of model.listeners) {
      const key = `${listener.family ?? 4} ${listener.port}`;
      const [own, others] = listener.scope === "everywhere" ? [wide, narrow] : [narrow, wide];
      const earlier = others.get(key);
      if (earlier && listener.scope !== "socket") clashes.push([listener, earlier]);
      else if (!own.has(key) && listener.scope !== "socket") own.set(key, listener);
    }
    for (const [{ entry, scope, port }, earlier] of uniqueBy(clashes, ([listener]) => listener.entry)) {
      const effect =
        scope === "everywhere"
          ? "so other addresses go unserved. Remove the earlier line."
          : "though the earlier one serves this address.";
      const message = `Port ${port} is already taken by ${lineOf(earlier.entry.statement)}. On Linux cupsd logs an error and cannot open this listener, ${effect}`;
      report({ at: whereIs(entry.statement), severity: scope === "everywhere" ? "warning" : "info", message });
    }
  },
};
