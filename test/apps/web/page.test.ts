import { readFileSync, statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { lines } from "../../support/findings.js";
import { OFFICE } from "../../support/generators.js";
import { hasProgram, IS_FULL_RUN } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";
import { inChromium } from "./browser.js";

const EMPTY = "dist/cupsconf.html";

const CLOSED = lines("Port 631|Listen /run/cups/cups.sock|<Location />|  Order allow,deny|</Location>");
const LOCAL = CLOSED.replace("Port 631", "Listen localhost:631");
const OPEN_ADMIN = `${CLOSED}${lines("<Location /admin>|  Order allow,deny|  Allow all|</Location>")}`;
const OPEN_DESKTOP = readFileSync("test/fixtures/desktop.conf", "utf8")
  .replace("Listen localhost:631", "Port 631")
  .replaceAll("Order allow,deny", "Order allow,deny\n  Allow all");
const PRINTERS = lines(
  "<Printer lab>|Info secret-room|DeviceURI smb://ann:secret-word@host/lab|Shared No|Accepting Yes|</Printer>",
);

function pageFor(files, ...flags) {
  const { run, write, path } = scratch(files);
  const { stdout, stderr, status } = run(["page", "cupsd.conf", ...flags]);
  write("page.html", stdout);
  return { html: stdout, stderr, status, path: path("page.html") };
}

describe("cupsconf page", () => {
  it("prints the empty page of the build, which is under 1.5 MB", () => {
    expect(scratch().run("page").stdout).toBe(readFileSync(EMPTY, "utf8"));
    expect(statSync(EMPTY).size).toBeLessThan(1_500_000);
  });

  it("embeds of the neighbours only what bears on access, and no DeviceURI", () => {
    const { html, stderr } = pageFor({
      "cupsd.conf": `${OFFICE}# DeviceURI ipp://bob:secret-too@host/\n`,
      "printers.conf": PRINTERS,
      "cups-files.conf": "SystemGroup printadmins # secret-note\nSetEnv TOKEN secret-token\n",
    });
    expect(html).toContain("<Printer lab>".replace("<", "\\u003c"));
    expect(html).toContain("SystemGroup printadmins");
    expect(html).not.toContain("secret-");
    expect(stderr).toContain("A DeviceURI in the file was left out");
  });

  it("refuses another program's file", () => {
    const { status, html, stderr } = pageFor({ "cupsd.conf": '<?xml version="1.0"?>\n<busconfig>\n</busconfig>\n' });
    expect([status, html]).toEqual([2, ""]);
    expect(stderr).toContain("XML");
  });
});

describe.skipIf(!IS_FULL_RUN || !hasProgram("chromium"))("the page in a browser", () => {
  const visit = inChromium();
  const showing = (text, ...flags) => visit(pageFor({ "cupsd.conf": text }, ...flags).path);

  it("starts on an example, answers for each build, and mends the worst finding with a click", async () => {
    const { page, textOf } = await visit(EMPTY);
    await textOf("#verdict").toBe("cupsd debian-12 does not start with this file.");
    await textOf("#builds").toContain("starts on debian-13");
    await textOf("#worst").toContain("BrowseAddress was removed");
    await page.selectOption("#cups", "debian-13");
    await textOf("#builds").toContain("stops on debian-12");
    await page.selectOption("#cups", "debian-12");
    await textOf("#verdict").toContain("does not start");
    await page.click("#worst .action");
    await textOf("#verdict").toBe("cupsd debian-12 starts with this file.");
    await textOf("#worst").toContain("replace cupsd.conf without a password");
  });

  it("explains a message against the open file, and keeps its text inert", async () => {
    const { page, textOf } = await showing(CLOSED);
    await page.fill("#message", '192.0.2.77 - - [21/Feb/2026:10:00:00 +0000] "GET / HTTP/1.1" 403 0 - -');
    // The Order is what refuses a client that no Allow names.
    const deciding = CLOSED.split("\n").indexOf("  Order allow,deny") + 1;
    await textOf("#causes").toMatch(
      new RegExp(`line ${deciding}.*Order allow,deny denies.*Allow 192\\.0\\.2\\.77`, "s"),
    );
    await page.fill("#message", 'Unknown User "<b>x</b>" on line 1 of cups-files.conf.');
    await textOf("#causes").toContain("<b>x</b>");
  });

  it("highlights, completes, squiggles and explains as one types", async () => {
    const { page, textOf, settled } = await showing(LOCAL);
    await page.click(".cm-content");
    await page.keyboard.press("Control+End");
    await page.keyboard.type("PreserveJobF");
    await textOf(".cm-tooltip-autocomplete [aria-selected]").toBe("PreserveJobFiles");
    await page.click(".cm-tooltip-autocomplete [aria-selected]");
    await textOf(".cm-content").toContain("PreserveJobFiles");
    await page.keyboard.press("Shift+Home");
    await page.keyboard.insertText("PreserveJobFiles 1month");
    await textOf(".cm-lintRange-warning").toBe("1month");
    await page.hover(".cm-lintRange-warning");
    await page.click(".cm-diagnosticAction");
    await textOf(".cm-content").toContain("PreserveJobFiles 30d");
    await settled();
    await page.locator(".code-name", { hasText: "Order" }).hover();
    await textOf(".hover").toMatch(/^Order/);
  });

  it("shows a cell's way, makes the narrowest change, and lists what that widened first", async () => {
    const { page, cell, textOf, settled } = await showing(CLOSED);
    await cell("anyone else", "Print").click();
    await textOf("#path").toMatch(/deny: 403.*Port 631 takes.*longest match.*No Allow matches/s);
    await expect.poll(() => page.locator(".deciding").allInnerTexts()).toContain("  Order allow,deny");
    await page.click("#path .action");
    await textOf("#path .outcome").toMatch(/^allow/);
    await settled();
    await textOf("#changes").toMatch(/^Widened\s+Any network address can now print/);
    await textOf("#remarks").toContain("can now print");
    expect(await cell("anyone else", "Print").innerText()).toMatch(/✓\s+yes/);
    expect(await cell("anyone else", "Change config").innerText()).toMatch(/\bno\b/);
    // This machine could all along, and that is marked.
    expect(await cell("this machine", "Change config").innerText()).toMatch(/!\s+yes/);
  });

  it("lets an office print and not administer by clicks alone", async () => {
    const { page, cell, change, download } = await showing(OPEN_ADMIN);
    await page.fill("[name=network]", "10.1.0.0/16");
    await page.press("[name=network]", "Enter");
    await change("10.1.0.0/16", "Print", "Let");
    await change("10.1.0.0/16", "Change config", "Do not let");
    await change("10.1.0.0/16", "Manage printers", "Do not let");
    expect(await cell("10.1.0.0/16", "Print").innerText()).toMatch(/✓\s+yes/);
    for (const activity of ["Change config", "Manage printers"])
      expect(await cell("10.1.0.0/16", activity).innerText()).toMatch(/–\s+no/);
    // Anybody could post a job to /admin all along.
    expect(await cell("anyone else", "Print").innerText()).toContain("lp fails");
    await change("anyone else", "Print", "Do not let");
    expect(await cell("anyone else", "Print").innerText()).toMatch(/–\s+no/);
    expect(await cell("10.1.0.0/16", "Print").innerText()).toMatch(/✓\s+yes/);
    expect((await download("#save")).bytes.toString()).toContain("Allow 10.1.0.0/16");
  });

  it("opens a cell for its whole row, once for a double click, and undoes that with the key or the button", async () => {
    const { page, cell, textOf, settled } = await showing(CLOSED);
    const local = cell("the local network", "Print");
    await local.click();
    await page.dblclick("#path .action", { delay: 150 });
    await expect.poll(() => local.innerText()).toMatch(/✓\s+yes/);
    await settled();
    expect((await page.innerText(".cm-content")).match(/Allow .*/g)).toEqual(["Allow @LOCAL"]);
    expect(await page.innerText("#changes")).not.toContain("HEAD");
    await page.keyboard.press("Control+z");
    await expect.poll(() => local.innerText()).toMatch(/–\s+no/);
    await textOf("#remarks").toBe("");
    await page.keyboard.press("Control+Shift+z");
    await textOf(".cm-content").toContain("@LOCAL");
    await page.click("#undo");
    await textOf(".cm-content").not.toContain("@LOCAL");
  });

  it("asks before a file, a paste or a reload takes the place of unsaved work", async () => {
    const { page, open, paste, textOf, download } = await showing(`${LOCAL}  loglevel warn\n`);
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.dismiss());
    await page.click("#format");
    await textOf(".cm-content").toContain("\nLogLevel warn");
    await open("other.conf", CLOSED);
    await paste(CLOSED);
    await page.evaluate(() => location.reload());
    await expect.poll(() => asked).toEqual(["confirm", "confirm", "beforeunload"]);
    await textOf(".cm-content").toContain("\nLogLevel warn");
    await download("#save");
    await paste("SystemGroup lpadmin\nErrorLog syslog\n");
    await textOf("#name").toBe("cups-files.conf");
    await paste(CLOSED);
    await textOf("#name").toBe("cupsd.conf");
    expect(asked).toHaveLength(3);
  });

  it("makes the change that explains a message, and names no command for it", async () => {
    const { page, textOf } = await showing(`${LOCAL}WebInterface No\n`);
    await page.fill("#message", "Web Interface is Disabled");
    await page.click("#causes .action");
    await textOf(".cm-content").toContain("WebInterface Yes");
    expect(await page.innerText("main")).not.toMatch(/cupsconf (set|add|lint)/);
  });

  it("replaces the untouched example with a paste or a dragged text, and inserts a later paste", async () => {
    const { page, paste, download, textOf, settled } = await visit(EMPTY);
    await paste(LOCAL, "ArrowDown");
    expect((await download("#save")).bytes.toString()).toBe(LOCAL);
    await paste("LogLevel warn\n", "Control+End");
    expect((await download("#save")).bytes.toString()).toBe(`${LOCAL}LogLevel warn\n`);

    await page.reload();
    await settled();
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.setData("text/plain", text);
      return transfer;
    }, LOCAL);
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await textOf(".cm-content").toContain("Listen localhost:631");
    expect((await download("#save")).bytes.toString()).toBe(LOCAL);
  });

  it("does not save a pasted file under the last one's name", async () => {
    const { open, paste, download } = await visit(EMPTY);
    await open("office.conf", OFFICE);
    await paste(CLOSED);
    expect((await download("#save")).name).toBe("cupsd.conf");
  });

  it("says before the click all that a suggestion takes away", async () => {
    const { page, cell, textOf, settled } = await showing(OPEN_DESKTOP);
    await cell("anyone else", "Manage printers").click();
    await textOf("#path .losses").toContain("Nobody can use the web interface any more.");
    const announced = await page.locator("#path .losses span").allInnerTexts();
    await page.click("#path .action");
    await settled();
    const lost = await page.locator("#changes li:has(.lost) .said").allInnerTexts();
    expect(lost).toEqual(announced);
  });

  it("says before the click who loses what by a finding's suggestion", async () => {
    const { textOf } = await showing(OPEN_ADMIN);
    await textOf("#findings").toMatch(/With this change:\s+.*now needs? the password .* to change cupsd\.conf/);
  });

  it("fixes the line that a message is about with the finding's button", async () => {
    const { page, textOf } = await showing(`LogLevl warn\n${LOCAL}`, "--cups", "debian-12");
    await page.fill("#message", "Unknown directive LogLevl on line 1 of /etc/cups/cupsd.conf.");
    await page.click("#causes .action");
    await textOf("#verdict").toContain("starts with this file");
    await textOf(".cm-content").toMatch(/^LogLevel warn/);
  });

  it("asks for the value that a cause's edit lacks, and keeps a wrong one in its field", async () => {
    const { page, textOf } = await showing(OPEN_ADMIN.replace("  Allow all\n", ""));
    await page.fill("#message", "lpadmin: Forbidden");
    await page.fill("#causes input", "10.1.0.0/33");
    expect(await page.innerText("#causes")).not.toContain("cupsconf");
    await page.press("#causes input", "Enter");
    await textOf("#causes .field-error").toContain("10.1.0.0/33");
    expect(await page.inputValue("#causes input")).toBe("10.1.0.0/33");
    await page.fill("#causes input", "10.1.0.0/16");
    await page.press("#causes input", "Enter");
    await textOf(".cm-content").toMatch(/<Location \/admin>[^<]*Allow 10\.1\.0\.0\/16/);
  });

  it("says what a new ServerAlias changes, and keeps the focus when its button goes", async () => {
    const { page, textOf, settled, focusIsOn } = await showing(OFFICE);
    await page.fill("#message", 'Request from "192.0.2.7" using invalid Host: field "nas".');
    await page.press("#causes .action", "Enter");
    await textOf("#changes").toContain("cupsd now accepts requests with the Host nas.");
    await settled();
    await focusIsOn("section:has(#causes)");
    await page.press("#undo", "Enter");
    await textOf("#changes").toBe("Nothing, in meaning.");
    await focusIsOn("#undo");
  });

  it("keeps a mistyped network in its field with the error beside it, and takes a netmask", async () => {
    const { page, cell, textOf, focusIsOn } = await showing(CLOSED);
    await page.fill("#network", "10.1.0.0/255.255.0");
    await page.click("#row button");
    await textOf("#row").toContain("is not a network");
    expect(await page.inputValue("#network")).toBe("10.1.0.0/255.255.0");
    await focusIsOn("#network");
    await page.keyboard.press("End");
    await page.keyboard.type(".0\n");
    await cell("10.1.0.0/16", "Print").waitFor();
    expect([await page.inputValue("#network"), await page.innerText("#network-error")]).toEqual(["", ""]);
  });

  it("keeps each thing that Migrate left until it is done", async () => {
    const text = `ErrorLog syslog\n${LOCAL.replace("</Location>", "  Deni all\n</Location>")}`;
    const { page, textOf, settled } = await showing(text);
    await page.click("#migrate");
    await textOf("#todos").toMatch(/Add ErrorLog syslog.*line 7 "Deni"/s);
    await page.click("#undo");
    await textOf("#todos").toMatch(/to do\s+line 6 "Deni"/);
    for (const control of ["#migrate", "#debugLogging", "#migrate"]) {
      await page.click(control);
      await settled();
    }
    expect(await page.innerText("#todos")).toMatch(/to do\s+Add ErrorLog syslog[^\n]*\s+Done\s+line \d+ "Deni"/);
    await page.click("#todos .link");
    await page.keyboard.type("#");
    await textOf("#todos").not.toContain("Deni");
    await page.click("#todos >> text=Done");
    await textOf("#todos").toBe("");
  });

  it("moves the focus from a chosen cell to its suggestion, and back once the change is made", async () => {
    const { page, cell, textOf, settled, focusIsOn } = await showing(CLOSED);
    await cell("the local network", "Print").press("Enter");
    await focusIsOn("#path .suggestion");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await textOf(".cm-content").toContain("Allow @LOCAL");
    await settled();
    await focusIsOn('.cell[aria-label^="the local network, Print: yes"]');
    await cell("this machine", "Print").press("Enter");
    await focusIsOn("#path");
  });

  it("tries any request, and says what is wrong with a bad one", async () => {
    const { page, textOf } = await showing(OFFICE);
    await page.click("text=Try any request");
    await page.fill("[name=what]", "get");
    await page.fill("[name=from]", "198.51.100.7");
    await page.uncheck("[name=local]");
    await page.press("[name=path]", "Enter");
    await textOf("#path").toMatch(/^GET \/ from 198\.51\.100\.7\s+deny/);
    await page.fill("[name=from]", "nowhere");
    await page.press("[name=from]", "Enter");
    await textOf("#path").toContain('"nowhere"');
  });

  it("answers with the queues beside the file", async () => {
    const { path } = pageFor({ "cupsd.conf": OFFICE, "printers.conf": PRINTERS });
    const { cell, textOf } = await visit(path);
    await cell("192.0.2.0/24", "Print").click();
    await textOf("#path").toContain("lpadmin -p lab -o printer-is-shared=true");
  });

  it("formats, migrates, switches, undoes and exports", async () => {
    const { page, textOf, download, settled } = await showing(`${LOCAL}  loglevel   warn\nErrorLog syslog\n`);
    await page.click("#format");
    await textOf(".cm-content").toContain("\nLogLevel warn");
    await page.click("#migrate");
    await textOf("#todos").toContain("Add ErrorLog syslog to cups-files.conf yourself.");
    expect(await page.innerText("main")).not.toContain("Moved");
    await settled();
    await page.click("#sharePrinters");
    await textOf(".cm-content").toContain("Allow @LOCAL");
    await settled();
    const { name, bytes } = await download("#json");
    expect(name).toMatch(/\.cupsd\.jsonc$/);
    expect(scratch().run("import -", bytes).stdout).toContain("Allow @LOCAL");
    await page.press(".cm-content", "Control+z");
    await expect.poll(() => page.isChecked("#sharePrinters"), { timeout: 60_000 }).toBe(false);
  });

  it.each([
    ["Latin-1 with CRLF", Buffer.from("# Caf\xe9\r\nPort 631\r\nPreserveJobFiles 1month\r\n", "latin1")],
    ["mixed line ends and no last one", Buffer.from("# Café\r\nPort 631\nPreserveJobFiles 1month\r\n# end")],
    ["a byte order mark", Buffer.from("\ufeff# x\nPort 631\nPreserveJobFiles 1month\n")],
  ])("saves %s as it came", async (_, bytes) => {
    const { page, open, textOf, download } = await visit(EMPTY);
    await open("office.conf", bytes);
    await textOf("#name").toBe("office.conf");
    expect(await download("#save")).toEqual({ name: "office.conf", bytes });
    await page.click("#findings >> text=Write 30d >> nth=-1");
    await textOf(".cm-content").toContain("30d");
    expect((await download("#save")).bytes.toString("latin1")).toBe(bytes.toString("latin1").replace("1month", "30d"));
  });

  it("takes a dropped file, and a text pasted over everything", async () => {
    const { page, paste, textOf } = await visit(EMPTY);
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "dropped.conf"));
      return transfer;
    }, CLOSED);
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await textOf("#name").toBe("dropped.conf");
    await paste("Port 631\nLogLevl warn\n");
    await textOf("#worst").toContain("LogLevl");
    await textOf("#changes").toBe("Nothing, in meaning.");
  });

  it.each([
    ["huge.conf", "# x\n".repeat(3_000_000), "larger than 8 MiB"],
    ["bus.conf", '<?xml version="1.0"?>\n<busconfig>\n</busconfig>\n', "XML"],
    ["printers.conf", PRINTERS, "printers.conf"],
  ])("says why it does not open %s, and keeps the open file", async (name, content, reason) => {
    const { page, open, textOf } = await visit(EMPTY);
    await open(name, content);
    await textOf("#remarks").toContain(reason);
    expect(await page.innerText("#name")).toBe("cupsd.conf");
    expect(await page.innerText(".cm-content")).toContain("An example");
  });

  it("shows markup in a config as text, and can send nothing", async () => {
    const markup = "</script><img src=x onerror=alert(1)><!--$&";
    const text = `Port 631\n# ${markup}\nLogLevel ${markup}\n<Location /${markup}\n</Location>\n`;
    const { page, textOf, download, mishaps } = await showing(text);
    await textOf("#findings").toContain("<img");
    expect(await page.locator("img[src=x]").count()).toBe(0);
    expect((await download("#save")).bytes.toString()).toBe(text);
    const refused = await page.evaluate(() =>
      fetch("data:,x").then(
        () => false,
        () => true,
      ),
    );
    expect(refused).toBe(true);
    await expect.poll(() => mishaps.join()).toContain("Content Security Policy");
    page.removeAllListeners("console");
    mishaps.length = 0;
  });

  it("reaches every control by keyboard, the editor being no trap", async () => {
    const { page, textOf } = await showing(CLOSED);
    const reached = [];
    for (let press = 0; press < 60 && reached.at(-1) !== "anyone else print"; press++) {
      await page.keyboard.press("Tab");
      reached.push(
        await page.evaluate(
          () => document.activeElement.id || document.activeElement.name || document.activeElement.role,
        ),
      );
    }
    expect(reached).toEqual(expect.arrayContaining(["cups", "open", "save", "format", "textbox", "sharePrinters"]));
    await page.keyboard.press("Enter");
    await textOf("#path .outcome").toMatch(/^deny/);
  });

  it("fits a phone, and follows the dark setting", async () => {
    const { page, cell, textOf } = await visit(EMPTY, {
      viewport: { width: 360, height: 740 },
      colorScheme: "dark",
    });
    await cell("anyone else", "Print").click();
    await textOf("#path").toContain("deny");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(17, 21, 28)");
  });
});
