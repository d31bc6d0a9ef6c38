// A comparison skips what an edit cannot have changed, and a tried edit reuses decisions. Neither may alter a result.

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withFacts } from "../../../src/access/decide/server/server.js";
import { serversToCompare, settingChanges } from "../../../src/access/diff/diff.js";
import { actionClasses } from "../../../src/access/diff/requests/action-classes.js";
import { haveSameAccess, haveSameDecisions } from "../../../src/access/diff/requests/same-decisions.js";
import { serverWideChanges } from "../../../src/access/diff/requests/server-wide-changes.js";
import { tableOn } from "../../../src/access/matrix/access-table/access-table.js";
import { LOCAL_CLASSES } from "../../../src/access/matrix/classes/client-classes.js";
import { assumedServerOf } from "../../../src/access/matrix/core/assumptions.js";
import { matrixOfRequest } from "../../../src/access/matrix/core/matrices.js";
import { clientClassesOf, identityClassesOf } from "../../../src/access/matrix/core/matrix.js";
import { loadModel } from "../../../src/config/model/load/load.js";
import { lines } from "../../support/findings.js";
import { accessConfig, pick, ruleLine } from "../../support/generators.js";
import { runs } from "../../support/needs.js";
import { printers, serverConfig } from "../../support/servers.js";

const SETTINGS = [
  "WebInterface Yes",
  "WebInterface No",
  "DefaultShared No",
  "DefaultEncryption Never",
  "DefaultAuthType None",
  "HostNameLookups On",
  "ServerName 10.1.2.3",
  "Listen /run/cups/cups.sock",
  "SSLPort 443",
  "DefaultPolicy guest",
  "ServerAlias *",
  "LogLevel debug",
];

/** A file, and the same with one more line: a setting at the end, or a rule in some block. */
const editedConfig = fc
  .tuple(fc.oneof(accessConfig, serverConfig), fc.boolean(), pick(SETTINGS), ruleLine, fc.nat())
  .map(([text, isSetting, setting, rule, choice]) => {
    const all = text.split("\n");
    const tags = all.flatMap((line, index) => (/^\s*<(?:Location|Limit)/.test(line) ? [index] : []));
    if (isSetting || tags.length === 0) return [text, `${text}${setting}\n`];
    return [text, all.toSpliced(tags[choice % tags.length] + 1, 0, rule).join("\n")];
  });

/** Each server's decisions on a request, for every class of clients and users that either distinguishes. */
function decisionsOn(servers, action) {
  const matrices = servers.map((server) => matrixOfRequest(server, action));
  const clients = [...clientClassesOf(matrices), ...LOCAL_CLASSES].map(({ client }) => client);
  const users = identityClassesOf(matrices);
  const decisionsIn = (row) => users.flatMap((who) => [false, true].map((tls) => row.resultFor(who, tls).decision));
  return matrices.map((matrix) => clients.map((client) => decisionsIn(matrix.rowFor(client)).join()));
}

it("skips only requests that both servers decide alike", () => {
  const counts = { skipped: 0, compared: 0 };
  fc.assert(
    fc.property(editedConfig, printers, (texts, printers) => {
      const servers = serversToCompare(texts.map((text) => loadModel(text, { printers })));
      for (const { action } of actionClasses(servers)) {
        const isSkipped = haveSameDecisions(servers, action);
        counts[isSkipped ? "skipped" : "compared"]++;
        if (!isSkipped) continue;
        const [before, after] = decisionsOn(servers, action);
        expect(after, JSON.stringify(action)).toEqual(before);
      }
    }),
    runs(300),
  );
  expect(Math.min(counts.skipped, counts.compared)).toBeGreaterThan(0);
});

it("skips a whole comparison only where it would find nothing", () => {
  const counts = { skipped: 0, compared: 0 };
  fc.assert(
    fc.property(editedConfig, printers, (texts, printers) => {
      const servers = serversToCompare(texts.map((text) => loadModel(text, { printers })));
      const isSkipped = haveSameAccess(servers);
      counts[isSkipped ? "skipped" : "compared"]++;
      if (!isSkipped) return;
      expect(serverWideChanges(servers)).toEqual([]);
      for (const { action } of actionClasses(servers)) {
        const [before, after] = decisionsOn(servers, action);
        expect(after, JSON.stringify(action)).toEqual(before);
      }
    }),
    runs(300),
  );
  expect(Math.min(counts.skipped, counts.compared)).toBeGreaterThan(0);
});

it("gives an edited server the same table with the original's caches as with its own", () => {
  fc.assert(
    fc.property(editedConfig, printers, ([oldText, newText], queues) => {
      // The queues of one array of bytes are read once, so all the servers have the same ones, as in a search.
      const options = { printers: queues && new TextEncoder().encode(queues) };
      const serverOf = (text) => assumedServerOf(loadModel(text, options));
      const original = serverOf(oldText);
      tableOn(original, {});
      const sharing = withFacts(serverOf(newText), { sharedCaches: original.sharedCaches });
      expect(tableOn(sharing, {})).toEqual(tableOn(serverOf(newText), {}));
    }),
    runs(300),
  );
});

describe("lines that are written alike", () => {
  const changedPaths = (...sides) =>
    settingChanges(sides.map(([source, cups]) => loadModel(source, { cups }))).map(({ path }) => path);

  it("differ if a line of a Location moves past a Limit", () => {
    const limit = "<Limit GET>|Order allow,deny|</Limit>";
    const before = lines(`Port 631|<Location />|AuthType Basic|${limit}|</Location>`);
    const after = lines(`Port 631|<Location />|${limit}|AuthType Basic|</Location>`);
    expect(changedPaths([before, "2.4.19"], [after, "2.4.19"])).toContain("Location[/].Limit[GET].AuthType");
  });

  it("differ if DefaultAuthType changes what they mean", () => {
    const blocks =
      "<Location />|AuthType Default|</Location>|<Policy default>|<Limit All>|AuthType Default|</Limit>|</Policy>";
    const paths = changedPaths([lines(`Port 631|${blocks}`)], [lines(`Port 631|DefaultAuthType Negotiate|${blocks}`)]);
    expect(paths).toEqual(["DefaultAuthType", "Location[/].AuthType", "Policy[default].Limit[All].AuthType"]);
  });

  it("differ if two releases have other defaults", () => {
    expect(changedPaths(["Port 631\n", "1.6.0"], ["Port 631\n", "2.4.19"])).toContain("Timeout");
  });
});
