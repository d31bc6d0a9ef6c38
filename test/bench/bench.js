// Every comparison is made within this one run. Name sections to run only those, as in `npm run bench -- many editor`.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { cpus } from "node:os";
import { dirname, join } from "node:path";
import {
  DEPLOYMENTS,
  dockerfileWithSeds,
  editedVersion,
  fragments,
  LARGE_COMMANDS,
  largeServer,
  longFile,
  manyLocations,
  otherFiles,
  SHAPES,
  stockFile,
  TASKS,
  vlans,
} from "./inputs.js";
import { editor, many, slowest } from "./real-files.js";
import { CUPSCONF, measure, ms, race, ratio, root, time, write } from "./timing.js";

/** Besides the one that runs the build. */
const OTHER_NODES = [18, 22, 24];
const LAST_RELEASE = "03ab0a6";

/** conda-forge's builds, where micromamba is at hand. */
function otherNodes() {
  if (spawnSync("micromamba", ["--version"]).error) {
    console.log(`Node.js ${OTHER_NODES.join(", ")}: skipped, since micromamba is not installed.`);
    return [];
  }
  return OTHER_NODES.map((major) => {
    const prefix = join(root, `node-${major}`);
    time(["micromamba", "create", "-y", "-p", prefix, "-c", "conda-forge", `nodejs=${major}`]);
    return join(prefix, "bin/node");
  });
}

function start() {
  const file = write("stock/cupsd.conf", stockFile());
  const rc = write("rc.json", '{ "cups": "debian-12", "ignore": ["old/"] }');
  const commands = {
    lint: ["lint", file],
    "lint with settings": ["lint", file, "--config", rc],
    set: ["set", file, "LogLevel", "debug", "--dry-run"],
    "add Allow": ["add", file, "Allow", "@LOCAL", "--location", "/", "--dry-run"],
    "ctl --share-printers": ["ctl", file, "--share-printers", "--dry-run"],
  };
  console.log(`One stock file, in bare starts\n\n| Node.js | bare | ${Object.keys(commands).join(" | ")} |`);
  for (const node of [process.execPath, ...otherNodes()]) {
    const runs = Object.values(commands).map((args) => [node, CUPSCONF[1], ...args]);
    const [bare, ...others] = race([[node, write("empty.cjs", "")], ...runs], 61);
    const version = spawnSync(node, ["--version"], { encoding: "utf8" }).stdout.trim();
    console.log(`| ${version} | ${ms(bare)} | ${others.map((laps) => ratio(laps, bare)).join(" | ")} |`);
  }
}

/** The factors of time and memory from a tenth of `most` to all of it, and the time at the end. */
function growthOf(most, measureAt) {
  const [none, small, large] = [0, most / 10, most].map((count) => {
    const laps = Array.from({ length: 3 }, () => measureAt(count));
    // Noise only adds, and a little of it swamps the small difference that is divided by.
    return [0, 1].map((figure) => Math.min(...laps.map((lap) => lap[figure])));
  });
  const factors = [0, 1].map((figure) => ((large[figure] - none[figure]) / (small[figure] - none[figure])).toFixed(1));
  return { factors: factors.join(" / "), seconds: (large[0] / 1000).toFixed(1) };
}

function tasks() {
  console.log("From 500 to 5,000\n\n| | time / memory | at 5,000 |");
  const folder = join(root, "task");
  for (const [title, { files, args, program }] of Object.entries(TASKS)) {
    const { factors, seconds } = growthOf(5000, (count) => {
      rmSync(folder, { recursive: true, force: true });
      for (const [name, text] of Object.entries(files(count))) write(`task/${name}`, text);
      return measure(program ? [program] : [CUPSCONF[1], ...args.split(" "), "--cups", "2.4"], folder);
    });
    console.log(`| ${title} | ${factors} | ${seconds} s |`);
  }
}

/** Returns the folder of its build. */
function lastRelease() {
  const folder = dirname(write("release/.keep", ""));
  const install = `git archive ${LAST_RELEASE} | tar -x -C "$0" && cd "$0" && npm ci --no-audit --no-fund`;
  time(["sh", "-c", install, folder], ".", 0);
  return folder;
}

