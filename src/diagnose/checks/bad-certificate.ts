import { findDirective } from "../../config/catalog/directives/definitions.js";
import { baseName } from "../../config/catalog/file-names.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import { effectiveValue, entriesFor, listedNames } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { unique } from "../../util/collections.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import { decode } from "../../util/source.js";
import { hasScheduler, type Installation } from "../machine/installation.js";
import { exists, pathName } from "../machine/root.js";
import {
  type Credentials,
  candidatesFor,
  certificateNames,
  isWholePair,
  keychainOf,
} from "../machine/served-certificate.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

const PEM_ONLY = "cupsd reads only PEM, so every TLS connection fails.";

function problemWith(
  { certificate: path, key: keyPath }: Credentials,
  name: string,
  installation: Installation,
): string | undefined {
  const { root } = installation;
  const bytes = root.read(path);
  const key = root.read(keyPath);
  if (!bytes || !key) installation.skip(`${pathName(root, bytes ? keyPath : path)}, which cannot be read.`);
  if (!bytes) return undefined;
  const certificate = installation.readCertificate(bytes);
  const shown = pathName(root, path);
  const shownKey = pathName(root, keyPath);
  const isPem = (content: Uint8Array): boolean => decode(content).text.includes("-----BEGIN");
  if (!certificate)
    return `${shown} is not a certificate, so every TLS connection fails. Replace it, or remove it and its key.`;
  if (!isPem(bytes))
    return `${shown} is DER. ${PEM_ONLY} Convert it: ${commandForMessage("openssl", "x509", "-inform", "der", "-in", path, "-out", path)}`;
  if (key && /BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(decode(key).text))
    return `The key ${shownKey} has a passphrase, which cupsd cannot ask for, so every TLS connection fails. Remove it with openssl pkey.`;
  if (key && !isPem(key))
    return `${shownKey} is not a key in PEM. ${PEM_ONLY} Convert it with openssl pkey, or replace it.`;
  if (key && !certificate.fitsKey(key))
    return `The key ${shownKey} does not belong to ${shown}, so every TLS connection fails. Put the right key there.`;
  if (certificate.expires <= installation.now) {
    const advice = path.endsWith(".crt") ? "Replace it, or remove it and its key." : "Renew it with certbot renew.";
    return `${shown} expired on ${certificate.expires.toISOString().slice(0, 10)}, and cupsd still serves it. ${advice}`;
  }
  return certificate.isFor(name)
    ? undefined
    : `${shown} is for ${truncate(certificate.names)}, so clients that check it refuse it for ${truncate(name)}. Replace it with one for that name.`;
}

/**
 * Finds a certificate among `paths` that somebody evidently put there to be served. One that cupsd made itself, an
 * authority's and an expired one do not count.
 */
function findIntendedCertificate(
  paths: readonly string[],
  names: readonly string[],
  installation: Installation,
): string | undefined {
  return paths.find((path) => {
    const bytes = installation.root.read(path);
    const certificate = bytes && installation.readCertificate(bytes);
    const stem = baseName(path).replace(/\.\w+$/, "");
    if (!certificate) return path.endsWith(".crt") && bytes !== undefined;
    // A certificate that is self-signed for its own file's name was made by cupsd, under an earlier name.
    const isCupsdMade = certificate.selfSigned && certificate.isFor(stem) && !names.some(certificate.isFor);
    const isAuthority =
      /^(?:ca|site|chain|root|intermediate)\b|-ca$|bundle/i.test(stem) && !names.some(certificate.isFor);
    return !isCupsdMade && !isAuthority && certificate.expires > installation.now;
  });
}

