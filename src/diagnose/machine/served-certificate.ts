import type { Model } from "../../config/model/model.js";
import { bindingOf, isNetworkListener } from "../../config/model/settings/binding.js";
import { effectiveValue } from "../../config/model/settings/effective.js";
import { formatAddress, isLoopback, parseAddress } from "../../config/values/address.js";
import { unique } from "../../util/collections.js";
import { absolutePath } from "./folders.js";
import type { Installation } from "./installation.js";
import { addressesOfMachine } from "./processes.js";
import { type Root, tableOf } from "./root.js";

/** A certificate and its key, as paths. */
export interface Credentials {
  certificate: string;
  key: string;
}

const LETS_ENCRYPT = "/etc/letsencrypt/live";

export function keychainOf(model: Model, { launch }: Installation): string {
  return absolutePath(String(effectiveValue(model, "ServerKeychain")), model, launch);
}

/**
 * The files that _httpTLSStart tries for a name, in order: cupsd's own pair, Let's Encrypt's for the name, and Let's
 * Encrypt's for its parent domain.
 */
export function candidatesFor(name: string, keychain: string): Credentials[] {
  const stem = `${keychain}/${name.replace(/[^A-Za-z0-9.-]/g, "_")}`;
  const parent = name.replace(/^[^.]*\./, "");
  const issued = [name, ...(parent !== name && parent.includes(".") ? [parent] : [])];
  return [
    { certificate: `${stem}.crt`, key: `${stem}.key` },
    ...issued.map((one) => ({
      certificate: `${LETS_ENCRYPT}/${one}/fullchain.pem`,
      key: `${LETS_ENCRYPT}/${one}/privkey.pem`,
    })),
  ];
}

export function isWholePair(root: Root, { certificate, key }: Credentials): boolean {
  return root.presence(certificate) !== "missing" && root.presence(key) !== "missing";
}

/** The names under which cupsd looks for a certificate. Before 2.4.17, the name of the address that was called wins. */
export function certificateNames(
  model: Model,
  { root, hostName }: Installation,
): { names: string[]; mayDifferByDns: boolean } {
  const own = effectiveValue(model, "ServerName")?.toString() ?? hostName;
  const fallback = own === undefined ? [] : [own];
  if (model.release.traits.certificateGoesByServerName) return { names: fallback, mayDifferByDns: false };
  const rows = (tableOf(root, "/etc/hosts", /\s+/) ?? []).flatMap(([text = "", ...names]) => {
    const address = parseAddress(text);
    return address && !isLoopback(address) ? [{ address: formatAddress(address), names }] : [];
  });
  const isNetworkAddress = (text: string): boolean => !/^(?:127\.|::1$|fe80:)/.test(text);
  const all =
    addressesOfMachine(root)?.filter(isNetworkAddress) ??
    rows.filter(({ names }) => names.some((name) => name === own || name === hostName)).map(({ address }) => address);
  const called = bindingOf(model)
    .open.filter(isNetworkListener)
    .flatMap(({ scope, host }) => (scope === "everywhere" ? all : [host]));
  const names = called.map((one) => rows.find(({ address }) => address === one)?.names[0]);
  const mayDifferByDns = names.length === 0 || names.includes(undefined);
  return {
    names: unique([...names.flatMap((name) => name ?? []), ...(mayDifferByDns ? fallback : [])]),
    mayDifferByDns,
  };
}
