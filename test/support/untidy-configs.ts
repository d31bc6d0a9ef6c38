import fc from "fast-check";
import { ACCOUNTS, block, CLIENT_NAMES, CLIENTS, pick, request, ruleLine } from "./generators.js";

// Files as people leave them: odd case, repeats, overlapping listeners and broken blocks.

const listener = pick([
  "Port 631",
  "Port 631",
  "Listen *:631",
  "Listen 0.0.0.0:631",
  "Listen [::]:631",
  "Listen localhost:631",
  "Listen 127.0.0.1:631",
  "Listen 192.0.2.1:631",
  "Listen 198.51.100.1:631",
  "Listen 192.0.2.99:631",
  "Listen [fd00::1]:631",
  "Port 8631",
  "Listen /run/cups/cups.sock",
  "Listen /run/cups/cups.sock",
]);

const setting = pick([
  "WebInterface Yes",
  "WebInterface Yes",
  "WebInterface Yes",
  "WebInterface No",
  "DefaultEncryption Never",
  "DefaultEncryption IfRequested",
  "DefaultAuthType Basic",
  "DefaultAuthType None",
  "DefaultPolicy other",
  "ServerAlias print.example.com",
  "FaxRetryLimit 3",
]);

const outdated = pick([
  "BrowseOrder allow,deny",
  "SystemGroup staff",
  "RemoteRoot ann",
  "AuthClass System",
  "Colour Yes",
  "Encryption Always",
]);

const privacy = fc.oneof(
  pick("default default none None all All job-name Job-Name phone DEFAULT").map((word) => `JobPrivateValues ${word}`),
  pick("default @OWNER @owner @SYSTEM @staff @Staff bob all").map((word) => `JobPrivateAccess ${word}`),
);

const terms = fc.oneof(
  fc.array(ruleLine, { maxLength: 4 }),
  pick([
    ["Order allow,deny", "Allow all"],
    ["Order allow,deny", "Allow @LOCAL"],
    ["Order allow,deny"],
    ["AuthType Default", "Require user @SYSTEM", "Order allow,deny"],
    ["AuthType Default", "Require user @SYSTEM", "Order deny,allow"],
    [],
  ]),
);

const location = (paths) =>
  fc
    .tuple(
      pick(paths),
      terms,
      fc.option(fc.tuple(pick(["Limit GET", "LimitExcept GET"]), terms), { freq: 2 }),
      fc.nat(2),
    )
    .map(([path, lines, limit, dice]) =>
      block(`Location ${path}`, [...(limit && dice === 0 ? block(...limit) : []), ...lines]),
    );

const policy = (name) =>
  fc
    .tuple(
      fc.array(privacy, { maxLength: 3 }),
      fc.array(
        fc.tuple(
          pick(["Pause-Printer CUPS-Set-Default", "Hold-Job", "Get-Jobs", "Send-Document Pause-Printer"]),
          terms,
        ),
        { maxLength: 2 },
      ),
      terms,
    )
    .map(([lines, limits, rest]) =>
      block(`Policy ${name}`, [
        ...lines,
        ...limits.flatMap(([names, own]) => block(`Limit ${names}`, own)),
        ...block("Limit All", rest),
      ]),
    );

const tidyLines = fc
  .tuple(
    fc.array(listener, { minLength: 1, maxLength: 4 }),
    fc.array(setting, { minLength: 1, maxLength: 4 }),
    location(["/"]),
    fc.array(location(["/", "/admin", "/admin", "/admin/conf", "/admin/conf", "/jobs", "/printers"]), { maxLength: 3 }),
    fc.option(policy("default"), { freq: 6 }),
    fc.option(policy("other"), { freq: 2 }),
    fc.array(setting, { maxLength: 1 }),
  )
  .map((parts) => parts.flat(2).filter(Boolean));

const SLIPS = {
  remove: (lines, at) => lines.toSpliced(at, 1),
  repeat: (lines, at) => lines.toSpliced(at, 0, lines[at]),
  repeatAtEnd: (lines, at) => (lines[at].includes("<") ? lines : [...lines, lines[at]]),
  swap: (lines, at) => lines.toSpliced(at, 2, ...lines.slice(at, at + 2).reverse()),
  shout: (lines, at) => lines.with(at, lines[at].toUpperCase()),
  whisper: (lines, at) => lines.with(at, lines[at].toLowerCase()),
  spread: (lines, at) => lines.with(at, `\t${lines[at].trim().replace(" ", "   ")}`),
  misspell: (lines, at) =>
    lines.with(
      at,
      lines[at].replace(/<\/?\w\w/, (start) => start.slice(0, -1)),
    ),
};

