import { readFileSync } from "node:fs";

// Each .txt file in test/scenarios has the scenarios of one command. In it, "=== TITLE" starts a scenario,
// "-- PATH" one of its files and "-- check" its script, which passes if no line fails. "-- needs" lists programs, or root.

const lines = (text) => text.replaceAll("|", "\n");
const ADMINISTRATORS = "AuthType Default|Require user @SYSTEM";

/** A line that is one of these keys stands for its text. */
const SNIPPETS = {
  "[desktop]": readFileSync("test/fixtures/desktop.conf", "utf8").trimEnd(),
  "[stock]": readFileSync("test/fixtures/usual.conf", "utf8").trimEnd(),
  "[users]": lines("root:x:0:0::/root:/bin/sh|lp:x:7:7::/:/bin/false|ann:x:1000:1000::/:/bin/sh"),
  "[groups]": lines("root:x:0:|lp:x:7:|lpadmin:x:110:ann"),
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

export function readScenarios(path) {
  const texts = readFileSync(path, "utf8").split(/^=== /m).slice(1);
  return texts.map((text) => {
    const { check, needs = "", ...files } = partsOf(text);
    return { title: text.split("\n", 1)[0], check, needs: needs.split(/\s+/).filter(Boolean), files };
  });
}
