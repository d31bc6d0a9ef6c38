// The sections that time everyday work, on the real files of the test data.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node.js";
import { writeConfig } from "../e2e/cupsd/scratch.js";
import { generatedFiles, longFile, realFiles, stockFile } from "./inputs.js";
import { CUPSCONF, measure, median, ms, race, ratio, root, time, write } from "./timing.js";

const CORPUS = resolve(process.env.CUPSCONF_TEST_DATA ?? "../shared", "corpus/cupsd");

const HARDENED = JSON.stringify({ extends: "cupsconf:hardened" });
const INTENT = JSON.stringify({
  expect: {
    print: { from: ["192.0.2.0/24"], onlyFrom: ["192.0.2.0/24"] },
    administer: { users: ["@SYSTEM"], onlyFrom: ["192.0.2.0/28"] },
  },
});

const PARSE_AND_PRINT = `import { readFileSync } from "node:fs";
  import { parse, print } from ${JSON.stringify(pathToFileURL("dist/index.js").href)};
  for (const file of process.argv.slice(2)) print(parse(readFileSync(file)));`;

/** Some real files are too broken to format or to edit, and the command says so with this exit code. */
const COULD_NOT_RUN = 2;

function hasCorpus(section) {
  if (!existsSync(CORPUS)) console.log(`${section}: skipped, since there are no real files in ${CORPUS}.`);
  return existsSync(CORPUS);
}

/** The real files name hosts, which cupsd would look up, so this uses generated ones. */
function againstCupsd() {
  const texts = generatedFiles(1000);
  const files = texts.map((text, index) => write(`generated/${index}.conf`, text));
  const [lint] = race([[...CUPSCONF, "lint", ...files]], 5);
  let cupsd = 0;
  for (const text of texts) cupsd += time(["/usr/sbin/cupsd", "-t", ...writeConfig(join(root, "cups"), text)]);
  console.log(`1,000 generated files: lint ${ms(lint)}, cupsd -t ${(cupsd / median(lint)).toFixed(2)} times as long`);
}

/** Settings that switch off each rule that has its file in the folder of the access rules. */
function withoutAccessRules() {
  const { rules } = JSON.parse(execFileSync(CUPSCONF[0], [CUPSCONF[1], "rules", "--format", "json"]));
  const accessRules = rules.filter(({ name }) => existsSync(`src/lint/rules/access/${name}.ts`));
  return JSON.stringify({ rules: Object.fromEntries(accessRules.map(({ name }) => [name, "off"])) });
}

export function many() {
  againstCupsd();
  if (!hasCorpus("many")) return;
  const files = realFiles(CORPUS, 1000).map((text, index) => write(`real/${index}.conf`, text));
  const lintCommand = [...CUPSCONF, "lint", "--format", "json"];
  const commands = [
    ["augtool", "-A", "--transform", `Cups incl ${dirname(files[0])}/*.conf`, "match", "/augeas//error"],
    [process.execPath, write("parse.mjs", PARSE_AND_PRINT), ...files],
    [...lintCommand, ...files],
    [...CUPSCONF, "fmt", "--check", ...files],
    [...lintCommand, "--config", write("lines-only.json", withoutAccessRules()), ...files],
  ];
  const [augeas, parse, lint, fmt, linesOnly] = race(commands, 5, ".", COULD_NOT_RUN);
  const [, peak] = measure([CUPSCONF[1], "lint", ...files]);
  console.log(`1,000 real files: Augeas parses them in ${ms(augeas)}`);
  console.log(`  parse and print: ${ms(parse)}, ${ratio(parse, augeas)} of Augeas's time`);
  console.log(`  lint: ${ms(lint)}, ${ratio(lint, augeas)} of Augeas's time, peak ${peak.toFixed(0)} MB`);
  console.log(`  lint without the access rules: ${ms(linesOnly)}, ${ratio(linesOnly, augeas)} of Augeas's time`);
  console.log(`  fmt --check: ${ms(fmt)}, ${ratio(fmt, lint)} lints`);

  const settings = [[], ["--config", write("hardened.json", HARDENED)], ["--config", write("intent.json", INTENT)]];
  const lints = settings.map((flags) => [...lintCommand, ...flags, ...files.slice(0, 200)]);
  const [plain, hardened, intent] = race(lints, 5);
  console.log(`200 real files: lint ${ms(plain)}`);
  console.log(`  under cupsconf:hardened: ${ms(hardened)}, ${ratio(hardened, plain)} plain lints`);
  console.log(`  with an intent: ${ms(intent)}, ${ratio(intent, plain)} plain lints`);
}

const ON_ONE_FILE = [
  "lint FILE --config intent.json",
  "lint FILE --config intent.json --fix --unsafe --dry-run",
  "access FILE",
  "export FILE",
  "add FILE Allow 10.9.0.0/16 --location / --dry-run",
  "ctl FILE --share-printers --remote-admin --dry-run",
  "diff stock.conf FILE",
  "migrate FILE --to 2.4.20 --dry-run",
];

export function slowest() {
  if (!hasCorpus("slowest")) return;
  write("intent.json", INTENT);
  write("stock.conf", stockFile());
  const bareStart = [process.execPath, write("empty.cjs", "")];
  const files = readdirSync(CORPUS).map((name) => join(CORPUS, name));
  console.log("Each real file by itself, in bare starts\n\n| | median | slowest |");
  for (const command of ON_ONE_FILE) {
    const starts = files.map((file) => {
      const args = command.split(" ").map((word) => (word === "FILE" ? file : word));
      const [bare, run] = race([bareStart, [...CUPSCONF, ...args, "--cups", "debian-12"]], 1, root, COULD_NOT_RUN);
      return run[0] / bare[0];
    });
    console.log(`| ${command} | ${median(starts).toFixed(1)} | ${Math.max(...starts).toFixed(1)} |`);
  }
}

/** The milliseconds from each keystroke to its diagnostics, sorted. The first 50 keystrokes only warm the server up. */
async function timeKeystrokes(folder, texts, count) {
  const server = spawn(CUPSCONF[0], [CUPSCONF[1], "lsp"]);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const sendAndWait = (method, params) =>
    Promise.all([
      new Promise((done) => connection.onNotification("textDocument/publishDiagnostics", done)),
      connection.sendNotification(method, params),
    ]);
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  const laps = [];
  for (const [index, text] of texts.entries()) {
    const uri = pathToFileURL(join(folder, `${index}.cupsd.conf`)).href;
    const textDocument = { uri, languageId: "cupsd", version: 0, text: `# \n${text}` };
    await sendAndWait("textDocument/didOpen", { textDocument });
    for (let version = 1; version <= count; version++) {
      const inComment = { line: 0, character: 2 };
      const contentChanges = [{ range: { start: inComment, end: inComment }, text: "x" }];
      const begun = performance.now();
      await sendAndWait("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
      laps.push(performance.now() - begun);
    }
  }
  server.kill();
  return laps.slice(50).sort((a, b) => a - b);
}

function printKeystrokes(title, laps) {
  const percentile = laps[Math.floor(laps.length * 0.95)];
  console.log(`Editor, ${title}: median ${median(laps).toFixed(1)} ms, 95th percentile ${percentile.toFixed(1)} ms`);
}

export async function editor() {
  printKeystrokes("2,000 lines", await timeKeystrokes(root, [longFile()], 150));
  if (!hasCorpus("editor")) return;
  const folder = dirname(write("with-intent/.cupsconfrc.json", INTENT));
  printKeystrokes("real files with an intent", await timeKeystrokes(folder, realFiles(CORPUS, 100), 4));
}
