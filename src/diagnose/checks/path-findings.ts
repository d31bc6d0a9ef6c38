// Checks each path that cupsd opens, once for all the rules about paths. Each finding names the rule that reports it.

import { OPENED_PATHS, type OpenedPath } from "../../config/catalog/paths.js";
import type { ParsedEntry } from "../../config/model/model.js";
import type { Queue } from "../../config/model/queues.js";
import { effectiveValue, entriesFor, isFatalKind } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import { describeRefusalToStart } from "../../lint/engine/findings.js";
import type { Finding, Report } from "../../lint/engine/rule.js";
import type { RuleName } from "../../lint/rule-name.js";
import { memoize, unique, uniqueBy } from "../../util/collections.js";
import { commandForMessage, escapeControls, quote, truncate } from "../../util/escape.js";
import { numericId, readAccounts } from "../machine/accounts.js";
import { pathFor } from "../machine/folders.js";
import { hasScheduler, type Installation } from "../machine/installation.js";
import { faultOf, type Helper, type PathFault } from "../machine/path-fault.js";
import { exists, parentOf, type Root, tableOf } from "../machine/root.js";
import { valuesIn } from "../machine/units.js";
import type { MachineContext } from "./machine-context.js";
import { queuesOf, whereIsQueueLine, whereIsSetting } from "./machine-rule.js";

/** One of the catalog's OPENED_PATHS, resolved for this machine. */
interface PathUse {
  opened: OpenedPath;
  path: string;
  /** The line that names the path, unless that is the default. */
  entry: ParsedEntry | undefined;
  /** Set for the backend of a queue. */
  queue?: Queue;
}

type PathFinding = Finding & {
  rule: RuleName;
  /** The part of the path that has the problem. */
  path: string;
  /** True if the finding is reported when the other of cupsd.conf and cups-files.conf is checked. */
  belongsToOtherFile?: boolean;
  /** The folder of a package whose files are closed to the helpers. */
  closedFiles?: string | undefined;
};

const VOLATILE = /^(?:\/var)?\/run(?:\/|$)/;
const AT_BOOT = "Nothing makes it at boot, when /run is emptied: add it to /etc/tmpfiles.d.";
const OTHERS_EXECUTE = 0o001;
const LOG_FOLDER = "/var/log/cups";

/** /run is empty at boot. True for a path in it that systemd or tmpfiles.d creates before cupsd starts. */
function isMadeAtBoot({ root, launch }: Installation, path: string): boolean {
  const made = valuesIn(launch.service, "RuntimeDirectory").map(({ value }) => `/run/${value}`);
  const rules = ["/etc/tmpfiles.d", "/usr/lib/tmpfiles.d"].flatMap((folder) =>
    (root.list(folder) ?? []).flatMap((name) => tableOf(root, `${folder}/${name}`, /\s+/) ?? []),
  );
  return ["/run", "/run/cups", ...made, ...rules.map(([, target]) => target)].includes(path.replace(/^\/var|\/$/g, ""));
}

function usesOf(opened: OpenedPath, { model }: MachineContext, installation: Installation): PathUse[] {
  const { setting, below, kind } = opened;
  if (setting === "Listen") {
    const sockets = model.listeners.filter(({ scope, fromSystemd }) => scope === "socket" && !fromSystemd);
    return sockets.map(({ host, entry }) => ({ opened, path: host, entry }));
  }
  const entry = entriesFor(model, setting).at(-1);
  const base = pathFor(setting, model, installation).replace(/(?<=.)\/+$/, "");
  const isNoFile =
    kind === "log" && /^(?:syslog|stderr|\/(?:dev|proc)\/.*|.*%.*|)$/.test(String(entry?.value.value ?? base));
  if (base === "" || isNoFile) return [];
  const path = below ? `${base}/${below}` : base;
  if (!path.endsWith("/*")) return [{ opened, path, entry }];
  const files = (installation.root.list(parentOf(path)) ?? []).map((name) => `${parentOf(path)}/${name}`);
  return files.filter((one) => !installation.root.stat(one)?.isFolder).map((one) => ({ opened, path: one, entry }));
}

function backendUses(context: MachineContext, installation: Installation): PathUse[] {
  const folder = `${pathFor("ServerBin", context.model, installation)}/backend`;
  const queues = exists(installation.root, folder) ? (queuesOf(context) ?? []) : [];
  return uniqueBy(queues, ({ backend }) => backend).flatMap((queue) => {
    const effect = `${truncate(queue.name)} prints nothing`;
    const path = `${folder}/${queue.backend}`;
    // cupsdContinueJob runs a backend as root unless others may execute it.
    const othersMayExecute = ((installation.root.stat(path)?.mode ?? 0) & OTHERS_EXECUTE) !== 0;
    const openedByHelpers = othersMayExecute ? true : undefined;
    const opened: OpenedPath = { setting: "ServerBin", kind: "program", createdBy: "package", openedByHelpers, effect };
    const hasProgram = queue.backend !== undefined && queue.backend !== "file";
    return hasProgram ? [{ opened, path, entry: undefined, queue }] : [];
  });
}

