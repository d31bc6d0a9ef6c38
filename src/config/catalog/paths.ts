// The files and folders that cupsd and its helpers open: cupsdReadConfiguration, get_file, cups_open and _cupsFileCheck.

/** The default path for each directive in common builds, the most common first. */
export const DEFAULT_PATHS: Readonly<Record<string, readonly string[]>> = {
  RequestRoot: ["/var/spool/cups"],
  CacheDir: ["/var/cache/cups"],
  StateDir: ["/run/cups"],
  DataDir: ["/usr/share/cups", "/usr/local/share/cups"],
  DocumentRoot: ["/usr/share/cups/doc-root", "/usr/share/cups/www", "/usr/local/share/doc/cups"],
  ServerBin: ["/usr/lib/cups", "/usr/libexec/cups", "/usr/local/libexec/cups", "/usr/local/lib/cups"],
  ErrorLog: ["/var/log/cups/error_log"],
  AccessLog: ["/var/log/cups/access_log"],
  PageLog: ["/var/log/cups/page_log"],
};

export interface OpenedPath {
  /** The directive that names the path, or the folder that the path is `below`. A * in `below` stands for each file. */
  setting: string;
  below?: string;
  /**
   * What cupsd requires of the path. log: a file, not a link. page: readable by all, and not a link. program: writable
   * only by root.
   */
  kind: "folder" | "file" | "log" | "page" | "program";
  /** Who creates the path. cupsd creates only the last part of one. */
  createdBy: "cupsd" | "package" | "administrator";
  /**
   * Set if a helper opens the path, as User and Group, and so needs access to every folder above it. cupsd itself is
   * root.
   */
  openedByHelpers?: true;
  /** Set if the path matters only while the web interface is on. */
  forWeb?: true;
  /** The consequence if the path cannot be used, worded to follow "so". */
  effect: string;
}

const NO_FILTER = "no filter can run";
const NO_TLS = "every TLS connection fails";
const FOR_HELPERS = { kind: "folder", openedByHelpers: true } as const;
const PROGRAM = { setting: "ServerBin", kind: "program", createdBy: "package", openedByHelpers: true } as const;
const IN_SERVER_ROOT = { setting: "ServerRoot", createdBy: "cupsd" } as const;
const NO_PAGES = { forWeb: true, createdBy: "package", effect: "the web pages fail" } as const;
const NO_LOG = { kind: "log", createdBy: "cupsd", effect: "cupsd cannot write that log, and may not start" } as const;

export const OPENED_PATHS: readonly OpenedPath[] = [
  { ...FOR_HELPERS, setting: "RequestRoot", createdBy: "cupsd", effect: "jobs fail" },
  { ...FOR_HELPERS, setting: "TempDir", createdBy: "administrator", effect: "filters have no temporary files" },
  { ...FOR_HELPERS, setting: "CacheDir", createdBy: "cupsd", effect: "jobs and drivers are not remembered" },
  { ...FOR_HELPERS, setting: "StateDir", createdBy: "cupsd", effect: "local clients cannot prove who they are" },
  { ...FOR_HELPERS, setting: "ServerRoot", createdBy: "administrator", effect: "filters cannot read their PPD" },
  { ...IN_SERVER_ROOT, below: "ppd", kind: "folder", effect: "no queue can have a driver" },
  { ...IN_SERVER_ROOT, below: "printers.conf", kind: "file", effect: "cupsd cannot keep its queues" },
  { ...IN_SERVER_ROOT, below: "classes.conf", kind: "file", effect: "cupsd cannot keep its classes" },
  { ...IN_SERVER_ROOT, below: "ssl", kind: "folder", effect: NO_TLS },
  { setting: "ServerKeychain", kind: "folder", createdBy: "administrator", effect: NO_TLS },
  { setting: "ServerCertificate", kind: "file", createdBy: "administrator", effect: NO_TLS },
  { setting: "ServerKey", kind: "file", createdBy: "administrator", effect: NO_TLS },
  {
    setting: "Listen",
    kind: "file",
    createdBy: "cupsd",
    openedByHelpers: true,
    effect: "clients cannot use that socket",
  },
  { setting: "ErrorLog", ...NO_LOG },
  { setting: "AccessLog", ...NO_LOG },
  { setting: "PageLog", ...NO_LOG },
  {
    setting: "DataDir",
    below: "mime/mime.types",
    kind: "file",
    createdBy: "package",
    effect: "cupsd knows no type of document",
  },
  { setting: "DataDir", below: "templates/header.tmpl", kind: "file", openedByHelpers: true, ...NO_PAGES },
  { setting: "DocumentRoot", below: "index.html", kind: "page", ...NO_PAGES },
  { setting: "DocumentRoot", below: "*", kind: "page", ...NO_PAGES },
  { ...PROGRAM, below: "daemon/cups-exec", effect: NO_FILTER },
  { ...PROGRAM, below: "filter/gziptoany", effect: NO_FILTER },
  { ...PROGRAM, below: "cgi-bin/admin.cgi", ...NO_PAGES },
  { ...PROGRAM, below: "cgi-bin/*", ...NO_PAGES },
  { ...PROGRAM, below: "notifier/*", effect: "cupsd fills its log with attempts to start it" },
];
