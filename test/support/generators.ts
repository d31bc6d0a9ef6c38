import { readFileSync } from "node:fs";
import fc from "fast-check";
import { DIRECTIVE_FACTS } from "../../src/config/catalog/directives/definitions.js";

export const OFFICE = readFileSync("test/fixtures/office.conf", "utf8");

export const pick = (words) => fc.constantFrom(...(typeof words === "string" ? words.split(" ") : words));
const glued = (parts, maxLength) => fc.array(parts, { minLength: 1, maxLength }).map((all) => all.join(""));
const spaced = (parts, maxLength) => fc.array(parts, { minLength: 1, maxLength }).map((all) => all.join(" "));

export const oddNumber = fc
  .tuple(
    pick(
      "0 1 2 3 4 5 08 010 19 20 30 0x1f 0x 1.5 1e3 1e .5 -1 +1 2047 2048 5000 2147483647 2147483648 4294967296 99999999999999999999",
    ),
    pick(["", "", "", "k", "M", "g", "t", "s", "h", "d", "w", "ms", " m", "b", ";"]),
  )
  .map((parts) => parts.join(""));

export const oddHost = fc.oneof(
  pick("all none @LOCAL @IF(eth0) * localhost *.example.com from fromage 0.0.0.0/0 fd00::1 2001:db8::/32"),
  fc
    .tuple(
      glued(pick("10 .0 .0 .1 .255 .256 .* . - 192 .+1"), 5),
      pick(["", "", "/8", "/24", "/32", "/33", "/-1", "/0", "/", "/255.0.0.0", "/255.0", "/x", ","]),
    )
    .map((parts) => parts.join("")),
  fc
    .tuple(
      glued(pick(": :: 0 1 fd00 2001:db8 ffff 10000 0x1 1.2.3.4 0.0.0.1 g"), 5),
      pick(["]", "]", "]/64", "]/128", "]/129", "]/0", "]/-1", "]/8", "", "/64]", "]x", "]/255.0.0.0"]),
    )
    .map((parts) => `[${parts.join("")}`),
);

const oddWord = fc.oneof(
  oddNumber,
  pick([
    "Yes",
    "no",
    "ON",
    "enabled",
    "00",
    "none",
    '"x"',
    "a,b",
    "a\\#b",
    "a\\\\#b",
    "x # y",
    "é",
    "",
    "",
    "=",
    "\u00a0",
  ]),
);

function oddValue(name) {
  const { kind, keywords = [] } = DIRECTIVE_FACTS[name];
  if (kind === "hosts") return spaced(oddHost, 2);
  if (kind === "listener")
    return pick([
      "631",
      "localhost:631",
      "*:631",
      "127.0.0.1",
      "[::1]:631",
      "/tmp/none.sock",
      "99999",
      "127.0.0.1:ipp",
      "192.0.2.0/24:631",
      "",
    ]);
  if (kind === "require")
    return pick(["valid-user", "user @SYSTEM", "group lp", 'user "a b" c', "user", "@SYSTEM", "USER a,b", ""]);
  if (kind === "variable") return pick(["A b", "LANG C", "A", "A=b", ""]);
  return keywords.length > 0
    ? fc.oneof({ arbitrary: pick(keywords), weight: 4 }, spaced(pick(keywords), 2), oddWord)
    : oddWord;
}

export const oddLine = (names) => pick(names).chain((name) => oddValue(name).map((value) => `${name} ${value}`));

const namesWhere = (test) => Object.keys(DIRECTIVE_FACTS).filter((name) => test(DIRECTIVE_FACTS[name], name));
export const TOP_NAMES = namesWhere(({ places }, name) => !places && name !== "Include");
export const RULE_NAMES = namesWhere(({ places }) => places?.includes("location"));

const TAGS = [
  "<Location />",
  "<Location /a>",
  "</Location>",
  "<Policy a>",
  "</Policy>",
  "<Limit All>",
  "<Limit GET>",
  "<Limit Cancel-Jbo>",
  "<LimitExcept PUT>",
  "</Limit>",
  "</LimitExcept>",
  "<Limit>",
  "<Limit >",
  "<Location >",
  "<Location /a> ",
  "<Location /a> # c",
  "</Location> # c",
  "</Location> x",
  "</Policy >",
  "<Location /",
  "<Foo>",
  "</Foo>",
];

