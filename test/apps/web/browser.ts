import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

function launch() {
  return chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
}

/** Opens a page from disk. The test fails if the page throws, logs an error or asks for anything but itself. */
async function visit(browser, path, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, ...options });
  const url = pathToFileURL(path).href;
  const mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
  page.on(
    "request",
    (request) => request.url() === url || /^(?:blob|data):/.test(request.url()) || mishaps.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });
  const settled = () => page.waitForSelector('body[aria-busy="false"]');
  const cell = (who, activity) => page.locator(`.cell[aria-label^="${who}, ${activity}:"]`);
  await page.goto(url);
  await settled();
  return {
    page,
    mishaps,
    settled,
    /** For an assertion that waits until it holds. */
    textOf: (selector) => expect.poll(() => page.innerText(selector), { timeout: 30_000 }),
    cell,
    /** For an assertion that waits until the element with the focus matches the selector. */
    focusIsOn: (selector) => expect.poll(() => page.locator(`${selector}:focus`).count()).toBe(1),
    /** Applies the cell's suggestion whose title starts with `title`. */
    change: async (who, activity, title) => {
      await cell(who, activity).click();
      await page
        .locator(".suggestion", { hasText: new RegExp(`^${title}`) })
        .getByRole("button")
        .click();
      await settled();
    },
    /** Pastes over everything, or wherever the keys in `select` put the cursor. */
    paste: async (text, select = "Control+a") => {
      await page.press(".cm-content", select);
      await page.locator(".cm-content").evaluate((content, pasted) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", pasted);
        content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
      }, text);
      await settled();
    },
    open: async (name, content) => {
      await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });
      await settled();
    },
    download: async (button) => {
      const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
  };
}

/** One browser for a group of tests, started when the first of them needs it. */
export function inChromium() {
  let launching = null;
  afterAll(async () => (await launching)?.close());
  return async (path, options) => {
    launching ??= launch();
    return visit(await launching, path, options);
  };
}
