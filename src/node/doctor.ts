import { baseName, type FileKind, findRelease } from "../catalog/index.js";
import type { FileOptions, FileSetup, Installed } from "../host/index.js";
import {
  about,
  asFilePath,
  FILE_SHAPE,
  installationOf,
  openArchiveIfAny,
  readLocated,
  Settings,
  wasRemoved,
  withForwardSlashes,
} from "../host/index.js";
import type { FileFailure, LintResult, RuleName } from "../lint/index.js";
import { Context, FILE_RULES, lintDecoded, lintVetted, MACHINE_RULES } from "../lint/index.js";
import type { Installation, Root } from "../machine/index.js";
import { exists, lastIn, membersOf, parentOf, readAccounts, STARTED_CONTAINER } from "../machine/index.js";
import { foreignOf, kindOf, modelOf } from "../model/index.js";
import { type AccessTable, accessTable } from "../survey/index.js";
import { CupsconfError, checked, clip, commandLine, decode, listOf, printable, quote, unique } from "../text/index.js";
import type { Checked, LintFilesResult } from "./lint-files.js";

export interface Examination {
  cups: string;
  /** How the release is known. */
  source: Installed["source"] | "the settings" | "a guess";
  checked: (Pick<Checked, "source" | "result"> & { name: string })[];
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
  const context = new Context(modelOf(decoded, options), { installation, expect: options.expect });
  const result = lintVetted(context, options, [...FILE_RULES, ...MACHINE_RULES]);
  return only
    ? { ...result, diagnostics: result.diagnostics.filter(({ rule }) => only.some((name) => name === rule)) }
    : result;
}

function factsOf({ root, launch }: Installation): string[] {
  const { config, cupsFiles, chosenBy } = launch;
  const files = `${printable(config)} and ${printable(cupsFiles)}`;
  return [
    chosenBy && `cupsd is started with ${files}, according to ${printable(chosenBy)}.`,
    config.startsWith("/var/snap/") && `This is the CUPS snap, which has its files in ${parentOf(config)}.`,
    !config.startsWith("/var/snap/") &&
      exists(root, "/var/snap/cups/common/etc/cups/cupsd.conf") &&
      "The CUPS snap is installed too. Beside this CUPS it only passes on the jobs of other snaps.",
  ].filter((fact) => typeof fact === "string");
}

function limitsOfLaunch({ root, launch }: Installation, source: Uint8Array): string[] {
  const { command = [], platforms: [platform, ...others] = [] } = root.imageConfig ?? {};
  const device = lastIn(launch.socket, "BindToDevice")?.value ?? "lo";
  return [
    launch.doubt && `${launch.doubt} The usual files were read.`,
    baseName(command[0] ?? "cupsd") !== "cupsd" &&
      `what the entrypoint ${quote(command.join(" "))} changes when it starts. ${STARTED_CONTAINER}`,
    root.imageConfig && "files and folders that are mounted over those of the image.",
    platform && `the image for ${listOf(others.map(clip))}. That for ${clip(platform)} was read.`,
    device !== "lo" && `which clients come by ${clip(device)}, the only interface on which systemd listens for cupsd.`,
    launch.inContainer &&
      /^\s*Allow.*@LOCAL/im.test(decode(source).text) &&
      "the container's network. With a published port, @LOCAL is the container's own subnet and leaves out your LAN, so allow that by address.",
  ].filter((what) => typeof what === "string");
}

function administratorsOf(root: Root, access: AccessTable | undefined): Pick<Examination, "administrators" | "facts"> {
  const [accounts, groups] = [readAccounts(root), access?.systemGroups];
  if (!accounts || !groups) return { administrators: undefined, facts: [] };
  const administrators = membersOf(accounts, groups);
  const more = accounts.complete.group ? "" : ", and any members from a directory service";
  if (administrators.some((name) => accounts.users.get(name)?.id !== "0" && name !== "sys"))
    return { administrators, facts: [`Administrators: ${listOf(administrators.map(clip), "and", 8)}${more}.`] };
  const group = groups.find((name) => !["root", "sys"].includes(name) && accounts.groups.has(name));
  const joining = commandLine("usermod", "-aG", group ?? "lpadmin", "NAME");
  const who = administrators.length > 0 ? "only root" : "nobody";
  const facts = [
    `Administrators: ${who}${more}. To add one${group ? "" : ", put lpadmin in SystemGroup, then"}: ${joining}`,
  ];
  return { administrators, facts };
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
      if (closed) examination.failures.push({ file: shown, message: `Cannot read ${printable(shown)}.` });
      else if (kind === "cupsd.conf" && !foreignOf(decode(source), own)) {
        examination.access = accessTable(source, own);
        for (const what of limitsOfLaunch(installation, source)) skipped.add(what);
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      examination.failures.push({ file: shown, message: error.message });
    }
  }
  const { administrators, facts } = administratorsOf(root, examination.access);
  const unchecked = unique([...skipped, ...(examination.access?.unchecked ?? []), ...NEVER_CHECKED]);
  return { ...examination, administrators, facts: [...examination.facts, ...facts], unchecked };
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