function helperOf({ model }: MachineContext, { root }: Installation): Helper | undefined {
  const accounts = readAccounts(root);
  const user = String(effectiveValue(model, "User") ?? "lp");
  const group = String(effectiveValue(model, "Group") ?? "lp");
  const uid = numericId(accounts?.users.get(user)?.id ?? user);
  const gid = numericId(accounts?.groups.get(group) ?? group);
  return uid === undefined || gid === undefined ? undefined : { uid, gid };
}

/**
 * True if a missing path is no problem. A default path that an image lacks counts only if the image has cupsd's
 * package.
 */
function mayBeMissing(
  { opened, entry, queue }: PathUse,
  { path }: PathFault,
  context: MachineContext,
  installation: Installation,
): boolean {
  if (VOLATILE.test(path) && isMadeAtBoot(installation, path)) return true;
  if (opened.kind === "log" && LOG_FOLDER.startsWith(path)) return true;
  const base = pathFor(opened.setting, context.model, installation);
  const isBase = base.startsWith(path);
  if (queue || (entry && (isBase || opened.setting === "Listen"))) return false;
  return opened.createdBy !== "package" || isBase || !hasScheduler(installation.root);
}

function adviceForMissing({ opened, path, entry, queue }: PathUse): string {
  if (queue) return "Install the package that has it, or correct the scheme of the queue's DeviceURI.";
  if (opened.createdBy === "package" && !entry) return "Install the package that has it.";
  if (opened.createdBy === "package")
    return `A package fills that folder. Remove the ${opened.setting} line to use this system's.`;
  if (VOLATILE.test(path)) return AT_BOOT;
  if (opened.createdBy === "cupsd") return `To create it: ${commandForMessage("mkdir", "-p", parentOf(path))}`;
  return opened.kind === "folder" ? `To create it: ${commandForMessage("mkdir", "-p", path)}` : "Put the file there.";
}

interface FaultText {
  problem: string;
  advice: string;
}

function describeFault(use: PathUse, { type, path }: PathFault, root: Root): FaultText {
  const name = escapeControls(path);
  const { kind, createdBy } = use.opened;
  // A package's files were changed together, as by chmod -R.
  const isInPackage = createdBy === "package" && use.path.startsWith(path) && parentOf(use.path).length <= path.length;
  // A backend that is opened to others no longer runs as root.
  const isRecursive = isInPackage && !(use.queue && type === "closed");
  const fixCommand = (program: string, how: string): string =>
    isRecursive ? commandForMessage(program, "-R", how, parentOf(use.path)) : commandForMessage(program, how, path);
  const absent = { cupsd: parentOf(use.path), package: path, administrator: use.path }[createdBy];
  const executableMode = use.queue ? "u+x" : "a+rx";
  const isOneOfMany = use.opened.below?.endsWith("*") || use.opened.forWeb;
  const makeExecutable = isOneOfMany ? fixCommand("chmod", "a+rx") : commandForMessage("chmod", executableMode, path);
  const texts: Record<PathFault["type"], FaultText> = {
    missing: { problem: `There is no ${quote(absent)}`, advice: adviceForMissing(use) },
    dangling: {
      problem: `${name} is a link to ${truncate(root.linkTarget(path) ?? "")}, which does not exist`,
      advice: "Create that, or mount it.",
    },
    "no-folder": { problem: `${name} is not a folder`, advice: "Remove it, and restart cupsd." },
    folder: {
      problem: `${name} is a folder`,
      advice: "docker -v makes one where the file to mount does not exist. Remove it.",
    },
    link: {
      problem: `${name} is a link, which cupsd does not follow`,
      advice: kind === "log" ? "Name the file itself, or stderr." : "Put the file there.",
    },
    closed: {
      problem: `${name} is closed to ${kind === "page" ? "others" : "the account that helpers run as"}`,
      advice: `To open it: ${fixCommand("chmod", isRecursive ? "o+rX" : "o+x")}`,
    },
    insecure: {
      problem: `${name} is setuid, or a user other than root can change it`,
      advice: `To fix that: ${fixCommand("chown", "root")} && ${fixCommand("chmod", "go-w,u-s")}`,
    },
    "not-executable": { problem: `${name} is not executable`, advice: `To fix that: ${makeExecutable}` },
  };
  return texts[type];
}

function ruleOf({ opened, queue }: PathUse, { type }: PathFault): RuleName {
  if (queue) return "unusable-backend";
  if (type === "missing") return "missing-folder";
  return opened.setting === "RequestRoot" && type !== "closed" ? "disk-space" : "unusable-path";
}