function search() {
  for (const [name, text] of otherFiles(10_000)) write(`repository/${name}`, text);
  const folder = dirname(write("repository/cupsd.conf", stockFile()));
  const programs = [CUPSCONF[1], join(lastRelease(), "bin/cupsconf.js")];
  const [now, then] = race(
    programs.map((program) => [process.execPath, program, "lint"]),
    11,
    folder,
  );
  console.log(`A search among 10,000 other files: ${ms(now)}, ${ratio(now, then)} times as long as ${LAST_RELEASE}`);
}

function deployment() {
  const files = [write("image/Dockerfile", dockerfileWithSeds(20)), write("plain/cupsd.conf", stockFile())];
  const [image, plain] = race(
    files.map((file) => [...CUPSCONF, "lint", file]),
    21,
  );
  console.log(`A Dockerfile with 20 runs of sed: ${ms(image)}, ${ratio(image, plain)} lints of the stock file`);
  console.log("From a tenth of the size to all of it\n\n| | time / memory | at the end |");
  for (const [title, { name, most, text }] of Object.entries(DEPLOYMENTS)) {
    const lintAt = (count) => measure([CUPSCONF[1], "lint", write(`deployment/${name}`, text(count + 1))]);
    const { factors, seconds } = growthOf(most, lintAt);
    console.log(`| ${title} | ${factors} | ${seconds} s |`);
  }
}

function large() {
  const folder = join(root, "large");
  for (const [name, text] of Object.entries(largeServer())) write(`large/${name}`, text);
  const on = (args) => [...CUPSCONF, ...args.split(" "), "--cups", "debian-12"];
  const commands = ["lint etc/cups/cupsd.conf", ...Object.values(LARGE_COMMANDS)].map(on);
  const [lint, ...others] = race(commands, 7, folder);
  console.log(`5,000 queues, in lints of that file (${ms(lint)})\n`);
  for (const [index, title] of Object.keys(LARGE_COMMANDS).entries())
    console.log(`| ${title} | ${ratio(others[index], lint)} |`);
}

function table() {
  const counts = [22, 220, 2200];
  for (const command of ["lint", "access"]) {
    const runs = counts.map((count) => [...CUPSCONF, command, write(`vlans-${count}.conf`, vlans(count))]);
    const laps = race(runs, 3).map((lap, at) => `${counts[at]}: ${ms(lap)}`);
    console.log(`\`${command}\`, a Location for each VLAN. ${laps.join(", ")}`);
  }
  const file = write("intent/cupsd.conf", manyLocations(2000));
  write("intent/.cupsconfrc.json", '{ "expect": { "print": { "onlyFrom": ["192.0.2.0/24"] } } }');
  const [lap, peak] = measure(["--max-old-space-size=512", CUPSCONF[1], "lint", file]);
  console.log(`\`lint\`, an unmet onlyFrom and 2,000 Locations: ${lap.toFixed(0)} ms, peak ${peak.toFixed(0)} MB`);
}

function merge() {
  const folder = dirname(write("merge/base.conf", longFile()));
  for (const [index, text] of fragments(200).entries()) write(`merge/conf.d/${1000 + index}.conf`, text);
  const on = (args) => [...CUPSCONF, ...args.split(" "), "--cups", "debian-12"];
  time(on("merge cupsd.conf conf.d --base base.conf"), folder);
  const [lint, merging] = race([on("lint cupsd.conf"), on("merge base.conf conf.d --dry-run")], 7, folder);
  console.log(`200 fragments into 2,000 lines: ${ratio(merging, lint)} lints of the result (${ms(lint)})`);
  const commented = (count) =>
    Array.from({ length: count }, (_, at) => `# Number ${at}.\nServerAlias h${at}.example\n`).join("");
  const merges = [1000, 10_000].map((count) =>
    on(`merge base.conf ${write(`merge/${count}.conf`, commented(count))} --dry-run`),
  );
  const [short, long] = race(merges, 3, folder);
  console.log(`A fragment of 10,000 commented lines: ${ms(long)}, ${ratio(long, short)} times as long as one of 1,000`);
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
    const files = (count) => [write("a.conf", make(count)), write("b.conf", editedVersion(make(count)))];
    const cells = Object.values(commands).map(
      (command) =>
        growthOf(10_000, (count) => measure([CUPSCONF[1], ...command(...files(count)), "--cups", "2.4"])).factors,
    );
    console.log(`| ${shape} | ${cells.join(" | ")} |`);
  }
}

try {
  console.log(`Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  const sections = { start, many, slowest, editor, growth, tasks, large, table, merge, search, deployment };
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections)) await sections[name]();
} finally {
  rmSync(root, { recursive: true });
}
