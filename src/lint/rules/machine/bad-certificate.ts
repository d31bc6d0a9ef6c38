import { findDirective } from "../../../catalog/directives.js";
import type { Installation } from "../../../machine/root.js";
import { listensOnNetwork } from "../../../model/binding.js";
import { effectiveValue, entriesFor, listedNames } from "../../../model/effective.js";
import { whereIs } from "../../../model/statements.js";
import { uniqueBy } from "../../../text/collections.js";
import { clip, printable } from "../../../text/words.js";
import type { Context } from "../../context.js";
import { absolutePath, machineRule } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

/** cupsd prefers this to its own folder. */
function letsEncrypt(name: string): string {
  return `/etc/letsencrypt/live/${name}/fullchain.pem`;
}

function problemWith(path: string, name: string, installation: Installation): string | undefined {
  if (!installation.read(path)) {
    installation.skip(`${printable(installation.show(path))}, which cannot be read.`);
    return undefined;
  }
  const certificate = installation.certificate(path);
  if (!certificate) return "is not a certificate, so TLS connections fail.";
  if (certificate.expires <= installation.now)
    return `expired on ${certificate.expires.toISOString().slice(0, 10)}, and cupsd goes on serving it. Replace it, or remove it and its key to get a new self-signed one.`;
  if (!certificate.isFor(name))
    return `is for ${clip(certificate.names)}, so clients that check it refuse it for ${clip(name)}.`;
  const keyless = path.endsWith(".crt") && installation.presence(path.replace(/crt$/, "key")) === "missing";
  return keyless ? `has no ${clip(name)}.key beside it, so cupsd does not use it.` : undefined;
}

export const badCertificate: Rule = machineRule(
  {
    name: "bad-certificate",
    severity: "warning",
    summary: "The server's certificate has run out, is for another name, or is not where cupsd looks.",
    details:
      "cupsd takes NAME.crt and NAME.key from ServerKeychain, for ServerName or the host name, and goes on serving one that has run out. Where it finds none it makes a self-signed one.",
    example: {
      text: "Port 631\nServerName print.example.com",
      machine: { "/etc/cups/ssl/server.crt": "", "/etc/cups/ssl/server.key": "" },
    },
  },
  (context: Context, installation: Installation, report: Report): void => {
    const { model } = context;
    const listener = model.kind === "cupsd.conf" ? listensOnNetwork(model) : undefined;
    if (!listener || !findDirective("ServerKeychain", context.release)?.available) return;
    const serverName = entriesFor(model, "ServerName").at(-1);
    const at = whereIs((serverName ?? listener.entry).statement);
    const folder = absolutePath(String(effectiveValue(model, "ServerKeychain")), context, installation);
    const files = installation.list(folder);
    if (!files && installation.presence(folder) !== "missing")
      installation.skip(`the certificates in ${printable(installation.show(folder))}, which cannot be read.`);
    const stems = (files ?? []).filter((file) => file.endsWith(".crt")).map((file) => file.slice(0, -".crt".length));
    const own = serverName ? String(serverName.value.value) : installation.hostName;
    const names = [own, installation.hostName, ...listedNames(model, "ServerAlias")].flatMap((name) => name ?? []);
    const used =
      own === undefined
        ? stems
        : stems.filter((stem) => names.some((name) => stem === name || stem.startsWith(`${name}.`)));
    const issued = names.filter((name) => installation.presence(letsEncrypt(name)) === "there");
    const paths = [
      ...issued.map((name) => [name, letsEncrypt(name)]),
      ...used.map((stem) => [stem, `${folder}/${stem}.crt`]),
    ];
    for (const [name = "", path = ""] of uniqueBy(paths, ([name]) => name)) {
      const problem = problemWith(path, name, installation);
      if (problem) report({ at, message: `${printable(installation.show(path))} ${problem}` });
    }
    const [stray] = stems.filter((stem) => !/^localhost/.test(stem));
    if (own === undefined || stray === undefined || paths.length > 0) return;
    const certificate = installation.certificate(`${folder}/${stray}.crt`);
    // One that is for its own file's name was made by cupsd under an earlier name.
    if (certificate?.isFor(stray) && !certificate.isFor(own)) return;
    report({
      at,
      message: `cupsd looks for ${clip(own)}.crt and ${clip(own)}.key in ${printable(installation.show(folder))}, so it does not use ${clip(stray)}.crt. Rename both files.`,
    });
  },
);
