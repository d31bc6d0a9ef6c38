// doctor finds the files that a machine's cupsd is started with, and lints them with its own checks added to the rules.
// `examine` gathers all that the command prints; `doctor` gives the library the part that is JSON.

import { type AccessTable, accessTable } from "../access/matrix/access-table/access-table.js";
import type { FileKind } from "../config/catalog/facts.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { detectForeignFile, loadModelUnchecked } from "../config/model/load/load.js";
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
import { type LostContent, lostContentOfConfig } from "../diagnose/machine/lost-content.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import { lintDecoded, lintWithVerifiedFixes } from "../lint/lint.js";
import type { FileFailure } from "../lint/reporters/reporter.js";
import type { RuleName } from "../lint/rule-name.js";
import { FILE_RULES } from "../lint/rules/file-rules.js";
import { validateOptions } from "../util/arguments.js";
import { unique } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { decode } from "../util/source.js";
import { type Installed, wasRemoved } from "./io/find/installed-build.js";
import { FILE_SHAPE, type FileOptions, type FileSetup, Settings } from "./io/find/settings.js";
import { withForwardSlashes } from "./io/paths.js";
import { asFilePath, readConfigAt } from "./io/read-file.js";
import { openArchiveIfAny } from "./io/roots/given-root.js";
import { installationOf } from "./io/roots/this-computer.js";
import { withPathInErrors } from "./io/system.js";
import type { Checked } from "./lint-file.js";
import type { LintFilesResult } from "./lint-files.js";

