import { lintExample } from "../diagnose/lint-example.js";
import type { Diagnostic } from "../lint/diagnostic.js";
import type { Rule } from "../lint/engine/rule.js";
import { findServers } from "../repository/find-servers.js";
import { lintRepository } from "../repository/findings/lint-repository.js";
import { latin1Text, toBytes } from "../util/source.js";
import { LocalDeploymentTools } from "./io/deployment-tools.js";

const EXAMPLE_FILE = "Dockerfile";

/** Lints a rule's own example, and returns the rule's finding. */
export async function findingOfExample(rule: Rule): Promise<Diagnostic | undefined> {
  if (rule.group !== "deployment") return lintExample(rule);
  const contents = await findServers({
    tree: { paths: [EXAMPLE_FILE], read: () => toBytes(`${rule.example.text}\n`, "utf-8"), latin1: latin1Text },
    configs: [],
    candidates: [EXAMPLE_FILE],
    named: new Set(),
    tools: new LocalDeploymentTools(),
    isAmongFragments: () => false,
    isIgnored: async () => false,
    settingsFor: async () => ({ isFragment: false, isTemplate: false }),
  });
  const results = await lintRepository(contents, async () => ({}));
  return results.get(EXAMPLE_FILE)?.diagnostics.find((finding) => finding.rule === rule.name);
}
