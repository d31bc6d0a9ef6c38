import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const OFFICE = readFileSync("test/fixtures/office.conf", "utf8");
const STOCK_PATH = "/usr/share/cups/cupsd.conf.default";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const network = (index) => `10.${index >> 8}.${index & 255}.0/24`;

export function stockFile() {
  if (!existsSync(STOCK_PATH)) throw new Error("The benchmark needs the packages cups-daemon and augeas-tools.");
  return readFileSync(STOCK_PATH, "utf8");
}

/** The stock file with edits such as people make, no two alike. Half of them share printers on a network. */
export function generatedFiles(count) {
  const stock = stockFile();
  return Array.from({ length: count }, (_, index) => {
    let text = stock.replace("MaxLogSize 0", `MaxLogSize ${index}k\nMaxJobs ${100 + index}`);
    if (index % 2)
      text = text
        .replace("Listen localhost:631", "Port 631")
        .replaceAll("  Order allow,deny\n", `$&  Allow ${index % 4 === 1 ? "@LOCAL" : network(index)}\n`);
    if (index % 5 === 0) text = text.replace("WebInterface Yes", "$&\nDefaultEncryption Never\nServerAlias *");
    if (index % 7 === 0) text = text.replace("Browsing Yes", "$&\nBrowseOrder allow,deny\nBrowseAllow all");
    return text;
  });
}

/** The files of a folder, repeated, each with a ServerAlias line of its own. */
export function realFiles(folder, count) {
  const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  return Array.from(
    { length: count },
    (_, index) => `ServerAlias print${index}.example.com\n${texts[index % texts.length]}`,
  );
}

/** Each gives a file that grows with `count`, and another version of it to compare with. */
export const SHAPES = {
  lines: (count) => OFFICE + times(count, (index) => `# host ${index}\nServerAlias host${index}.example.com\n`),
  Locations: (count) =>
    OFFICE +
    times(
      count,
      (index) => `<Location /printers/p${index}>\n  Order allow,deny\n  Allow ${network(index)}\n</Location>\n`,
    ),
  "Allow lines": (count) =>
    OFFICE.replace(
      "  Allow 192.0.2.0/24\n",
      times(count, (index) => `  Allow ${network(index)}\n`),
    ),
  findings: (count) => OFFICE + times(count, (index) => `BrowsePoll host${index}\nLogLevl ${index}\n`),
};

const inRoot = (body) => OFFICE.replace("  Allow 192.0.2.0/24\n", body);
const guardedQueue = (index) =>
  `<Location /printers/p${index}>\n  AuthType Basic\n  Require user u${index}\n  Order allow,deny\n  Allow ${network(index)}\n</Location>\n`;

/** Written as a program, since the command makes one edit a run. */
const adding = (count, scope) => ({
  "add.mjs": `import { edit } from ${JSON.stringify(pathToFileURL("dist/index.js").href)};
    const editor = edit(${JSON.stringify(OFFICE)});
    for (let index = 0; index < ${count}; index++) editor.add("Allow", \`10.\${index >> 8}.\${index & 255}.0/24\`, ${scope});
    editor.print();`,
});

/** Work with one command of its own: the files for a size, and the arguments of `cupsconf` or the program to run. */
export const TASKS = {
  "`access`, Require and Allow pairs in one Location": {
    files: (count) => ({
      "cupsd.conf": inRoot(
        `  AuthType Basic\n${times(count, (index) => `  Require user u${index}\n  Allow ${network(index)}\n`)}`,
      ),
    }),
    args: "access cupsd.conf",
  },
  "`access`, a Location for each pair": {
    files: (count) => ({ "cupsd.conf": OFFICE + times(count, guardedQueue) }),
    args: "access cupsd.conf",
  },
  "`migrate`, SetEnv and BrowsePoll pairs": {
    files: (count) => ({
      "cupsd.conf": OFFICE + times(count, (index) => `SetEnv V${index} x\nBrowsePoll host${index}\n`),
    }),
    args: "migrate cupsd.conf --to 2.4",
  },
  "`editor.add` to one list": { files: (count) => adding(count, '{ location: "/" }'), program: "add.mjs" },
  "`editor.add`, each to a new Location": {
    files: (count) => adding(count, '{ location: "/printers/p" + index }'),
    program: "add.mjs",
  },
  "`apply`, lines that add to one list": {
    files: (count) => ({
      "cupsd.conf": OFFICE,
      edits: times(count, (index) => `add Allow ${network(index)} --location /\n`),
    }),
    args: "apply cupsd.conf edits",
  },
  "`doctor`, queues": {
    files: (count) => ({
      "etc/cups/cupsd.conf": OFFICE,
      "etc/cups/printers.conf": times(
        count,
        (index) => `<Printer p${index}>\nShared Yes\nAccepting Yes\nAllowUser u${index}\n</Printer>\n`,
      ),
    }),
    args: "doctor --root .",
  },
  "`add`, an edit that widens, among Locations": {
    files: (count) => ({ "cupsd.conf": SHAPES.Locations(count) }),
    args: "add cupsd.conf Allow all --location /",
  },
};

