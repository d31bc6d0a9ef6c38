import type { DeploymentFile } from "../../../repository/embedded.js";
import { deploymentFormatOf } from "../../../repository/holder-format.js";
import { optionsWithin, readDeploymentFile } from "../../../repository/read-holder.js";
import { badOption } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decode, type Source } from "../../../util/source.js";
import { displayName } from "../read-file.js";
import { withPathInMessage } from "../system.js";
import { isConfName } from "./own-files.js";
import type { FileSetup } from "./settings.js";

/** Undefined for a file that is a config itself, or has none. What comes through a pipe has no name to go by. */
export async function deploymentFileIn(source: Source, options: FileSetup): Promise<DeploymentFile | undefined> {
  const { fileName = "", path } = options;
  const start = (): string => decode(source.slice(0, 200)).text;
  const byContent = (): "json" | undefined => (/^\ufeff?\s*(?:\{\s*["/]|\/[/*])/.test(start()) ? "json" : undefined);
  const format = isConfName(fileName) ? undefined : (deploymentFormatOf(fileName, start) ?? byContent());
  if (!format) return undefined;
  const holder = await readDeploymentFile(source, format, { ...options, isNamed: true }).catch((error: unknown) => {
    throw withPathInMessage(displayName(path), error);
  });
  return holder.configs.length > 0 ? holder : undefined;
}

/** A config as text, with the way to read it. */
export interface WholeConfig {
  source: Source;
  options: FileSetup;
}

/** For a command that is about one server: the file itself, or the one config inside it. */
export async function readWhole(source: Source, options: FileSetup): Promise<WholeConfig> {
  const holder = await deploymentFileIn(source, options);
  if (!holder) return { source, options };
  const servers = holder.configs.filter(({ kind }) => kind === "cupsd.conf");
  const [config, ...more] = servers.length > 0 ? servers : holder.configs;
  const name = escapeControls(displayName(options.path));
  if (!config || more.length > 0) throw badOption(`${name} holds several configs. Save the one to check as a file.`);
  const within = optionsWithin(holder, config, options);
  if (within.fragment && config.name !== "")
    throw badOption(`${name} holds only a part of a config. Give the whole file.`);
  return { source: config.text, options: within };
}
