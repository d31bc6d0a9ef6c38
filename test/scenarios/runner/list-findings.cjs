// Loaded into the command by `findings` in prelude.sh. When the command ends, it turns the JSON report into lines for
// grep. A second Node.js would cost as much as the command, and a minimal system has no other reader of JSON.
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

function findingLines({ file, diagnostics }) {
  return diagnostics.map(
    (finding) => `${finding.file ?? file}:${finding.line} ${finding.severity} ${finding.rule} ${finding.message}\n`,
  );
}

process.on("exit", () => {
  const report = readFileSync(join(__dirname, "report.json"), "utf8");
  if (report === "") return;
  const { files } = JSON.parse(report);
  writeFileSync("read", files.map(({ file }) => `${file}\n`).join(""));
  writeFileSync("found", files.flatMap(findingLines).join(""));
});
