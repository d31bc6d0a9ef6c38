import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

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

/** The files of a folder, repeated with one setting varied. */
export function realFiles(folder, count) {
  const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  return Array.from({ length: count }, (_, index) => `MaxEvents ${index}\n${texts[index % texts.length]}`);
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

export function editedVersion(text) {
  return text.replaceAll("Allow 10.", "Allow 11.").replaceAll("example.com", "example.net");
}

export function longFile() {
  return SHAPES.Locations(483);
}