function problemsOf(context: MachineContext, installation: Installation): string[] {
  const { model } = context;
  const { root, hostName } = installation;
  const keychain = keychainOf(model, installation);
  const files = root.list(keychain);
  if (!files && root.presence(keychain) !== "missing") {
    installation.skip(`the certificates in ${pathName(root, keychain)}, which cannot be read.`);
    return [];
  }
  const { names, mayDifferByDns } = certificateNames(model, installation);
  const stems = (files ?? []).filter((file) => file.endsWith(".crt")).map((file) => file.slice(0, -".crt".length));
  if (mayDifferByDns && stems.length > 1)
    installation.skip(
      "the name that DNS gives the server's address. cupsd looks for a certificate of that name first.",
    );
  const served = (names.length > 0 ? names : stems).map((name) => {
    const candidates = candidatesFor(name, keychain);
    return { name, candidates, pair: candidates.find((one) => isWholePair(root, one)) };
  });
  const problems = served.flatMap(({ name, pair, candidates: [own] }) => {
    if (pair) return problemWith(pair, name, installation) ?? [];
    if (own && exists(root, own.certificate))
      return `${pathName(root, own.certificate)} has no ${truncate(baseName(own.key))} beside it, so cupsd does not use it. Put its key there.`;
    const advice = `Put ${truncate(name)}.crt and ${truncate(name)}.key in ${pathName(root, keychain)}.`;
    if (effectiveValue(model, "CreateSelfSignedCerts") === false)
      return `There is no certificate, and CreateSelfSignedCerts is off, so every TLS connection fails. ${advice}`;
    const lacksFolder = !files && hasScheduler(root) && entriesFor(model, "ServerKeychain").length === 0;
    return lacksFolder
      ? `cupsd cannot make a certificate, so every TLS connection fails. Create its folder: ${commandForMessage("mkdir", "-m", "700", keychain)}`
      : [];
  });
  const [first] = served;
  const isSelfMade = ({ pair }: (typeof served)[number]): boolean =>
    !pair || installation.readCertificate(root.read(pair.certificate) ?? new Uint8Array())?.selfSigned === true;
  if (!first || names.length === 0 || problems.length > 0 || !served.some(isSelfMade)) return problems;

  const serverNames = unique(
    [...names, effectiveValue(model, "ServerName")?.toString(), hostName, ...listedNames(model, "ServerAlias")].flatMap(
      (name) => name ?? [],
    ),
  );
  const others = [
    ...(files ?? [])
      .filter((file) => /\.(?:crt|pem|cer)$/.test(file) && !/^localhost/.test(file))
      .map((file) => `${keychain}/${file}`),
    ...serverNames.flatMap((name) => candidatesFor(name, keychain).slice(1, 2)).map(({ certificate }) => certificate),
  ].filter((path) => !served.some(({ pair }) => pair?.certificate === path));
  const unused = findIntendedCertificate(others, serverNames, installation);
  const { name } = served.find(isSelfMade) ?? first;
  const wanted = `${truncate(name)}.crt and ${truncate(name)}.key in ${pathName(root, keychain)}`;
  return unused
    ? [
        `cupsd does not use ${pathName(root, unused)}: it looks for ${wanted} first. Copy or link both files to those names.`,
      ]
    : [];
}

export const badCertificate: Rule = machineRule({
  name: "bad-certificate",
  severity: "warning",
  file: "cupsd.conf",
  summary: "The certificate that cupsd serves is expired, unusable or for another name, or yours is not served.",
  details:
    "cupsd takes NAME.crt and NAME.key from ServerKeychain, and only without those the files of Let's Encrypt. Before 2.4.17, NAME is the name of the address that was called, and ServerName only where that has none. Where it finds no certificate it makes a self-signed one.",
  example: {
    text: "Port 631\nServerName print.example.com",
    machine: { "/etc/cups/ssl/server.crt": "", "/etc/cups/ssl/server.key": "" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const listener = firstNetworkListener(context.model);
    if (!listener || !findDirective("ServerKeychain", context.release)?.available) return;
    const at = rangeOfStatement((entriesFor(context.model, "ServerName").at(-1) ?? listener.entry).statement);
    for (const message of unique(problemsOf(context, installation))) report({ at, message });
  },
});
