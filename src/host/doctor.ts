import { findRelease } from "../catalog/releases.js";
import { lintVetted } from "../change/fix/vetting.js";
import { Context } from "../lint/context.js";
import type { LintResult } from "../lint/diagnostic.js";
import { lintDecoded } from "../lint/lint.js";
import { queueFilesOf } from "../lint/machine-rule.js";
import type { FileFailure } from "../lint/reporters/reporter.js";
import type { RuleName } from "../lint/rule-name.js";
import type { Installed } from "../machine/installed-build.js";
import type { Installation } from "../machine/root.js";
import { foreignOf, load } from "../model/load.js";
import { type AccessTable, accessTable } from "../survey/access-table.js";
import { checked } from "../text/arguments.js";
import { unique } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { decode } from "../text/source.js";
import { printable } from "../text/words.js";
import { FILE_SHAPE, type FileOptions, type FileSetup, Settings } from "./find/settings.js";
import type { Checked, LintFilesResult } from "./lint-files.js";
import { withForwardSlashes } from "./paths.js";
import { readConfig } from "./read-file.js";
import { installationOf } from "./roots/this-computer.js";
import { about } from "./system.js";

export interface Examination {
  cups: string;
  /** How the release is known. */
  source: Installed["source"] | "the settings" | "a guess";
  checked: (Pick<Checked, "source" | "result"> & { name: string })[];
  failures: FileFailure[];
  /** Undefined if cupsd.conf cannot be read. */
  access: AccessTable | undefined;
  unchecked: string[];
}

const NEVER_CHECKED = [
  "whether cupsd is running, and what the firewall, SELinux and AppArmor let it do.",
  "the printers themselves, their drivers and their quotas.",
];

/** With cupsd.conf closed to us, what does not hang on it can still be checked. */
const WITHOUT_CONFIG: readonly RuleName[] = ["remote-client-conf"];

function examineFile(
  source: Uint8Array,
  options: FileSetup,
  installation: Installation,
  only?: readonly RuleName[],
): LintResult {
  const decoded = decode(source);
  if (foreignOf(decoded, options)) return lintDecoded(decoded, options);
  const result = lintVetted(new Context(load(decoded, options), { installation, expect: options.expect }), options);
  return only
    ? { ...result, diagnostics: result.diagnostics.filter(({ rule }) => only.some((name) => name === rule)) }
    : result;
}

/** Reads the machine's CUPS files and what they name. It changes nothing, opens no socket and resolves no name. */
export async function examine(settings: Settings): Promise<Examination> {
  const { root } = settings;
  const skipped = new Set<string>();
  const installation = installationOf(root, skipped);
  const inner = (name: string): string => `${installation.serverRoot}/${name}`;
  const name = root.show(inner("cupsd.conf"));
  if (root.presence(inner("cupsd.conf")) === "missing")
    throw new CupsconfError("io", `There is no ${printable(name)}, so CUPS is not set up there.`);
  const options = await settings.optionsFor(name);
  const cups = findRelease(options.cups).name;
  const found = settings.installed?.cups === options.cups ? settings.installed?.source : "the settings";
  if (!options.cups) skipped.add(`which CUPS is installed. It was taken to be ${cups}: give --cups.`);
  const examination: Examination = {
    cups,
    source: (options.cups && found) || "a guess",
    checked: [],
    failures: [],
    access: undefined,
    unchecked: [],
  };

  for (const kind of ["cupsd.conf", "cups-files.conf"] as const) {
    const shown = root.show(inner(kind));
    const presence = root.presence(inner(kind));
    if (presence === "missing" && kind === "cups-files.conf") {
      skipped.add(`${shown}, which does not exist.`);
      continue;
    }
    const own = await settings.optionsFor(shown);
    const closed = root.read(inner(kind)) === undefined;
    if (closed) skipped.add(`${shown}, which cannot be read. Run doctor as root.`);
    try {
      const source = closed ? new Uint8Array() : readConfig(own.path);
      const result = about(shown, () => examineFile(source, own, installation, closed ? WITHOUT_CONFIG : undefined));
      if (!closed || result.diagnostics.length > 0)
        examination.checked.push({ name: shown, source, result: closed ? { ...result, accepted: true } : result });
      if (closed) examination.failures.push({ file: shown, message: `Cannot read ${printable(shown)}.` });
      else if (kind === "cupsd.conf" && !foreignOf(decode(source), own)) {
        examination.access = accessTable(source, {
          ...own,
          ...queueFilesOf(installation),
          serverName: installation.hostName,
        });
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      examination.failures.push({ file: shown, message: error.message });
    }
  }
  return {
    ...examination,
    unchecked: unique([...skipped, ...(examination.access?.unchecked ?? []), ...NEVER_CHECKED]),
  };
}

/** What `cupsconf doctor --format json` prints. */
export interface DoctorResult extends LintFilesResult {
  /** Missing if cupsd.conf cannot be read. */
  access?: AccessTable;
  unchecked: string[];
}

/** Checks the CUPS of this machine, or of the image in `root`, as the command does. */
export async function doctor(given: FileOptions = {}): Promise<DoctorResult> {
  const {
    checked: files,
    failures,
    access,
    unchecked,
  } = await examine(new Settings(checked("The options", given, FILE_SHAPE)));
  return {
    files: files.map(({ name, result }) => ({ file: withForwardSlashes(name), ...result })),
    failures,
    ...(access ? { access } : {}),
    unchecked,
  };
}
