// Every comparison is made within this one run. Name sections to run only those: start, many, editor, growth.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createMessageConnection } from "vscode-languageserver/node.js";
import { writeConfig } from "../e2e/cupsd/scratch.js";
import { editedVersion, generatedFiles, longFile, realFiles, SHAPES, stockFile } from "./inputs.js";

// Node reads these certificates at every start, which would flatter any ratio to a bare start.
delete process.env.NODE_EXTRA_CA_CERTS;

const root = mkdtempSync(join(tmpdir(), "cupsconf-bench-"));
const CUPSCONF = [process.execPath, resolve("bin/cupsconf.js")];
const CORPUS = join(process.env.CUPSCONF_TEST_DATA ?? "../shared", "corpus/cupsd");

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const ms = (laps) => `${median(laps).toFixed(0)} ms`;
/** Taken round by round, since the machine's pace drifts more between rounds than within one. */
const ratio = (a, b) => median(a.map((lap, round) => lap / b[round])).toFixed(2);

function write(name, text) {
  writeFileSync(join(root, name), text);
  return join(root, name);
}

function time([command, ...args]) {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(command, args, { stdio: ["ignore", "ignore", "pipe"] });
  if (error || status > 1) throw error ?? new Error(`${args.join(" ")}: ${stderr}`);
  return performance.now() - start;
}

/** The milliseconds of each command in each round. They take turns, so that a busy spell hits all alike. */
function race(commands, rounds) {
  const laps = Array.from({ length: rounds }, () => commands.map(time));
  return commands.map((_, index) => laps.map((lap) => lap[index]));
}

/** Milliseconds and peak megabytes. */
function measure(args) {
  const probe = write(
    "peak.cjs",
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(join(root, "peak"))}, String(process.resourceUsage().maxRSS)));`,
  );
  return [
    time([process.execPath, "-r", probe, CUPSCONF[1], ...args]),
    Number(readFileSync(join(root, "peak"), "utf8")) / 1024,
  ];
}

function start() {
  const file = write("cupsd.conf", stockFile());
  const rc = write("rc.json", '{ "cups": "debian-12", "ignore": ["old/"] }');
  const [bare, lint, withRc] = race(
    [
      [process.execPath, write("empty.cjs", "")],
      [...CUPSCONF, "lint", file],
      [...CUPSCONF, "lint", file, "--config", rc],
    ],
    151,
  );
  console.log(
    `One stock file: ${ms(lint)}, ${ratio(lint, bare)} times a bare start (${ms(bare)}); with settings, ${ratio(withRc, bare)} times`,
  );
}

function many() {
  for (const [name, texts] of [
    ["generated", generatedFiles(1000)],
    ...(existsSync(CORPUS) ? [["real", realFiles(CORPUS, 1000)]] : []),
  ]) {
    mkdirSync(join(root, name));
    const files = texts.map((text, index) => write(`${name}/${index}.conf`, text));
    const [ours, augeas] = race(
      [
        [...CUPSCONF, "lint", ...files],
        ["augtool", "-A", "--transform", `Cups incl ${join(root, name)}/*.conf`, "match", "/augeas//error"],
      ],
      9,
    );
    console.log(
      `1,000 ${name} files: ${ms(ours)}, peak ${measure(["lint", ...files])[1].toFixed(0)} MB; Augeas ${ms(augeas)}, ${ratio(augeas, ours)} times as long`,
    );
    // Real files name hosts, which cupsd would look up.
    if (name !== "generated") continue;
    const cupsd = texts.reduce(
      (sum, text) => sum + time(["/usr/sbin/cupsd", "-t", ...writeConfig(join(root, "cups"), text)]),
      0,
    );
    console.log(`  cupsd -t once for each: ${cupsd.toFixed(0)} ms, ${(cupsd / median(ours)).toFixed(2)} times as long`);
  }
}

async function editor() {
  const server = spawn(CUPSCONF[0], [CUPSCONF[1], "lsp"]);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const published = () => new Promise((done) => connection.onNotification("textDocument/publishDiagnostics", done));
  const textDocument = { uri: `file://${root}/cupsd.conf`, languageId: "cupsd", version: 0, text: longFile() };
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  await Promise.all([published(), connection.sendNotification("textDocument/didOpen", { textDocument })]);
  const laps = [];
  for (let version = 1; version <= 150; version++) {
    const at = { line: 0, character: 2 };
    const begun = performance.now();
    const change = {
      textDocument: { uri: textDocument.uri, version },
      contentChanges: [{ range: { start: at, end: at }, text: "x" }],
    };
    await Promise.all([published(), connection.sendNotification("textDocument/didChange", change)]);
    laps.push(performance.now() - begun);
  }
  server.kill();
  const warm = laps.slice(50).sort((a, b) => a - b);
  console.log(
    `Editor, ${textDocument.text.split("\n").length} lines, keystroke to diagnostics: median ${median(warm).toFixed(1)} ms, 95th percentile ${warm[94].toFixed(1)} ms`,
  );
}

function growth() {
  const commands = {
    lint: (a) => ["lint", a],
    fmt: (a) => ["fmt", a],
    fix: (a) => ["lint", "--fix", a],
    export: (a) => ["export", a],
    access: (a) => ["access", a],
    diff: (a, b) => ["diff", a, b],
  };
  console.log(
    `From 1,000 to 10,000, the factors of time / memory above those of an empty run\n\n| | ${Object.keys(commands).join(" | ")} |`,
  );
  for (const [shape, make] of Object.entries(SHAPES)) {
    const cells = Object.values(commands).map((command) => {
      const [none, small, large] = [0, 1000, 10_000].map((count) => {
        const laps = Array.from({ length: 5 }, () =>
          measure(command(write("a.conf", make(count)), write("b.conf", editedVersion(make(count))))),
        );
        // Noise only adds, and a little of it swamps the small difference that is divided by.
        return [0, 1].map((figure) => Math.min(...laps.map((lap) => lap[figure])));
      });
      return [0, 1]
        .map((figure) => ((large[figure] - none[figure]) / (small[figure] - none[figure])).toFixed(1))
        .join(" / ");
    });
    console.log(`| ${shape} | ${cells.join(" | ")} |`);
  }
}

try {
  console.log(`Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  const sections = { start, many, editor, growth };
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections)) await sections[name]();
} finally {
  rmSync(root, { recursive: true });
}