const mutation = fc.tuple(
  fc.nat(),
  fc.oneof(
    fc.constant({ remove: true }),
    fc
      .oneof(pick(TAGS), oddLine(TOP_NAMES), oddLine(RULE_NAMES), fc.constant(`# ${"x".repeat(2060)}`))
      .map((add) => ({ add })),
    fc
      .tuple(
        fc.nat(),
        pick([" ", "\t", "#", "\\", "\\#", ">", "<", "\r", "\0", "\f", "\ufeff", "é", ",", '"', "x", ""]),
      )
      .map(([at, put]) => ({ at, put })),
  ),
);

/** The sample file with a few lines dropped, added or damaged. */
export const mutatedConfig = fc.array(mutation, { minLength: 1, maxLength: 3 }).map((mutations) => {
  const lines = OFFICE.split("\n");
  for (const [where, { remove, add, at, put }] of mutations) {
    const index = where % lines.length;
    const cut = (at ?? 0) % (lines[index].length + 1);
    if (remove) lines.splice(index, 1);
    else if (add !== undefined) lines.splice(index, 0, add);
    else lines[index] = lines[index].slice(0, cut) + put + lines[index].slice(put === "" ? cut + 1 : cut);
  }
  return lines.join("\n");
});

/** One or two odd values in an otherwise sound file. */
export const oddValueConfig = fc.oneof(
  fc
    .array(oddLine(TOP_NAMES), { minLength: 1, maxLength: 2 })
    .map((lines) => `Listen 127.0.0.1:631\n${lines.join("\n")}\n`),
  fc
    .oneof(oddLine(RULE_NAMES), oddLine(["Allow"]))
    .map((line) => `Listen 127.0.0.1:631\n<Location />\n  ${line}\n</Location>\n`),
);

export const tagSoup = fc
  .array(fc.oneof(pick(TAGS), pick(["Order allow,deny", "LogLevel warn", "JobPrivateAccess default", "# c", ""])), {
    maxLength: 8,
  })
  .map((lines) => `Listen 127.0.0.1:631\n${lines.join("\n")}`);

export const anyBytes = fc.oneof(
  fc.uint8Array({ maxLength: 200 }),
  fc
    .array(
      fc.oneof(
        pick([
          ...TAGS,
          "\n",
          "\r",
          "\r\n",
          " ",
          "\t",
          "#",
          "\\",
          ">",
          "\0",
          "\ufeff",
          "\u00a0",
          "😀",
          "{{",
          "}}",
          "{%",
          "%}",
          "<%",
          "%>",
          "Allow ",
        ]),
        oddHost,
        oddNumber,
      ),
      { maxLength: 30 },
    )
    .map((parts) => new TextEncoder().encode(parts.join(""))),
);

const HOSTS =
  "all none @LOCAL @IF(eth0) @IF(tun0) 192.0.2.10 192.0.2.0/28 10.0.0.0/8 10.1.* 198.51.100.0/255.255.255.0 10.0.2.0/255.0.255.0 0.0.0.0/0 [fd00::]/64 [2001:db8::]/32 [2001:db8:1::9] desk.example.com *.example.com";

export const ruleLine = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(pick("Allow Allow Deny"), pick(HOSTS)).map((parts) => parts.join(" ")) },
  { weight: 2, arbitrary: pick(["Order allow,deny", "Order deny,allow"]) },
  {
    weight: 2,
    arbitrary: pick(["AuthType Basic", "AuthType Default", "AuthType Default", "AuthType None", "AuthType Negotiate"]),
  },
  {
    weight: 2,
    arbitrary: pick([
      "valid-user",
      "user @SYSTEM",
      "user @OWNER",
      "user @OWNER @SYSTEM",
      "user ann",
      "user Bob",
      "user @staff",
      "group staff",
      "user root",
    ]).map((who) => `Require ${who}`),
  },
  pick(["Satisfy any", "Satisfy all", "Encryption Required", "Encryption Never"]),
);

const rules = fc.array(ruleLine, { maxLength: 4 });
export const block = (tag, lines) => [`<${tag}>`, ...lines.map((line) => `  ${line}`), `</${tag.split(" ")[0]}>`];

export const PATHS = ["/", "/admin", "/admin/", "/admin/conf", "/jobs", "/printers", "/printers/P"];
export const OPERATIONS =
  "Validate-Job Get-Jobs Get-Job-Attributes Hold-Job Set-Job-Attributes CUPS-Get-Document CUPS-Get-Printers Pause-Printer CUPS-Add-Modify-Printer CUPS-Set-Default".split(
    " ",
  );

const methodLimit = fc
  .tuple(pick(["Limit GET", "Limit POST PUT", "LimitExcept GET HEAD"]), rules)
  .map(([tag, lines]) => block(tag, lines));
