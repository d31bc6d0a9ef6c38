// The one place that words clients. client-description.ts says who they are.

import type { NonEmpty } from "../../../util/collections.js";
import { joinList, sentenceCase } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { type MarkupByValue, restoreMarkup } from "../../../util/made-up-values.js";
import type { ClientClass } from "./client-classes.js";
import { type ClientDescription, exampleClientsOf, type NetworkDescription } from "./client-description.js";

/**
 * The grammar that a sentence needs.
 *
 * - plain: "any network address", "10.0.0.0/8".
 * - collective: "the network". For a negative, since "any address can no longer" is not English.
 * - member: "any network client", "any client in 10.0.0.0/8". For a sentence about what one client does.
 * - expectation: "any address". `expect` is always about the network.
 * - row: "anyone else". For the labels of the access table.
 */
export type ClientStyle = "plain" | "collective" | "member" | "expectation" | "row";

export interface ClientWording {
  style?: ClientStyle;
  startsSentence?: boolean;
  /** The length from which a list is cut short. */
  maxItems?: number;
  /** Set for a rendering of a template, so that a made-up address is shown as its markup. */
  markupByValue?: MarkupByValue;
}

const REACHING_LABELS = {
  host: "network clients",
  "web-interface": "the network clients that a Location allows",
  "job-privacy": "wherever jobs may be listed",
  "subscription-privacy": "wherever subscriptions may be listed",
} as const;

function everyoneLabel(family: 4 | 6 | undefined, style: ClientStyle): string {
  if (style === "collective") return family ? `the IPv${family} network` : "the network";
  const noun = style === "member" ? "client" : "address";
  if (family) return `any IPv${family} ${noun}`;
  return style === "expectation" ? `any ${noun}` : `any network ${noun}`;
}

function othersLabel(family: 4 | 6 | undefined, style: ClientStyle): string {
  if (style === "expectation") return family ? `any other IPv${family} address` : "any other address";
  if (family) return `other IPv${family} addresses`;
  if (style === "row") return "anyone else";
  return style === "collective" ? "the rest of the network" : "any other network address";
}

function networkLabel({ address, source, isSingleAddress }: NetworkDescription, style: ClientStyle): string {
  const labels = {
    written: address,
    interface: `the local network ${address}`,
    "ipv6-ending": `IPv6 addresses that end in ${address}`,
  };
  if (style !== "member") return labels[source];
  return `${isSingleAddress ? "the client" : "any client in"} ${labels[source]}`;
}

export function clientLabel(clients: ClientDescription, style: ClientStyle = "plain"): string {
  switch (clients.kind) {
    case "this-machine":
      return style === "member" ? "any user of this machine" : "this machine";
    case "loopback":
      return `IPv${clients.family} loopback`;
    case "socket":
      return "the Unix socket";
    case "everyone":
      return everyoneLabel(clients.family, style);
    case "others":
      return othersLabel(clients.family, style);
    case "network":
      return networkLabel(clients, style);
    case "interface":
      return clients.name === "*" ? "the local network" : `the network of ${truncate(clients.name)}`;
    case "attached":
      return `the ${clients.isLocal ? "local network" : "link"} ${clients.address} (${truncate(clients.name)})`;
    case "name": {
      const name = truncate(clients.name.replace(/^\./, "*."));
      return style === "member" ? `the client ${name}` : name;
    }
    case "word":
      return truncate(clients.word);
    case "intersection":
      return clients.parts.map((part) => clientLabel(part)).join(" & ");
    case "reaching":
      return REACHING_LABELS[clients.check];
  }
}

export function clientLabels(all: readonly ClientDescription[], style: ClientStyle = "plain"): string[] {
  return all.map((clients) => clientLabel(clients, style));
}

/** A word from the file, such as a host's name, keeps its case at the start of a sentence. */
function startsWithWordOfFile(clients: ClientDescription): boolean {
  if (clients.kind === "intersection") return startsWithWordOfFile(clients.parts[0]);
  if (clients.kind === "network") return clients.source === "written";
  return clients.kind === "name" || clients.kind === "word";
}

function withMarkup(clients: ClientDescription, markupByValue: MarkupByValue | undefined): ClientDescription {
  if (!markupByValue) return clients;
  switch (clients.kind) {
    case "network":
      return { ...clients, address: restoreMarkup(clients.address, markupByValue) };
    case "intersection": {
      const parts = clients.parts.map((part) => withMarkup(part, markupByValue));
      return { ...clients, parts: parts as NonEmpty<ClientDescription> };
    }
    default:
      return clients;
  }
}

/** Such as "this machine and 10.0.0.0/8". */
export function listClients(all: readonly ClientDescription[], wording: ClientWording): string {
  const { style, startsSentence, markupByValue } = wording;
  const shown = all.map((clients) => withMarkup(clients, markupByValue));
  const text = joinList(clientLabels(shown, style), "and", wording.maxItems);
  const [first] = shown;
  const keepsCase = style !== "member" && first !== undefined && startsWithWordOfFile(first);
  return startsSentence && !keepsCase ? sentenceCase(text) : text;
}

/** The subject of a finding, such as "Any client in 10.0.0.0/8", or "Whoever {{ admins }} names" in a template. */
export function describeAnyClientIn(clients: ClientClass, markupByValue: MarkupByValue | undefined): string {
  const example = exampleClientsOf(clients);
  const markup = example.kind === "network" ? markupByValue?.get(example.address) : undefined;
  if (markup !== undefined) return `Whoever ${markup} names`;
  return listClients([example], { style: "member", startsSentence: true });
}
