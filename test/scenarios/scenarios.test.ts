import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { hasNamespaces, hasProgram } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

// In a .txt file, "=== TITLE" starts a scenario, "-- PATH" one of its files and "-- check" its script, which holds
// if no line fails. "-- needs" lists programs, or root.

const FOLDER = "test/scenarios";
const PRELUDE = readFileSync(`${FOLDER}/prelude.sh`, "utf8");

const lines = (text) => text.replaceAll("|", "\n");
const ADMINISTRATORS = "AuthType Default|Require user @SYSTEM";

/** A line that is one of these keys stands for its text. */
const SNIPPETS = {
  "[desktop]": readFileSync("test/fixtures/desktop.conf", "utf8").trimEnd(),
  "[lan]": lines("<Location />|  Order allow,deny|  Allow 192.0.2.0/24|</Location>"),
  "[anyone]": lines("<Location />|  Order allow,deny|  Allow all|</Location>"),
  "[guarded admin]": lines(`<Location /admin>|${ADMINISTRATORS}|Order allow,deny|</Location>`),
  "[guarded policy]": lines(
    "<Policy default>|<Limit Print-Job Validate-Job Create-Job Send-Document Get-Jobs Get-Printer-Attributes>|" +
      `Order deny,allow|</Limit>|<Limit CUPS-Get-Document>|${ADMINISTRATORS}|</Limit>|<Limit All>|${ADMINISTRATORS}|</Limit>|</Policy>`,
  ),
};

function partsOf(body) {
  const parts = body.split(/^-- (\S+)\n/m).slice(1);
  const expand = (text) => text.replace(/^\[[a-z ]+\]$/gm, (key) => SNIPPETS[key] ?? key);
  return Object.fromEntries(parts.flatMap((name, at) => (at % 2 === 0 ? [[name, expand(parts[at + 1])]] : [])));
}

for (const group of readdirSync(FOLDER).filter((name) => name.endsWith(".txt"))) {
  describe(group.slice(0, -".txt".length), () => {
    for (const scenario of readFileSync(`${FOLDER}/${group}`, "utf8").split(/^=== /m).slice(1)) {
      const { check, needs = "", ...files } = partsOf(scenario);
      const able = needs
        .split(/\s+/)
        .filter(Boolean)
        .every((need) => (need === "root" ? hasNamespaces() : hasProgram(need)));
      it.skipIf(!able)(scenario.split("\n", 1)[0], () => {
        const copies = Object.entries(files).flatMap(([name, text]) =>
          ["work", "before"].map((folder) => [`${folder}/${name}`, text]),
        );
        const { path, shell } = scratch(Object.fromEntries(copies));
        for (const folder of ["work", "node_modules"]) mkdirSync(path(folder), { recursive: true });
        symlinkSync(resolve("."), path("node_modules/cupsconf"));
        const { status, stdout, stderr } = shell(`cd work\n${PRELUDE}${check}`);
        expect(status, stdout + stderr).toBe(0);
      });
    }
  });
}
