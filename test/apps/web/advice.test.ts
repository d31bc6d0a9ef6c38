import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { describeError } from "../../../src/apps/web/engine/advice.js";
import { Engine } from "../../../src/apps/web/engine/engine.js";
import { MESSAGES } from "../../../src/diagnose/messages/recognise.js";
import { explain, migrate, why } from "../../../src/index.js";
import { lines } from "../../support/findings.js";

const DESKTOP = readFileSync("test/fixtures/desktop.conf", "utf8");
const STAMP = "[21/Feb/2026:10:00:00 +0000]";

function open(text, fileName = "cupsd.conf") {
  const engine = new Engine();
  engine.open(fileName, text, "debian-13");
  const snapshot = { text, cups: "debian-13", networks: [] };
  return { engine, snapshot, causesOf: (message) => engine.why(snapshot, message)[0].causes };
}

describe("advice on the page", () => {
  it("offers a cause's edit as a button, whatever the file is called", () => {
    const message = `E ${STAMP} Request from "192.0.2.7" using invalid Host: field "NAS".`;
    const [cause] = open(DESKTOP, "ann's cupsd.conf").causesOf(message);
    expect(cause.rewrite).toEqual({ type: "edits", edits: [{ action: "add", name: "ServerAlias", value: "NAS" }] });
    expect(cause.text).toMatch(/To change that, add ServerAlias NAS\.$/);
    expect(cause.command).toBeUndefined();
  });

  it.each([
    ["NETWORK", `192.0.2.7 - - ${STAMP} "GET /admin HTTP/1.1" 403 0 - -`],
    ["USER", `localhost - ann ${STAMP} "GET /admin HTTP/1.1" 401 0 - -`],
  ])("asks for %s, and does not make a logged name an administrator", (placeholder, message) => {
    const text = lines("Port 631|<Location /admin>|Order allow,deny|AuthType Basic|Require user bob|</Location>");
    const cause = open(text)
      .causesOf(message)
      .find(({ text }) => text.startsWith("Only if this is an administrator"));
    expect([cause.command, cause.rewrite, cause.incomplete.placeholder]).toEqual([undefined, undefined, placeholder]);
    expect(cause.incomplete.edit.value).toContain(placeholder);
  });

  it("names no command of cupsconf for any message", () => {
    const { engine, snapshot } = open(DESKTOP);
    const patterns = Object.values(MESSAGES).flatMap(({ logged = [], shown = [] }) =>
      [...logged, ...shown].slice(0, 1),
    );
    const answers = patterns.flatMap((pattern) => engine.why(snapshot, pattern.replace(/\{\w*\}/g, "1")));
    const shown = answers.flatMap(({ causes }) => causes.map(({ text, command = "" }) => `${text} ${command}`));
    expect(shown.length).toBeGreaterThan(100);
    expect(shown.filter((text) => /\b(?:cupsconf|doctor|lint|explain|migrate)\b/.test(text))).toEqual([]);
  });

  it("points an error at the findings, where the library names the lint command", () => {
    const { engine, snapshot } = open(lines("Port 631|<Location />|Order allow,deny"));
    const failure = (() => {
      try {
        return engine.rewrite(snapshot, { type: "format" });
      } catch (error) {
        return error;
      }
    })();
    const problem = "The block structure is broken at line 2, so the file was not formatted.";
    expect(failure.message).toBe(`${problem} cupsconf lint says how.`);
    expect(describeError(failure)).toBe(`${problem} See the findings for how.`);
  });

  it("leaves the lint command out of the note on a copy of an open built-in policy", () => {
    const { engine, snapshot } = open(lines("Port 631"));
    const edits = [{ action: "set", name: "JobPrivateValues", value: "none", policy: "default" }];
    const { notes } = engine.rewrite({ ...snapshot, cups: "2.4.7" }, { type: "edits", edits });
    expect(notes[0].text).toMatch(/^Created <Policy default> .* most printer administration open\.$/);
  });

  it("leaves the flags out of the notes on the access table", () => {
    const { engine, snapshot } = open(
      lines("Port 631|<Location />|Order allow,deny|Allow @LOCAL|Allow 192.0.2.0/24|</Location>"),
    );
    expect(engine.matrix(snapshot).notes).toContain('"the local network" leaves out the addresses that have a row.');
  });

  it("names no flag in a step, where the library does", () => {
    const text = lines("Port 631|<Location />|AuthType Basic|Require user @staff|</Location>");
    const request = { from: "localhost", user: "ann" };
    const { engine, snapshot } = open(text);
    const message = "The answer depends on the user's account and its groups.";
    expect(engine.path(snapshot, request).steps.at(-1)).toEqual({ line: null, message });
    expect(explain(text, request).steps.at(-1)).toEqual({
      line: null,
      message: `${message} Give --group for each, or --no-groups.`,
    });
  });

  it("keeps the facts behind the words out of the library's results", () => {
    const [cause] = why("Web Interface is Disabled", { conf: lines("Port 631|WebInterface No") }).answers[0].causes;
    expect(Object.keys(cause)).toEqual(["text", "line", "command"]);
    const { decisions } = migrate(lines("Port 631|Include x"), { to: "2.4" });
    expect(Object.keys(decisions[0])).toEqual(["file", "line", "message"]);
  });
});
