import assert from "node:assert/strict";
import { after, test } from "node:test";
import { at, loaded, open, panel, PHONE, sees } from "./browser.js";
import { Server } from "./server.js";

const server = await new Server().start();
const locked = await new Server({ reader: "reader-key", admin: "admin-key" }).start();
after(() => Promise.all([server.close(), locked.close()]));

await server.report("default", ["ann", "bob"]);
await locked.report("default", ["ann", "bob"]);

const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);

async function tabTo(page, name, key = "Tab") {
  for (let stops = 0; (await focused(page)) !== name; stops++) {
    assert.ok(stops < 30, `${key} does not reach ${name}`);
    await page.keyboard.press(key);
  }
}

async function giveKey(page, key) {
  await page.getByLabel("API key").fill(key);
  await page.keyboard.press("Enter");
}

test("a reader's key opens every view, and is never in an address", async (t) => {
  const addresses = [];
  const page = await open(t, at(locked, "player", { id: "ann", versus: "bob" }), {
    refusals: true,
    prepare: (page) => page.on("request", (request) => addresses.push(request.url())),
  });
  await giveKey(page, "wrong-key");
  await sees(page, "The server does not know that key");
  await giveKey(page, " reader-key ");
  await sees(page, "to beat bob");

  const refused = [];
  page.on("response", (response) => response.status() >= 400 && refused.push(response.url()));
  await page.reload();
  await sees(page, "to beat bob");
  for (const [view, params, text] of [["ladder", { search: "an" }, "1 player found"], ["queue", {}, "Nobody is waiting"], ["balancer", { names: "ann,bob" }, "to win"]]) {
    await page.goto(at(locked, view, params));
    await sees(page, text);
    await loaded(page);
  }
  assert.deepEqual(refused, []);
  assert.deepEqual([...addresses, page.url()].filter((address) => address.includes("-key")), []);
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

test("a key is remembered if asked, until it is forgotten", async (t) => {
  const page = await open(t, locked.url, { refusals: true });
  await page.getByLabel("Remember it in this browser").check();
  await giveKey(page, "reader-key");
  await sees(page, "ann");
  const other = await page.context().newPage();
  await other.goto(locked.url);
  await other.getByRole("button", { name: "Forget key" }).click();
  await sees(other, "This server needs a key");
  assert.equal(await other.evaluate(() => localStorage.length + sessionStorage.length), 0);
});

test("the keyboard alone gets from a search to a player and on to the balancer", async (t) => {
  const page = await open(t, server.url);
  await loaded(page);
  await page.keyboard.press("/");
  await page.keyboard.type("bo");
  await sees(page, "1 player found");
  await tabTo(page, "bob");
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "bob" }).waitFor();
  await page.keyboard.press("Tab");
  assert.equal(await focused(page), "default");

  await tabTo(page, "Balancer", "Shift+Tab");
  await page.keyboard.press("Enter");
  await sees(page, "Paste some names");
  await tabTo(page, "Use the top ten");
  await page.keyboard.press("Space");
  await sees(page, "to win");
});

test("a refresh keeps focus, scroll and typed text while rows change places", async (t) => {
  await server.call("PUT ladders/moving", { model: "elo" });
  await server.rate("moving", { p1: 1600, p2: 1500, p3: 1400 });
  const page = await open(t, at(server, "ladder", { ladder: "moving" }), { viewport: PHONE });
  await page.getByRole("link", { name: "p3" }).focus();
  await loaded(page);
  await page.evaluate(() => scrollTo(0, 200));
  await server.rate("moving", { p3: 1700 });
  await page.getByRole("row", { name: "1 p3" }).waitFor();
  assert.equal(await focused(page), "p3");
  assert.equal(await page.evaluate(() => scrollY), 200);

  await page.goto(at(server, "player", { ladder: "moving", id: "p1" }));
  await page.getByLabel("Another player").fill("half a na");
  await server.report("moving", ["p1", "p2"]);
  await panel(page, "Rating over time").locator("canvas").waitFor();
  assert.equal(await focused(page), "Another player");
  assert.equal(await page.getByLabel("Another player").inputValue(), "half a na");
});

test("a hidden tab asks for nothing, and catches up when shown", async (t) => {
  const page = await open(t, server.url, { prepare: (page) => page.clock.install() });
  await loaded(page);
  const setHidden = (value) => page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, value);
  await setHidden(true);
  await page.evaluate(() => {
    const { fetch } = window;
    window.calls = 0;
    window.fetch = (...request) => (window.calls++, fetch(...request));
  });
  await server.report("default", ["newcomer", "bob"]);
  await page.clock.runFor("01:00");
  assert.equal(await page.evaluate(() => window.calls), 0);
  await setHidden(false);
  await sees(page, "newcomer");
});

test("the figures stay while the server is away, and move again when it is back", async (t) => {
  const page = await open(t, server.url, { refusals: true });
  await loaded(page);
  await server.stop();
  await sees(page.getByRole("status"), "may be out of date");
  assert.ok(await page.getByRole("link", { name: "ann" }).isVisible());
  await page.getByRole("link", { name: "ann" }).click();
  await sees(panel(page, "Recent matches"), "The server does not answer");

  await server.start();
  await sees(panel(page, "Recent matches"), "Won");
  await sees(page, /^Live$/);
  assert.equal(await page.getByRole("status").textContent(), "");
});

test("a failure in one panel leaves the others", async (t) => {
  const page = await open(t, server.url, {
    refusals: true,
    prepare: (page) => page.route("**/stats", (route) => route.fulfill({ status: 500, body: "<h1>Proxy error</h1>" })),
  });
  await sees(panel(page, "Distribution"), "HTTP 500");
  await sees(panel(page, "Leaderboard"), "ann");
});

test("the theme follows the system until the viewer picks the other", async (t) => {
  const page = await open(t, server.url, { colorScheme: "dark" });
  const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
  assert.equal(await isDark(), true);
  await page.getByRole("button", { name: "Dark theme", pressed: true }).click();
  await page.reload();
  assert.equal(await isDark(), false);
});
