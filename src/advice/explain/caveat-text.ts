// A caveat is a step whose words depend on where it is shown: the command names a flag, and the page has no flags.

import type { UnknownFact } from "../../access/decide/checks/verdict.js";
import { QUEUES_UNCHECKED } from "../../access/decide/server/queue-text.js";
import { type Release, verdictSubject } from "../../config/catalog/releases/releases.js";
import { truncate } from "../../util/escape.js";

export type Caveat =
  | { kind: "does-not-start"; release: Release }
  | { kind: "listener-on-other-network"; address: string }
  | { kind: "allowed-by-web-form"; form: string }
  | { kind: "depends-on-unknown"; unknown: UnknownFact }
  | { kind: "queue-chosen"; queue: string }
  | { kind: "queue-without-location" }
  | { kind: "queue-not-checked"; hasQueueFiles: boolean };

/** The library's words are those of the command. */
export type Audience = "command" | "page";

/** `hint` follows `fact` directly, so it starts with its own punctuation. */
const UNKNOWNS: Readonly<Record<UnknownFact, { fact: string; hint?: string }>> = {
  interfaces: { fact: "which networks the server is on", hint: ". Give --interface NAME=CIDR for each" },
  "interface-list": {
    fact: "whether cupsd has tried an @LOCAL or @IF rule since it started, after which it accepts localhost. Add ServerAlias localhost",
  },
  "client-name": { fact: "the client's name in DNS", hint: ". Give --client-name" },
  groups: { fact: "the user's account and its groups", hint: ". Give --group for each, or --no-groups" },
  "system-group": {
    fact: "which groups are @SYSTEM",
    hint: ". Give --system-group, or keep cups-files.conf beside the file",
  },
  owner: { fact: "whose job it is", hint: ". Give --owner" },
  "server-name": {
    fact: "the names that the machine has for itself",
    hint: ". Give --server-name, or list the name in ServerAlias",
  },
  kerberos: { fact: "whether the machine has a Kerberos key, since DefaultAuthType is Auto. Name the type instead" },
  corrupt: {
    fact: "a list that a Limit both inherits and adds to, which cupsd corrupts. No flag can answer that",
    hint: ": see cupsconf lint",
  },
};

export function describeCaveat(caveat: Caveat, audience: Audience): string {
  const forCommand = (hint = ""): string => (audience === "command" ? hint : "");
  switch (caveat.kind) {
    case "does-not-start": {
      const hint = forCommand(" (see cupsconf lint)");
      return `${verdictSubject(caveat.release)} does not start with this file${hint}. The answer below ignores the bad lines.`;
    }
    case "listener-on-other-network": {
      const hint = forCommand(`: try --to ${caveat.address}`);
      return `This address is on another network. A client with a route to it can connect${hint}.`;
    }
    case "allowed-by-web-form": {
      const hint = forCommand(`: see --form ${truncate(caveat.form)}`);
      return `The web interface does the same for this client, from the server's own side${hint}.`;
    }
    case "depends-on-unknown": {
      const { fact, hint } = UNKNOWNS[caveat.unknown];
      return `The answer depends on ${fact}${forCommand(hint)}.`;
    }
    case "queue-chosen":
      return `This is for the queue ${truncate(caveat.queue)}.${forCommand(" Give --queue for another.")}`;
    case "queue-without-location":
      return `This is for a queue that has no Location of its own.${forCommand(" Give --queue for another.")}`;
    case "queue-not-checked": {
      const reason = caveat.hasQueueFiles
        ? forCommand(" Name the queue with --queue.")
        : " No readable printers.conf is in the same folder.";
      return `Not checked: ${QUEUES_UNCHECKED}${reason}`;
    }
  }
}
