import { createPrivateKey, X509Certificate } from "node:crypto";
import { homedir, hostname, networkInterfaces } from "node:os";
import type { Certificate, Installation } from "../../../diagnose/machine/installation.js";
import { hostNameOf } from "../../../diagnose/machine/launch.js";
import { type Root, textAt } from "../../../diagnose/machine/root.js";
import { tryQuietly } from "../system.js";
import type { GivenRoot } from "./given-root.js";

const IFF_POINTOPOINT = 0x10;

export function machineNameOf(root: Root): string | undefined {
  return root.kind === "machine" ? hostname() : hostNameOf(root);
}

/** The network interfaces, as --interface spells them. Undefined unless the root is this machine. */
export function interfacesOf(root: Root): string[] | undefined {
  const all = root.kind === "machine" ? tryQuietly(networkInterfaces) : undefined;
  return (
    all &&
    Object.entries(all).flatMap(([name, addresses = []]) => {
      const flags = textAt(root, `/sys/class/net/${name}/flags`);
      const link = Number(flags) & IFF_POINTOPOINT ? ",p2p" : ",lan";
      return addresses.flatMap(({ cidr, internal }) =>
        cidr && !internal ? [`${name}=${cidr}${flags ? link : ""}`] : [],
      );
    })
  );
}

function certificateIn(bytes: Uint8Array): Certificate {
  const certificate = new X509Certificate(bytes);
  const names = certificate.subjectAltName ?? /^CN=(.*)/m.exec(certificate.subject)?.[1] ?? "no name";
  return {
    expires: new Date(certificate.validTo),
    names: names.replace(/DNS:|IP Address:/g, ""),
    selfSigned: certificate.issuer === certificate.subject,
    isFor: (name) =>
      (tryQuietly(() => certificate.checkHost(name)) ?? tryQuietly(() => certificate.checkIP(name))) !== undefined,
    // With no passphrase given, OpenSSL would ask for one at the terminal.
    fitsKey: (key) =>
      tryQuietly(() => certificate.checkPrivateKey(createPrivateKey({ key: Buffer.from(key), passphrase: "" }))),
  };
}

/** The installation for doctor's checks, which only read it. `skipped` collects what they could not check. */
export function installationOf({ files: root, launch }: GivenRoot, skipped: Set<string>): Installation {
  return {
    root,
    launch,
    hostName: machineNameOf(root),
    ownClientFiles: root.kind === "machine" ? [`${homedir()}/.cups/client.conf`] : [],
    now: new Date(),
    readCertificate: (bytes) => tryQuietly(() => certificateIn(bytes)),
    skip: (what) => void skipped.add(what),
  };
}
