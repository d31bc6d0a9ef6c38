import fc from "fast-check";
import { operationName } from "../../src/config/catalog/operations/operations.js";
import { operationsDoing, TASK_NAMES } from "../../src/config/catalog/operations/supported-operations.js";
import { TASKS } from "../../src/config/catalog/operations/tasks.js";
import { block, pick } from "./generators.js";

// Whole servers, with a socket unit and queues, and the changes that people make to them.

export const CONF = "image/etc/cups/cupsd.conf";

const addresses = pick([
  [],
  ["Order allow,deny"],
  ["Order allow,deny", "Allow all"],
  ["Order allow,deny", "Allow 10.0.0.0/8"],
  ["Order allow,deny", "Allow 10.0.0.0/8", "Deny 10.66.0.0/16"],
  ["Order allow,deny", "Allow @LOCAL", "Allow @IF(vlan2)"],
  ["Order allow,deny", "Allow all", "Deny @IF(vlan3)"],
  ["Order deny,allow", "Deny 10.66.0.0/16"],
  ["Order deny,allow", "Deny all", "Allow @IF(vlan3)"],
]);

const signIn = pick([
  [],
  [],
  ["AuthType Default"],
  ["AuthType Default", "Require user @SYSTEM"],
  ["AuthType Default", "Require user @SYSTEM @staff"],
  ["AuthType Default", "Require user bob"],
  ["Require user @OWNER @SYSTEM"],
  ["AuthType Basic", "Require user @staff", "Satisfy any"],
]);

const terms = fc.tuple(signIn, addresses).map((parts) => parts.flat());

const blocks = (kind, names) =>
  fc
    .subarray(names)
    .chain((chosen) => fc.tuple(...chosen.map((name) => terms.map((body) => block(`${kind} ${name}`, body)))));

const LIMITS = [
  "Create-Job Print-Job",
  "Send-Document Hold-Job Restart-Job CUPS-Move-Job",
  "Cancel-Job Purge-Jobs",
  "CUPS-Get-Document",
  "Pause-Printer Resume-Printer CUPS-Reject-Jobs",
  "CUPS-Add-Modify-Printer CUPS-Delete-Printer CUPS-Set-Default",
];

const policy = (name) =>
  fc
    .tuple(blocks("Limit", LIMITS), terms)
    .map(([limits, rest]) => block(`Policy ${name}`, [...limits.flat(), ...block("Limit All", rest)]));

export const serverConfig = fc
  .tuple(
    pick(["Port 631", "Port 631", "Listen localhost:631"]),
    fc.subarray(["WebInterface Yes", "DefaultShared No"]),
    terms,
    blocks("Location", ["/admin", "/admin/conf", "/admin/log", "/printers/p"]),
    policy("default"),
    policy("guest"),
  )
  .map(([listener, settings, root, locations, ...policies]) =>
    [listener, ...settings, ...block("Location /", root), ...locations.flat(), ...policies.flat(), ""].join("\n"),
  );

export const printers = pick([
  undefined,
  "<Printer p>\n</Printer>\n",
  "<Printer p>\nShared Yes\nOpPolicy guest\n</Printer>\n",
  "<Printer p>\nShared No\n</Printer>\n<Printer q>\nShared Yes\nOpPolicy guest\nAllowUser bob\n</Printer>\n",
]);

const SOCKET_UNIT = {
  "image/lib/systemd/system/cups.service": "[Unit]\nRequires=cups.socket\n[Service]\nExecStart=/usr/sbin/cupsd -l\n",
  "image/lib/systemd/system/cups.socket": "[Socket]\nListenStream=/run/cups/cups.sock\nListenStream=0.0.0.0:631\n",
};

/** The files of a machine besides cupsd.conf. */
export const machineFiles = fc.tuple(fc.boolean(), printers).map(([hasUnit, queues]) => ({
  "image/etc/cups/cups-files.conf": "SystemGroup lpadmin\n",
  ...(hasUnit && SOCKET_UNIT),
  ...(queues && { "image/etc/cups/printers.conf": queues }),
}));

/** An old text and a new one: a line has gone, an Order is turned round, or a Limit has lost its first operation. */
export const changedConfig = fc.tuple(serverConfig, fc.nat()).map(([text, choice]) => {
  const all = text.split("\n");
  const places = all.flatMap((line, at) =>
    /^\s*(?:Deny|Require|AuthType|Order allow|DefaultShared|<Limit \S+ )/.test(line) ? [at] : [],
  );
  const at = places[choice % places.length];
  const changed = (line) =>
    line.includes("<")
      ? line.replace(/<Limit \S+/, "<Limit")
      : line.replace(/^\s*(?:Order.*|(.*))$/, (_, other) => (other ? "" : "Order deny,allow"));
  return [text, all.map((line, index) => (index === at ? changed(line) : line)).join("\n")];
});

export const STRANGER = { user: "eve", auth: "none", groups: [] };

export const USERS = [
  STRANGER,
  { user: "ann", auth: "none", groups: [] },
  { user: "bob", groups: [] },
  { user: "sue", groups: ["staff"] },
  { user: "ada", groups: ["lpadmin"] },
];

export const PLACES = [
  { from: "10.1.1.1", via: [] },
  { from: "10.66.1.1", via: [] },
  { from: "203.0.113.9", via: [] },
  { from: "203.0.113.9", via: ["lan"] },
  { from: "10.1.1.1", via: ["vlan3"] },
  { from: "203.0.113.9", via: ["vlan2", "vlan3"] },
];

/** Every request that does a task by itself, at each path that a generated server can tell apart. */
export function requestsOfTask(task, paths = ["/", "/admin/", "/admin/conf/", "/admin/log/", "/printers/p"]) {
  const operations = operationsDoing(task).map(operationName);
  const posted = operations.flatMap((operation) => paths.map((path) => ({ operation, path, owner: "ann" })));
  return [...posted, ...(TASKS[task].files?.requests ?? [])];
}

export const GUARDED_TASKS = TASK_NAMES.filter((task) => !TASKS[task].isForUsers);