const location = fc
  .tuple(pick([...PATHS, "/"]), rules, fc.option(methodLimit, { freq: 2 }), fc.boolean())
  .map(([path, lines, limit, first]) =>
    block(`Location ${path}`, first ? [...(limit ?? []), ...lines] : [...lines, ...(limit ?? [])]),
  );
const operationLimit = fc
  .tuple(spaced(pick([...OPERATIONS, "Print-Job", "Send-Document"]), 3), rules)
  .map(([names, lines]) => block(`Limit ${names}`, lines));
const policy = (name) =>
  fc
    .tuple(fc.array(operationLimit, { maxLength: 3 }), rules)
    .map(([limits, rest]) => block(`Policy ${name}`, [...limits.flat(), ...block("Limit All", rest)]));

const SETTINGS = [
  "DefaultEncryption Never",
  "DefaultEncryption IfRequested",
  "DefaultAuthType None",
  "DefaultAuthType Negotiate",
  "HostNameLookups On",
  "ServerAlias print.example.com",
  "ServerAlias *",
  "ServerName cups.example.com",
  "DefaultPolicy other",
];

/** Sound files with all kinds of access rules. */
export const accessConfig = fc
  .tuple(
    pick(["Port 631", "Port 631", "Port 631", "Listen localhost:631", "Listen 0.0.0.0:631"]),
    fc.subarray(SETTINGS, { maxLength: 3 }),
    fc.array(location, { maxLength: 4 }),
    fc.option(policy("default"), { freq: 4 }),
    fc.option(policy("other"), { freq: 2 }),
  )
  .map(
    ([listener, settings, locations, first, second]) =>
      `${[listener, ...settings, ...locations.flat(), ...(first ?? []), ...(second ?? [])].join("\n")}\n`,
  );

export const MACHINE = {
  interfaces: ["eth0=192.0.2.1/24", "eth0=fd00::1/64", "eth1=198.51.100.1/24", "tun0=10.8.0.1/24"],
  systemGroups: ["lpadmin"],
  serverName: "server",
};

export const CLIENT_NAMES = {
  "192.0.2.10": "desk.example.com",
  "10.1.2.3": "far.example.com",
  "203.0.113.9": "out.example.net",
};
export const CLIENTS = [
  "127.0.0.1",
  "::1",
  ...Object.keys(CLIENT_NAMES),
  "192.0.2.200",
  "10.9.2.1",
  "10.8.0.10",
  "198.51.100.7",
  "fd00::7",
  "2001:db8:1::9",
  "2001:db8:2::c633:6407",
];
export const ACCOUNTS = { ann: ["staff"], bob: [], carol: ["lpadmin"], root: ["root"] };

const action = fc.oneof(
  fc.record({
    method: pick("GET GET GET HEAD OPTIONS TRACE DELETE"),
    path: pick([
      ...PATHS,
      "/jobs/",
      "/administer",
      "/admin/conf/cupsd.conf",
      "/printers/p.ppd",
      "/admin?x=1",
      "/%61dmin",
      "/%61dmin/conf/x%ff",
      "/admin%00/conf",
      "/admin%3Fx",
      "/%zz",
      "/?q=%22a%22",
      "/%22",
      "//localhost/admin/conf",
      "//server:631/jobs",
      "//other/admin",
      "/%2Fadmin",
    ]),
  }),
  fc.record({
    method: fc.constant("PUT"),
    path: pick("/admin/conf/cupsd.conf /admin/conf/cupsd.conf /admin/conf/other"),
  }),
  {
    weight: 3,
    arbitrary: fc.record({
      operation: pick(OPERATIONS),
      path: pick("/ /admin/ /printers/p /jobs"),
      owner: fc.constant("ann"),
      policy: pick([undefined, undefined, "other"]),
    }),
  },
);

export const request = fc
  .tuple(
    pick(CLIENTS),
    action,
    fc.option(pick(Object.keys(ACCOUNTS)), { freq: 4 }),
    pick("basic basic none"),
    pick([false, false, true]),
    fc.option(pick("print.example.com:631 other.example.org localhost server cups.example.com. x.local 192.0.2.1"), {
      freq: 2,
    }),
    fc.nat(3),
  )
  .map(([from, what, user, auth, tls, host, dice]) => ({
    from,
    clientName: CLIENT_NAMES[from] ?? "",
    ...what,
    tls,
    ...(user ? { user, auth, groups: ACCOUNTS[user] } : {}),
    ...(host && dice === 0 ? { host } : {}),
  }));
