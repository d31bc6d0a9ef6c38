import fc from "fast-check";
import { ACCOUNTS, block, pick } from "./generators.js";

/** The server of test/e2e/cupsd/task-driver.js. */
export const TASK_MACHINE = { interfaces: ["eth0=192.0.2.1/24"], systemGroups: ["lpadmin"], serverName: "server" };

const addresses = pick([
  [],
  [],
  ["Order allow,deny"],
  ["Order allow,deny", "Allow @LOCAL"],
  ["Order allow,deny", "Allow all"],
  ["Order allow,deny", "Allow 203.0.113.0/24"],
  ["Order deny,allow", "Deny 192.0.2.10"],
  ["Order allow,deny", "Allow @LOCAL", "Deny all"],
]);

const signIn = pick([
  [],
  [],
  [],
  ["AuthType Default"],
  ["AuthType Basic", "Require valid-user"],
  ["AuthType Default", "Require user @SYSTEM"],
  ["AuthType Default", "Require user @OWNER @SYSTEM"],
  ["Require user @OWNER @SYSTEM"],
  ["Require user @SYSTEM"],
  ["Require user ann"],
  ["AuthType Basic", "Require user @staff", "Satisfy any"],
  ["Encryption Required"],
]);

const terms = fc.tuple(signIn, addresses).map((parts) => parts.flat());
const admitting = fc.tuple(fc.oneof(pick([[]]), signIn), pick([["Allow all"], ["Order allow,deny", "Allow @LOCAL"]]));

const PATHS = ["/admin", "/admin/conf", "/jobs", "/printers", "/printers/p"];
const OPERATIONS = [
  "Get-Printer-Attributes",
  "CUPS-Get-Printers CUPS-Get-Default",
  "Create-Job Print-Job",
  "Send-Document",
  "Get-Jobs",
  "Cancel-Job",
  "Restart-Job",
  "CUPS-Move-Job",
  "CUPS-Get-Document",
  "Pause-Printer CUPS-Add-Modify-Printer",
];

const blocks = (kind, names, most) =>
  fc
    .shuffledSubarray(names, { maxLength: most })
    .chain((chosen) => fc.tuple(...chosen.map((name) => terms.map((lines) => block(`${kind} ${name}`, lines)))));

/** Files on which a task gets some way before it fails, if it does. */
export const taskConfig = fc
  .tuple(
    fc.subarray(["DefaultEncryption Never", "DefaultAuthType None"], { maxLength: 1 }),
    fc.option(admitting, { freq: 8 }),
    blocks("Location", PATHS, 2),
    fc.option(fc.tuple(blocks("Limit", OPERATIONS, 4), fc.oneof(pick([[]]), terms)), { freq: 8 }),
  )
  .map(([settings, root, locations, policy]) => {
    const limits = policy && [...policy[0].flat(), ...block("Limit All", policy[1])];
    const lines = [
      "Port 631",
      "Listen /run/cups/cups.sock",
      ...settings,
      ...(root ? block("Location /", root.flat()) : []),
      ...locations.flat(),
      ...(limits ? block("Policy default", limits) : []),
    ];
    return `${lines.join("\n")}\n`;
  });

export const CLIENT_TASKS =
  "print list-jobs cancel-job change-job read-document pause-queue add-printer change-config".split(" ");

export function asUser(task, from, user, auth) {
  const owner = ["cancel-job", "change-job", "read-document"].includes(task) ? { owner: "ann" } : {};
  return { task, from, user, auth, groups: ["users", ...ACCOUNTS[user]], queue: "p", ...owner };
}

export const taskRequest = fc
  .tuple(
    pick(["print", "print", ...CLIENT_TASKS]),
    pick("192.0.2.10 192.0.2.10 203.0.113.9 socket localhost"),
    pick("ann bob carol carol root"),
    pick("basic basic none"),
  )
  .map((parts) => asUser(...parts));
