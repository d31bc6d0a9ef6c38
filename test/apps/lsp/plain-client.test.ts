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

it("outlives a client that refuses to watch files", async () => {
  const { open, registrations } = await startServer({}, {}, {}, { refuses: true });
  const file = await open("Listen localhost:631\n");
  await expect.poll(() => registrations.length).toBe(1);
  expect(await file.change("Listen localhost:631\nTimeout 1month\n")).toMatchObject([{ code: "misread-value" }]);
});

it("offers no command to a client that cannot apply an edit, and no tag to one that has none", async () => {
  const text = "Listen localhost:631\nMax‸Jobs 1\nMaxJobs 2\n";
  const plain = await (await startServer({}, {}, {}, { applyEdit: false })).open(text);
  const able = await (await startServer()).open(text);
  expect([plain.diagnostics[0].tags, able.diagnostics[0].tags]).toEqual([undefined, [1]]);
  expect(await plain.ask("codeAction")).toEqual([]);
});

it.each([
  ["git:/repo/cups-files.conf?ref=cupsd.conf", []],
  ["vscode-vfs://host/cups-files/repo/cupsd.conf", ["wrong-file", "missing-listener"]],
])("takes the kind of %s from its last part", async (uri, codes) => {
  const { notify } = await startServer();
  const found = await notify(...opening(uri, "ErrorLog syslog\n"));
  expect(found.map(({ code }) => code).sort()).toEqual(codes.sort());
});

it("shows an open /admin on its line of our JSON", async () => {
  const json = {
    formatVersion: 1,
    settings: { Port: [631] },
    locations: [{ path: "/admin/conf", settings: { Order: "allow,deny", Allow: ["all"] } }],
  };
  const text = JSON.stringify(json, null, 2);
  const { diagnostics } = await (await startServer()).open(text, "print.cupsd.jsonc");
  const { range } = diagnostics.find(({ message }) => message.includes("replace cupsd.conf"));
  expect(text.split("\n")[range.start.line]).toMatch(/\/admin\/conf|"all"/);
});