/** A function that changes one line of a file's lines. */
export const slip = fc
  .tuple(
    fc.nat(),
    fc.oneof(
      { weight: 3, arbitrary: pick(Object.values(SLIPS)) },
      fc
        .oneof(listener, setting, outdated, privacy, ruleLine)
        .map((line) => (lines, at) => lines.toSpliced(at, 0, line)),
    ),
  )
  .map(
    ([where, change]) =>
      (lines) =>
        change(lines, where % lines.length),
  );

export const untidyConfig = fc.record({
  lines: fc
    .tuple(tidyLines, fc.array(slip, { minLength: 1, maxLength: 5 }))
    .map(([lines, slips]) => slips.reduce((all, change) => change(all), lines)),
  // With no fatal errors, cupsd runs whatever it makes of a broken file.
  cupsFiles: pick(["", "FatalErrors none\n", "FatalErrors none\n"]),
});

/** A function that makes one edit. */
export const someEdit = fc.oneof(
  fc.tuple(pick("set add unset"), listener).map(
    ([verb, line]) =>
      (editor) =>
        editor[verb](...line.split(" ")),
  ),
  setting.map((line) => (editor) => editor.set(...line.split(" "))),
  fc.tuple(pick("set add unset"), privacy).map(
    ([verb, line]) =>
      (editor) =>
        editor[verb](...line.split(" "), { policy: "default" }),
  ),
  {
    weight: 3,
    arbitrary: fc
      .tuple(
        pick("set add unset"),
        ruleLine,
        pick([
          { location: "/" },
          { location: "/admin" },
          { location: "/admin/conf" },
          { location: "/", limit: "GET" },
          { limit: "Pause-Printer" },
          { limit: "Hold-Job" },
          { policy: "other", limit: "All" },
        ]),
      )
      .map(
        ([verb, line, scope]) =>
          (editor) =>
            editor[verb](line.split(" ")[0], line.replace(/\S+ /, ""), scope),
      ),
  },
);

const NETWORK_CLIENTS = CLIENTS.slice(2);

const visitor = (clients) =>
  fc.tuple(pick(clients), fc.option(pick(Object.keys(ACCOUNTS)), { freq: 3 })).map(([from, user]) => ({
    from,
    clientName: CLIENT_NAMES[from] ?? "",
    ...(user ? { user, groups: ACCOUNTS[user] } : {}),
  }));

const listing = fc
  .tuple(visitor(CLIENTS), pick("basic none"), pick(["Get-Jobs", "Get-Job-Attributes"]), pick([undefined, "other"]))
  .map(([who, auth, operation, policy]) => ({ ...who, auth, operation, policy, path: "/", owner: "ann", reads: true }));

const CONFIG = "/admin/conf/cupsd.conf";

/** A form, and then the request that asks for the same directly. */
const formAndDirect = fc
  .tuple(
    visitor(NETWORK_CLIENTS),
    pick([
      { form: "/admin", method: "PUT", path: CONFIG },
      { form: "/admin", method: "GET", path: CONFIG },
      { form: "/admin/conf/", operation: "CUPS-Set-Default", path: "/admin/conf/" },
      { form: "/printers/p", operation: "Pause-Printer", path: "/printers/p" },
      { form: "/jobs", operation: "Hold-Job", path: "/jobs", owner: "ann" },
      { form: "/jobs", operation: "Get-Jobs", path: "/jobs" },
    ]),
  )
  .map(([who, what]) => [
    { ...who, ...what },
    { ...who, ...what, form: undefined },
  ]);

/** Most requests go to the client's own side of the server, and some to another address or port. */
const atSomeDoor = fc
  .tuple(request, fc.nat(5), pick(["192.0.2.1", "198.51.100.1", "10.8.0.1"]))
  .map(([one, dice, to]) => {
    if (!NETWORK_CLIENTS.includes(one.from) || dice > 1) return one;
    return dice === 0 || one.from.includes(":") ? { ...one, port: 8631 } : { ...one, to };
  });

export const probingRequests = fc
  .tuple(
    fc.array(atSomeDoor, { minLength: 40, maxLength: 40 }),
    fc.array(listing, { minLength: 10, maxLength: 10 }),
    fc.array(formAndDirect, { minLength: 8, maxLength: 8 }),
  )
  .map((groups) => groups.flat(2).filter(({ host }) => host !== "localhost"));