export interface Examination {
  cups: string;
  /** Where the release was learnt from. */
  source: Installed["source"] | "the settings" | "a guess";
  /** `ofSnap` is the path of a file of the snap's cupsd, where that runs beside the system's. */
  checked: (Pick<Checked, "source" | "result"> & { name: string; ofSnap?: string })[];
  failures: FileFailure[];
  /** Sentences on the parts of the setup that may surprise the user. */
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

/** The rules that do not depend on the config, and so are reported even if that cannot be read. */
const RULES_WITHOUT_CONFIG: readonly string[] = ["remote-client-conf"] satisfies RuleName[];

function lintOnMachine(source: Uint8Array, options: FileSetup, installation: Installation): LintResult {
  const decoded = decode(source);
  if (detectForeignFile(decoded, options)) return lintDecoded(decoded, options);
  const context = new MachineContext(loadModelUnchecked(decoded, options), installation, options.expect);
  return lintWithVerifiedFixes(context, options, [...FILE_RULES, ...MACHINE_RULES]);
}

/** The snap has a cupsd of its own, of a recent release. It serves no network, so only its errors are reported. */
function examineSnap({ root, launch }: Installation): Examination["checked"] {
  if (launch.config.startsWith(SNAP_FOLDER)) return [];
  return ["cupsd.conf", "cups-files.conf"].flatMap((name) => {
    const path = `${SNAP_FOLDER}/${name}`;
    const source = root.read(path);
    if (!source) return [];
    const result = lintDecoded(decode(source), { fileName: path });
    const diagnostics = result.diagnostics.filter(({ severity }) => severity === "error");
    return [{ name: root.show(path), source, result: { ...result, diagnostics }, ofSnap: path }];
  });
}

function examineUnreadable(examination: Examination, name: string, options: FileSetup, machine: Installation): void {
  const source = new Uint8Array();
  const result = withPathInErrors(name, () => lintOnMachine(source, options, machine));
  const diagnostics = result.diagnostics.filter(({ rule }) => RULES_WITHOUT_CONFIG.includes(rule));
  if (diagnostics.length > 0)
    examination.checked.push({ name, source, result: { ...result, diagnostics, accepted: true } });
  examination.failures.push({ file: name, message: `Cannot read ${escapeControls(name)}.` });
}

/** Leaves out the findings that restoring the backup removes, unless the finding that advises it is turned off. */
function lintAfterLoss(source: Uint8Array, lost: LostContent, options: FileSetup, machine: Installation): LintResult {
  const result = lintOnMachine(source, options, machine);
  const isRestoration = ({ rule }: Diagnostic): boolean => rule === "replaced-config";
  if (!result.diagnostics.some(isRestoration)) return result;
  const restored = lintOnMachine(machine.root.read(lost.backup) ?? source, options, machine).diagnostics;
  const remains = ({ rule, message }: Diagnostic): boolean =>
    restored.some((one) => one.rule === rule && one.message === message);
  return { ...result, diagnostics: result.diagnostics.filter((finding) => isRestoration(finding) || remains(finding)) };
}

/** The content of a config. If it has lost some, the NULs that a power cut leaves at its end are dropped, so that it reads as text. */
export function readConfigAfter(lost: LostContent | undefined, options: FileSetup): Uint8Array {
  const source = readConfigAt(options);
  return lost ? source.subarray(0, source.findLastIndex((byte) => byte !== 0) + 1) : source;
}

function examineReadable(examination: Examination, name: string, options: FileSetup, machine: Installation): void {
  const { root, launch } = machine;
  const lost = lostContentOfConfig(root, kindOf(options) === "cupsd.conf" ? launch.config : launch.cupsFiles);
  const source = readConfigAfter(lost, options);
  const result = withPathInErrors(name, () =>
    lost ? lintAfterLoss(source, lost, options, machine) : lintOnMachine(source, options, machine),
  );
  examination.checked.push({ name, source, result });
  if (kindOf(options) !== "cupsd.conf" || detectForeignFile(decode(source), options)) return;
  examination.access = accessTable(source, options);
  for (const what of limitsOfLaunch(machine, source)) machine.skip(what);
}

/** Lints the machine's file of one kind, and adds the outcome to `examination`. */
async function examineFile(
  examination: Examination,
  kind: FileKind,
  settings: Settings,
  machine: Installation,
): Promise<void> {
  const { root, launch } = machine;
  const path = kind === "cupsd.conf" ? launch.config : launch.cupsFiles;
  const name = root.show(path);
  if (kind === "cups-files.conf" && root.presence(path) === "missing") {
    machine.skip(`${name}, which does not exist.`);
    return;
  }
  const byName = await settings.optionsFor(name);
  const options = kindOf(byName) === kind ? byName : { ...byName, kind };
  try {
    if (root.read(path) === undefined) {
      machine.skip(
        `${name}, which ${root.stat(path)?.isFolder ? "is a folder." : "cannot be read. Run doctor as root."}`,
      );
      examineUnreadable(examination, name, options, machine);
    } else examineReadable(examination, name, options, machine);
  } catch (error) {
    if (!(error instanceof CupsconfError)) throw error;
    examination.failures.push({ file: name, message: error.message });
  }
}

function sourceOfRelease(cups: FileSetup["cups"], installed: Installed | undefined): Examination["source"] {
  if (!cups) return "a guess";
  return installed?.cups === cups ? installed.source : "the settings";
}

/** Reads the machine's CUPS files and what they name. It changes nothing, opens no socket and resolves no name. */
export async function examine(settings: Settings): Promise<Examination> {
  const skipped = new Set<string>();
  const machine = installationOf(settings.root, skipped);
  const options = await settings.optionsFor(settings.mainConfig());
  if (!settings.installed && wasRemoved(machine.root))
    throw new CupsconfError(
      "io",
      "The package cups-daemon was removed, and only its configuration is left. To install it again: apt-get install cups",
    );
  const cups = findRelease(options.cups).name;
  if (!options.cups) skipped.add(`which CUPS is installed. It was assumed to be ${cups}: give --cups.`);
  const examination: Examination = {
    cups,
    source: sourceOfRelease(options.cups, settings.installed),
    checked: [],
    failures: [],
    facts: factsOf(machine),
    administrators: undefined,
    access: undefined,
    unchecked: [],
  };
  await examineFile(examination, "cupsd.conf", settings, machine);
  await examineFile(examination, "cups-files.conf", settings, machine);
  examination.checked.push(...examineSnap(machine));
  const { administrators, facts } = administratorsOf(machine.root, examination.access);
  return {
    ...examination,
    administrators,
    facts: [...examination.facts, ...announcementFacts(examination.access), ...facts],
    unchecked: unique([...skipped, ...(examination.access?.unchecked ?? []), ...NEVER_CHECKED]),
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
  const options = validateOptions("The options", given, FILE_SHAPE);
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
