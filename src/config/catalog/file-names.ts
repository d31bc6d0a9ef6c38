import type { FileKind } from "./facts.js";

export function kindOfFileName(fileName: string): FileKind {
  const isNamedSo = /(?<![a-z])cups[-_]files[^/\\]*$/i.test(fileName);
  const isInFolderNamedSo = /(?:^|[/\\])cups-files(?:\.conf)?(?:\.d)?[/\\](?!cupsd)[^/\\]*$/i.test(fileName);
  return isNamedSo || isInFolderNamedSo ? "cups-files.conf" : "cupsd.conf";
}

export function baseName(fileName: string): string {
  return fileName.slice(Math.max(fileName.lastIndexOf("/"), fileName.lastIndexOf("\\")) + 1);
}

/** Whether a file's name has "cupsd" or "cups-files" as a word of its own. apcupsd.conf belongs to a UPS daemon. */
export function hasCupsdName(fileName: string): boolean {
  const words = baseName(fileName).replace(/(?<=[a-z])(?=[A-Z])/g, "-");
  return /(?<![a-z])cups(?:d|[-_]files)(?:conf(?:ig)?)?(?![a-z])/i.test(words);
}

export function isInCupsdFolder(fileName: string): boolean {
  return /(?:^|[/\\])(?:cupsd|cups-files)(?:\.conf\.d|\.d)?[/\\][^/\\]+$/i.test(fileName);
}

/** The other files of CUPS that are found next to cupsd.conf, with their backups and templates. */
const NEIGHBOURS: readonly [name: RegExp, what: string][] = [
  [/^client\.conf(?![a-z])/i, "the client.conf of CUPS's commands"],
  [/cups[-_]browsed/i, "the file of cups-browsed"],
  [/^snmp\.conf(?![a-z])/i, "the file of CUPS's SNMP backend"],
  [/^cups-pdf[\w-]*\.conf(?![a-z])/i, "the file of CUPS-PDF"],
  [/^mailto\.conf(?![a-z])/i, "the file of CUPS's mail notifier"],
  [
    /^(?:printers|classes|subscriptions)\.conf(?![a-z])|^job\.cache/i,
    "one of the files in which cupsd keeps its state",
  ],
  [/^\.?lpoptions$|\.(?:types|convs|ppd)$/i, "a file about printers or file types"],
];

/** Describes a file whose name is that of another of CUPS's files, such as client.conf. */
export function describeOtherCupsFile(fileName: string): string | undefined {
  const name = baseName(fileName);
  return NEIGHBOURS.find(([pattern]) => pattern.test(name))?.[1];
}

/** Whether a path is in a folder of fragments, such as conf.d, and is not named cupsd.conf or cups-files.conf. */
export function isFragmentName(fileName: string): boolean {
  return /(?:\.d|(?:^|[/\\])fragments)[/\\](?!cupsd\.conf|cups-files\.conf)[^/\\]+$/i.test(fileName);
}
