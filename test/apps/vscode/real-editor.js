// Drives the built extension in real VS Code. Screenshots go to the folder given as the argument, if any.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { chromium } from "playwright-core";
import { startCodeServer } from "./code-server.js";

const root = mkdtempSync(join(tmpdir(), "cupsconf-editor-"));
const OPEN_ADMIN = {
  formatVersion: 1,
  settings: { Port: [631] },
  locations: [{ path: "/admin/conf", settings: { Order: "allow,deny", Allow: ["all"] } }],
};
const files = {
  "cups/cupsd.conf": readFileSync("test/fixtures/office.conf", "utf8")
    .replace(/2d #.*/, "1month")
    .replace("192.0.2.0/24", "192.0.2.1/24"),
  "cups/print.cupsd.json": '{ "formatVersion": 1, "settings": { "LogLevel": "loud" } }',
  "cups/cupsd.conf.jsonc": JSON.stringify(OPEN_ADMIN, null, 2),
  "cups/.cupsconfrc.json": '// For the print server.\n{ "rules": {} }\n',
  "user/User/settings.json": JSON.stringify({
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Default Dark Modern",
    "editor.minimap.enabled": false,
    "editor.hover.above": false,
    "files.autoSave": "off",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
  }),
};
for (const [name, text] of Object.entries(files)) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
}

const server = await startCodeServer(root, resolve("cupsconf.vsix"));
const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1000, height: 620 } });
page.setDefaultTimeout(60_000);
await page.route(
  (url) => url.hostname !== "127.0.0.1",
  (route) => route.abort(),
);

const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const shoot = (name) => process.argv[2] && page.screenshot({ path: join(process.argv[2], `${name}.png`) });

async function quickOpen(text, expected) {
  await page.keyboard.press("Control+P");
  await page.locator(".quick-input-box input").fill(text);
  await see(".quick-input-list .monaco-list-row", expected);
  await page.keyboard.press("Enter");
}

async function step(name, work) {
  await work();
  await page.waitForTimeout(500);
  await shoot(name);
  console.log(`ok ${name}`);
}

try {
  await page.goto(`${server.url}/?folder=${join(root, "cups")}`);
  await page.locator(".explorer-item", { hasText: /^cupsd\.conf$/ }).dblclick();
  await step("squiggle", async () => {
    await see(".squiggly-warning");
    await see(".squiggly-error");
    await quickOpen(":6:20", "6");
    await quickOpen(">Show or Focus Hover", "Hover");
    await see(".monaco-hover", "reads this as 1 minute");
  });
  await step("quick-fix", async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+.");
    await see(".action-widget .monaco-list-row", "Write 30d");
    await page.keyboard.press("Enter");
    await see(".view-line", /PreserveJobFiles\s30d/);
    await page.keyboard.press("Control+S");
    await page.locator(".squiggly-warning").waitFor({ state: "detached" });
    await page.locator(".tab.dirty").waitFor({ state: "detached" });
    assert.match(readFileSync(join(root, "cups/cupsd.conf"), "utf8"), /^PreserveJobFiles 30d$/m);
  });
  await step("completion", async () => {
    await quickOpen(":8", "8");
    await page.keyboard.type("MaxJobsPerU", { delay: 80 });
    await see(".suggest-widget .monaco-list-row", "MaxJobsPerUser");
    await shoot("completion-list");
    await page.keyboard.press("Enter");
    await page.keyboard.type(" 5");
    await see(".view-line", /MaxJobsPerUser\s5/);
  });
  await step("access-table", async () => {
    await quickOpen(">cupsconf: Show Access Table", "Show Access Table");
    await see(".view-line", /this\smachine\s+yes/);
  });
  await step("export", async () => {
    await page.locator(".explorer-item", { hasText: /^cupsd\.conf$/ }).dblclick();
    await see(".view-line", /MaxJobsPerUser\s5/);
    await quickOpen(">cupsconf: Export as JSON", "Export as JSON");
    await see(".view-line", /"MaxJobsPerUser":\s5/);
  });
  await step("json-schema", async () => {
    await page.locator(".explorer-item", { hasText: "print.cupsd.json" }).dblclick();
    await quickOpen(">View: Focus Problems", "Focus Problems");
    await see(".markers-panel .monaco-list-row", "Value is not accepted");
  });
  await step("json-findings", async () => {
    await page.locator(".explorer-item", { hasText: "cupsd.conf.jsonc" }).dblclick();
    await see(".statusbar-item", "JSON with Comments");
    await page.locator(".markers-panel-container input, .viewpane-filter input").first().fill("without a password");
    await see(".markers-panel .monaco-list-row", "replace cupsd.conf");
  });
  await step("settings-comment", async () => {
    await page.locator(".explorer-item", { hasText: ".cupsconfrc.json" }).dblclick();
    await see(".view-line", /For\sthe\sprint/);
    await page.waitForTimeout(3000);
    assert.equal(await page.locator(".squiggly-error").count(), 0);
  });
} catch (error) {
  await shoot("failure");
  throw error;
} finally {
  await browser.close();
  server.stop();
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
}
