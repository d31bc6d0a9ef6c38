import { LocalDeploymentTools } from "../../src/node/io/deployment-tools.js";
import { findServers } from "../../src/repository/find-servers.js";
import { lintRepository } from "../../src/repository/findings/lint-repository.js";
import { renderConfig } from "../../src/repository/target/built-config.js";

export const TO = "/etc/cups/cupsd.conf";

/** The servers and gaps of a repository in memory. A file named cupsd.conf, or a template of one, is a config. */
export function deploymentsOf(files, cups, tools = new LocalDeploymentTools()) {
  const paths = Object.keys(files).sort();
  const configs = paths.filter((path) => /(?:^|\/)cups(?:d|-files)\.conf(?:\.j2|\.erb|\.template)?$/.test(path));
  return findServers({
    tree: { paths, read: (path) => Buffer.from(files[path]), latin1: (bytes) => Buffer.from(bytes).toString("latin1") },
    configs,
    candidates: paths.filter((path) => !configs.includes(path)),
    named: new Set(),
    tools,
    isAmongFragments: () => false,
    isIgnored: async () => false,
    settingsFor: async () => ({ cups, isFragment: false, isTemplate: false }),
  });
}

/** The warnings and errors of what the files build, each with its file. */
export async function findingsOf(files, cups) {
  const results = await lintRepository(await deploymentsOf(files, cups), async () => ({ cups }));
  return [...results].flatMap(([path, { diagnostics }]) =>
    diagnostics.filter(({ severity }) => severity !== "info").map((finding) => ({ ...finding, path })),
  );
}

/** The cupsd.conf of the one server that the files build. */
export async function builtText(files, cups) {
  const { servers } = await deploymentsOf(files, cups);
  const built = servers.flatMap(({ configs }) => configs).filter(({ kind, built }) => kind === "cupsd.conf" && built);
  if (built.length !== 1) throw new Error(`The files build ${built.length} configs.`);
  return renderConfig(built[0].built).mapped.text;
}

export async function gapsOf(files, cups) {
  return (await deploymentsOf(files, cups)).gaps.map(({ path, line, cause }) => `${path}:${line} ${cause.type}`);
}
