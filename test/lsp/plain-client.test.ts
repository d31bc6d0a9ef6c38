import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { startServer } from "./client.js";

const opening = (uri, text) => [
  "textDocument/didOpen",
  { textDocument: { uri, languageId: "cupsd", version: 1, text } },
];

it("gives a client with no capabilities only the plain forms", async () => {
  const { open, connection } = await startServer({}, {}, {});
  const file = await open("Listen localhost:631\nTime‸out 1month\n<Location />\n  Order allow,deny\n</Location>\n");
  const { contents } = await file.ask("hover");
  expect([contents.kind, /[*`]/.test(contents.value)]).toEqual(["plaintext", false]);
  expect((await file.ask("documentSymbol")).at(-1)).toMatchObject({
    name: "Order",
    containerName: "Location /",
    location: { uri: file.uri },
  });

  const [action] = await file.ask("codeAction");
  const edits = [];
  connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: edits.push(edit) > 0 }));
  await connection.sendRequest("workspace/executeCommand", action);
  expect(file.apply(edits[0])).toContain("Timeout 30d");

  await file.change("<‸");
  const texts = (await file.ask("completion")).map(({ textEdit }) => textEdit.newText);
  expect([texts.some((text) => text.startsWith("<Location />")), texts.join().includes("$")]).toEqual([true, false]);
});

it("takes a URI with a host, and reads the settings only for its own", async () => {
  const { notify, root } = await startServer({ ".cupsconfrc.json": '{ "rules": { "misread-value": "off" } }' });
  const codesAt = async (host) =>
    (await notify(...opening(`file://${host}${root}/cupsd.conf`, "Listen localhost:631\nTimeout 1month\n"))).map(
      ({ code }) => code,
    );
  expect([await codesAt(hostname()), await codesAt("elsewhere")]).toEqual([[], ["misread-value"]]);
});

it("checks a burst of changes once", async () => {
  const { open, connection } = await startServer();
  const { uri } = await open("Listen localhost:631\n");
  const versions = [];
  connection.onNotification("textDocument/publishDiagnostics", ({ version }) => void versions.push(version));
  for (let version = 2; version <= 200; version++)
    connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges: [{ text: `MaxJobs ${version}\n` }],
    });
  while (versions.at(-1) !== 200) await sleep(20);
  expect(versions.length).toBeLessThan(20);
});

it("offers the cure of open administration", async () => {
  const { open } = await startServer();
  const file = await open("Port 631\n<Loc‸ation /admin/conf>\n  Allow all\n</Location>\n");
  const [{ edit }] = await file.ask("codeAction");
  expect(file.apply(edit)).toContain("Require user @SYSTEM");
});