export function editedVersion(text) {
  return text.replaceAll("Allow 10.", "Allow 11.").replaceAll("example.com", "example.net");
}

export function longFile() {
  return SHAPES.Locations(483);
}

const queueLocation = (index) =>
  `<Location /printers/p${index}>\n  AuthType Default\n  Require group g${index}\n  Order allow,deny\n  Allow ${network(index)}\n</Location>\n`;

/** The stock file on the network, with 5,000 queues. 200 have a Location with their own network and group. */
export function largeServer() {
  return {
    "etc/cups/cupsd.conf": manyLocations(200),
    "etc/cups/printers.conf": times(5000, (index) => `<Printer p${index}>\nShared Yes\nAccepting Yes\n</Printer>\n`),
    removals: times(20, (index) => `unset --location /printers/p${index * 7}\n`),
    additions: times(200, (index) => `add Allow 172.16.${index}.7 --location /printers/p${index}\n`),
  };
}

export const LARGE_COMMANDS = {
  "`set LogLevel`": "set etc/cups/cupsd.conf LogLevel debug --dry-run",
  "`access`": "access etc/cups/cupsd.conf",
  "`doctor`": "doctor --root .",
  "`migrate` to debian-13": "migrate etc/cups/cupsd.conf --to debian-13 --dry-run",
  "`apply`, removing 20 Locations": "apply etc/cups/cupsd.conf removals --dry-run",
  "`apply`, one Allow for each of the 200": "apply etc/cups/cupsd.conf additions --dry-run",
};

/** Each gives one queue its own Location. */
export function fragments(count) {
  return Array.from({ length: count }, (_, index) => `# Floor ${index}.\n${queueLocation(index)}`);
}

const shared = () => stockFile().replace("Listen localhost:631", "Port 631");

/** Any of these interfaces may hold a client, in any combination. */
export function vlans(count) {
  const location = (index) =>
    `<Location /printers/floor${index}>\n  Order allow,deny\n  Allow @IF(vlan${index})\n</Location>\n`;
  return shared() + times(count, location);
}

export function manyLocations(count) {
  return shared() + times(count, queueLocation);
}

/** A repository that has nothing to do with CUPS: a tenth YAML or scripts, and a fifth that may set up a machine. */
export function otherFiles(count) {
  const body = (line) => Array.from({ length: 60 }, (_, at) => line(at)).join("\n");
  const yaml = body((at) => `key${at}: { name: value ${at} }`);
  const script = `#!/bin/sh\n${body((at) => `echo "step ${at}" >>/tmp/log`)}`;
  const code = body((at) => `value${at} = compute(${at})`);
  const texts = { yaml, sh: script, py: code, json: JSON.stringify(code.split("\n")) };
  const endings = "yaml sh py py json json ts ts ts ts js js c c h go md md txt html".split(" ");
  return Array.from({ length: count }, (_, at) => {
    const ending = endings[at % endings.length];
    return [`part${at % 25}/folder${at % 401}/file${at}.${ending}`, texts[ending] ?? code];
  });
}

/** Each sed adds one network to the packaged file. */
export function dockerfileWithSeds(count) {
  const sed = (index) => `RUN sed -i '/<Location \\/>/a Allow ${network(index)}' /etc/cups/cupsd.conf\n`;
  return `FROM debian:12\nRUN sed -i 's/^Listen localhost:631/Port 631/' /etc/cups/cupsd.conf\n${times(count - 1, sed)}`;
}

const configMap = (index) =>
  `---\nkind: ConfigMap\nmetadata: { name: site${index} }\ndata:\n  cupsd.conf: |\n    Listen localhost:631\n    MaxJobs ${index}\n`;

export const DEPLOYMENTS = {
  "1,200 writes in a script": {
    name: "setup.sh",
    most: 1200,
    text: (count) => times(count, (index) => `echo "ServerAlias host${index}.example.com" >>/etc/cups/cupsd.conf\n`),
  },
  "600 configs in a YAML file": { name: "sites.yaml", most: 600, text: (count) => times(count, configMap) },
};
