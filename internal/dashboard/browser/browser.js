// Headless Chromium, with pages that fail their test if they log an error, break the policy or call elsewhere.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

const PATIENCE_MS = 20_000;

export const PHONE = { width: 375, height: 700 };

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((dir) => names.map((name) => join(dir, name)));
  return process.env.CHROMIUM ?? onPath.find(existsSync) ?? assert.fail("Put chromium on PATH, or its path in CHROMIUM.");
}

const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/** The address of a view. */
export const at = (server, view, params = {}) => `${server.url}#/${view}?${new URLSearchParams(params)}`;

/**
 * Opens a page for one test. Chromium logs each request that fails, so a test that causes some says
 * "refusals". It may "prepare" the page before it loads; other options go to the browser's context.
 */
export async function open(t, url, { refusals = false, prepare, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, reducedMotion: "reduce", ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => {
    const excused = refusals && message.text().startsWith("Failed to load resource");
    if (message.type() === "error" && !excused) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`requested ${request.url()}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const panel = (page, name) => page.getByRole("region", { name, exact: true });

/** Waits for some text to show. */
export const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

/** Waits until no panel is loading. */
export const loaded = (page) => page.waitForFunction(() => document.querySelector("h1") && !document.querySelector("[aria-busy]"));

/** Reads a table as one object a row, by the columns' titles. */
export async function rows(scope) {
  await scope.locator("tbody tr").first().waitFor();
  return scope.locator("table").evaluate((table) => {
    const [titles, ...body] = [...table.rows].map((row) => [...row.cells].map((cell) => cell.innerText.replace(/\s+/g, " ").trim()));
    return body.map((cells) => Object.fromEntries(cells.map((text, i) => [titles[i], text])));
  });
}

/** Presses a key on a chart and returns what it reads out. */
export async function readOut(scope, key) {
  await scope.locator("canvas").waitFor();
  await scope.getByRole("figure").press(key);
  return scope.locator(".readout").innerText();
}

export async function assertFitsItsWidth(page) {
  const spills = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll(".panel, .tile")]
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => box.ariaLabel ?? box.nodeName));
  assert.deepEqual(spills, [], `too wide at ${page.url()}`);
}
