import { type AccessTable, accessTable } from "../access/matrix/access-table/access-table.js";
import type { FileKind } from "../config/catalog/directives/facts.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { foreignOf, modelOf } from "../config/model/load/load.js";
import { kindOf } from "../config/model/load/read-options.js";
import { MachineContext } from "../diagnose/checks/machine-context.js";
import {
  administratorsOf,
  announcementFacts,
  factsOf,
  limitsOfLaunch,
  SNAP_FOLDER,
} from "../diagnose/checks/machine-facts.js";
import { MACHINE_RULES } from "../diagnose/checks/machine-rules.js";
import type { Installation } from "../diagnose/machine/installation.js";
import type { LintResult } from "../lint/diagnostic.js";
import { lintDecoded, lintVetted } from "../lint/lint.js";
import type { FileFailure } from "../lint/reporters/reporter.js";
import type { RuleName } from "../lint/rule-name.js";
import { FILE_RULES } from "../lint/rules/rules-in-order.js";
import { checked } from "../util/arguments.js";
import { unique } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { decode } from "../util/source.js";
import { escapeControls } from "../util/words.js";
import { type Installed, wasRemoved } from "./io/find/installed-build.js";
import { FILE_SHAPE, type FileOptions, type FileSetup, Settings } from "./io/find/settings.js";
import { withForwardSlashes } from "./io/paths.js";
import { asFilePath, readLocated } from "./io/read-file.js";
import { openArchiveIfAny } from "./io/roots/given-root.js";
import { installationOf } from "./io/roots/this-computer.js";
import { about } from "./io/system.js";
import type { Checked, LintFilesResult } from "./lint-files.js";

export interface Examination {
  cups: string;
  /** How the release is known. */
  source: Installed["source"] | "the settings" | "a guess";
  /** `ofSnap` is the path of a file of the snap's cupsd, where that runs beside the system's. */
  checked: (Pick<Checked, "source" | "result"> & { name: string; ofSnap?: string })[];
  failures: FileFailure[];
  /** How the server is set up, where that may surprise. */
  facts: string[];
  /** The members of the SystemGroups. Undefined where that is not known. */
  administrators: string[] | undefined;
  /** Undefined if cupsd.conf cannot be read. */
  access: AccessTable | undefined;
  unchecked: string[];
}

const NEVER_CHECKED = [
  "what the firewall, ACLs, SELinux, AppArmor and the sandbox of the unit let cupsd do.",
  "the printers themselves, their drivers and their quotas, and cups-browsed.",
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
  const context = new MachineContext(modelOf(decoded, options), installation, options.expect);
  const result = lintVetted(context, options, [...FILE_RULES, ...MACHINE_RULES]);
  return only
    ? { ...result, diagnostics: result.diagnostics.filter(({ rule }) => only.some((name) => name === rule)) }
    : result;
}

/** The snap has a cupsd of its own, which is a new one. Only what stops it counts, since it serves no network. */
function examineSnap({ root, launch }: Installation): Examination["checked"] {
  const paths = launch.config.startsWith(SNAP_FOLDER)
    ? []
    : ["cupsd.conf", "cups-files.conf"].map((name) => `${SNAP_FOLDER}/${name}`);
  return paths.flatMap((path) => {
    const source = root.read(path);
    const result = source && lintDecoded(decode(source), { fileName: path });
    const diagnostics = result?.diagnostics.filter(({ severity }) => severity === "error") ?? [];
    return source && result
      ? [{ name: root.show(path), source, result: { ...result, diagnostics }, ofSnap: path }]
      : [];
  });
}

/** Reads the machine's CUPS files and what they name. It changes nothing, opens no socket and resolves no name. */
export async function examine(settings: Settings): Promise<Examination> {
  const skipped = new Set<string>();
  const installation = installationOf(settings.root, skipped);
  const { root, launch } = installation;
  const inner = (kind: FileKind): string => (kind === "cupsd.conf" ? launch.config : launch.cupsFiles);
  const options = await settings.optionsFor(settings.mainConfig());
  if (!settings.installed && wasRemoved(root))
    throw new CupsconfError(
      "io",
      "The package cups-daemon was removed, and only its configuration is left. To install it again: apt-get install cups",
    );
  const cups = findRelease(options.cups).name;
  const found = settings.installed?.cups === options.cups ? settings.installed?.source : "the settings";
  if (!options.cups) skipped.add(`which CUPS is installed. It was assumed to be ${cups}: give --cups.`);
  const examination: Examination = {
    cups,
    source: (options.cups && found) || "a guess",
    checked: [],
    failures: [],
    facts: factsOf(installation),
    administrators: undefined,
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
    const named = await settings.optionsFor(shown);
    const own = kindOf(named) === kind ? named : { ...named, kind };
    const closed = root.read(inner(kind)) === undefined;
    if (closed)
      skipped.add(
        `${shown}, which ${root.stat(inner(kind))?.isFolder ? "is a folder." : "cannot be read. Run doctor as root."}`,
      );
    try {
      const source = closed ? new Uint8Array() : readLocated(own);
      const result = about(shown, () => examineFile(source, own, installation, closed ? WITHOUT_CONFIG : undefined));
      if (!closed || result.diagnostics.length > 0)
        examination.checked.push({ name: shown, source, result: closed ? { ...result, accepted: true } : result });
      if (closed) examination.failures.push({ file: shown, message: `Cannot read ${escapeControls(shown)}.` });
      else if (kind === "cupsd.conf" && !foreignOf(decode(source), own)) {
        examination.access = accessTable(source, own);
        for (const what of limitsOfLaunch(installation, source)) skipped.add(what);
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      examination.failures.push({ file: shown, message: error.message });
    }
  }
  examination.checked.push(...examineSnap(installation));
  const { administrators, facts } = administratorsOf(root, examination.access);
  const unchecked = unique([...skipped, ...(examination.access?.unchecked ?? []), ...NEVER_CHECKED]);
  return {
    ...examination,
    administrators,
    facts: [...examination.facts, ...announcementFacts(examination.access), ...facts],
    unchecked,
  };
}

/** What `cupsconf doctor --format json` prints. */
export interface DoctorResult extends LintFilesResult {
  /** Missing if cupsd.conf cannot be read. */
  access?: AccessTable;
  /** The members of the SystemGroups. Missing where that is not known. */
  administrators?: string[];
  unchecked: string[];
}

/** Checks the CUPS of this machine, or of the image in `root`, as the command does. */
export async function doctor(given: FileOptions = {}): Promise<DoctorResult> {
  const options = checked("The options", given, FILE_SHAPE);
  const archive = await openArchiveIfAny(options.root && asFilePath(options.root));
  const settings = new Settings({ ...options, archive });
  const { checked: files, failures, access, administrators, unchecked } = await examine(settings);
  const reports = files.map(({ name, result }) => ({ file: withForwardSlashes(name), ...result }));
  return {
    files: reports,
    failures,
    ...(access ? { access } : {}),
    ...(administrators ? { administrators } : {}),
    unchecked,
  };
}
