import { X509Certificate } from "node:crypto";
import { homedir, hostname, networkInterfaces } from "node:os";
import { type Certificate, type Installation, tableOf, textOf } from "../../machine/root.js";
import { formatAddress } from "../../values/address.js";
import { attempt } from "../system.js";
import type { Root } from "./folder-root.js";

const IFF_POINTOPOINT = 0x10;

export function hostNameOf(root: Root): string | undefined {
  return root.image === undefined ? hostname() : tableOf(root, "/etc/hostname", " ")?.[0]?.[0];
}

/** As --interface spells them. An image has none. */
export function interfacesOf(root: Root): string[] | undefined {
  const all = root.image === undefined ? attempt(networkInterfaces) : undefined;
  return (
    all &&
    Object.entries(all).flatMap(([name, addresses = []]) => {
      const flags = textOf(root, `/sys/class/net/${name}/flags`);
      const link = Number(flags) & IFF_POINTOPOINT ? ",p2p" : ",lan";
      return addresses.flatMap(({ cidr, internal }) =>
        cidr && !internal ? [`${name}=${cidr}${flags ? link : ""}`] : [],
      );
    })
  );
}

/** From the kernel's tables, since asking for the interfaces opens a socket, and leaves out those that are down. */
function addressesOf(root: Root): string[] | undefined {
  const routes = root.image === undefined ? textOf(root, "/proc/net/fib_trie") : undefined;
  if (routes === undefined) return undefined;
  const ipv4 = [...routes.matchAll(/-- ([\d.]+)\n\s+\/32 host LOCAL/g)].map(([, address = ""]) => address);
  const ipv6 = tableOf(root, "/proc/net/if_inet6", " ") ?? [];
  return [...ipv4, ...ipv6.map(([hex]) => formatAddress({ family: 6, bits: BigInt(`0x${hex}`) }))];
}

function certificateIn(bytes: Buffer): Certificate {
  const certificate = new X509Certificate(bytes);
  const names = certificate.subjectAltName ?? /^CN=(.*)/m.exec(certificate.subject)?.[1] ?? "no name";
  return {
    expires: new Date(certificate.validTo),
    names: names.replace(/DNS:|IP Address:/g, ""),
    isFor: (name) =>
      (attempt(() => certificate.checkHost(name)) ?? attempt(() => certificate.checkIP(name))) !== undefined,
  };
}

/** Reads, and nothing else. `skipped` gathers what could not be checked. */
export function installationOf(root: Root, skipped: Set<string>): Installation {
  return {
    serverRoot: root.serverRoot,
    hostName: hostNameOf(root),
    addresses: addressesOf(root),
    ownClientFiles: root.image === undefined ? [`${homedir()}/.cups/client.conf`] : [],
    now: new Date(),
    presence: (path) => root.presence(path),
    read: (path) => root.read(path),
    list: (folder) => root.list(folder),
    certificate: (path) => attempt(() => certificateIn(Buffer.from(root.read(path) ?? []))),
    show: (path) => root.show(path),
    skip: (what) => void skipped.add(what),
  };
}