function findingOf(
  use: PathUse,
  context: MachineContext,
  installation: Installation,
  helper: Helper | undefined,
): PathFinding | undefined {
  const { model } = context;
  const { root, launch } = installation;
  const { opened, path, entry, queue } = use;
  const fault = faultOf(root, path, opened, helper);
  const isOwnLine = entry !== undefined && model.documents.includes(entry.statement.document);
  if (entry && root.presence(path) === "hidden") installation.skip(`whether ${escapeControls(path)} exists.`);
  if (!fault) {
    const needed = opened.createdBy === "cupsd" ? parentOf(path) : path;
    const isLostAtBoot =
      isOwnLine && VOLATILE.test(needed) && !isMadeAtBoot(installation, needed) && !launch.inContainer;
    const message = `${quote(needed)} is there now. ${AT_BOOT}`;
    return isLostAtBoot
      ? { rule: "missing-folder", path: needed, at: rangeOfStatement(entry.statement), severity: "warning", message }
      : undefined;
  }
  if (fault.type === "missing" && mayBeMissing(use, fault, context, installation)) return undefined;
  // A line that names a missing path is reported with its own file, and every other problem with cupsd.conf.
  const isAbsent =
    entry !== undefined && ["missing", "dangling"].includes(fault.type) && opened.setting !== "RequestRoot";
  const belongsToOtherFile = isAbsent || (entry && fault.type === "missing") ? !isOwnLine : model.kind !== "cupsd.conf";
  const isWrongFolder = isAbsent && opened.createdBy === "package";
  const isForFolder =
    fault.type === "insecure" || opened.kind === "page" || (fault.type === "not-executable" && !queue);
  const part = isForFolder ? parentOf(path) : fault.path;
  const isClosed = fault.isClosedInside || (fault.type === "closed" && opened.kind === "page");

  const mustExist = entry?.definition.kind === "path" && opened.setting !== "ServerKeychain";
  const fatal =
    isAbsent &&
    mustExist &&
    !exists(root, pathFor(opened.setting, model, installation)) &&
    isFatalKind(model, "config");
  const { problem, advice } = describeFault(use, fault, root);
  const line = isOwnLine ? rangeOfStatement(entry.statement) : whereIsSetting(context, opened.setting);
  return {
    rule: ruleOf(use, fault),
    path: isWrongFolder ? pathFor(opened.setting, model, installation) : part,
    belongsToOtherFile,
    closedFiles: isClosed && !queue ? parentOf(path) : undefined,
    at: queue ? whereIsQueueLine(context, installation, queue.setBy.open) : line,
    fatal,
    severity: fatal ? "error" : "warning",
    message: `${problem}${fatal ? `. ${describeRefusalToStart(context)}` : `, so ${opened.effect}.`} ${advice}`,
  };
}

function findAll(context: MachineContext): PathFinding[] {
  const { machine: installation, model } = context;
  const helper = helperOf(context, installation);
  const needed = OPENED_PATHS.filter(({ forWeb }) => !forWeb || effectiveValue(model, "WebInterface") !== false);
  const uses = [
    ...needed.flatMap((opened) => usesOf(opened, context, installation)),
    ...backendUses(context, installation),
  ];
  return withOneForEachFolder(uses.flatMap((use) => findingOf(use, context, installation, helper) ?? []));
}

/**
 * Merges the findings about a closed folder and the closed files below it into one, whose command opens them all. The
 * backends are left out, since cupsd runs a closed one as root.
 */
function withOneForEachFolder(findings: readonly PathFinding[]): PathFinding[] {
  const isBelow = (inner: PathFinding, { path }: PathFinding): boolean =>
    inner.closedFiles?.startsWith(`${path}/`) === true;
  const tops = findings.filter((one) => isBelow(one, one));
  return findings.flatMap((finding) => {
    if (tops.some((top) => top.path !== finding.path && isBelow(finding, top))) return [];
    const folders = unique(findings.flatMap((inner) => (isBelow(inner, finding) ? (inner.closedFiles ?? []) : [])));
    const isTop = tops.some(({ path }) => path === finding.path);
    return isTop
      ? [{ ...finding, message: `${finding.message} && ${commandForMessage("chmod", "-R", "o+rX", ...folders)}` }]
      : [finding];
  });
}

/** Makes the check for one of the rules about paths, which reports the findings that name it. */
export function pathCheck(
  name: RuleName,
): (context: MachineContext, installation: Installation, report: Report) => void {
  return (context, _, report) => {
    const own = memoize(context, findAll).filter(({ belongsToOtherFile }) => !belongsToOtherFile);
    for (const finding of uniqueBy(own, ({ path }) => path)) if (finding.rule === name) report(finding);
  };
}

/** True if a rule about paths reports this path, or a folder above it. */
export function isReportedPath(context: MachineContext, path: string): boolean {
  const reportedAt = (one: PathFinding): boolean =>
    `${path}/`.replace(/^\/var\/run/, "/run").startsWith(`${one.path}/`);
  return memoize(context, findAll).some(reportedAt);
}
