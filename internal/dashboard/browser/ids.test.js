import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertFitsItsWidth, at, loaded, open, panel, PHONE, readOut, sees } from "./browser.js";
import { Server } from "./server.js";

const server = await new Server().start();
after(() => server.close());

const MARKUP = "<img src=x onerror=alert(1)>";
const LONGEST = "W".repeat(256);
const IDS = [MARKUP, LONGEST, "é".repeat(128), "a/b", "50%", "%2F", "#x", "a+b?c=d&e", "steam:7", "__proto__", "x/../y"];
const PLACE = "<b>eu/west 100%</b>#?" + "W".repeat(200);

await server.call(`PUT ladders/${encodeURIComponent(PLACE)}`, { leaderboard: { tiers: [{ name: MARKUP }] } });
await server.call(`PUT queues/${encodeURIComponent(PLACE)}`, { ladder: PLACE, team_sizes: [2, 2] });
for (const id of [...IDS, ".", ".."]) await server.report(PLACE, [id, id === MARKUP ? LONGEST : MARKUP]);

const assertNoMarkup = async (page) => assert.equal(await page.locator("main img, main b").count(), 0);

test("any id leads from the leaderboard to its player", async (t) => {
  const page = await open(t, at(server, "ladder", { ladder: PLACE }));
  for (const id of IDS) {
    await page.getByRole("link", { name: id, exact: true }).press("Enter");
    await sees(panel(page, "Recent matches"), /Won|Lost/);
    assert.equal(await page.locator("h1").textContent(), id);
    await assertNoMarkup(page);
    await page.goBack();
  }
});

test("ids that a browser takes for folders have a rating, and an explanation", async (t) => {
  const page = await open(t, server.url);
  for (const id of [".", ".."]) {
    await page.goto(at(server, "player", { ladder: PLACE, id }));
    await sees(panel(page, "Recent matches"), `A browser cannot put the id “${id}” in an address`);
    await sees(page, "last played");
  }
});

test("ids stay text, and within a phone's width, in every view", async (t) => {
  await server.enqueue(PLACE, [MARKUP, LONGEST]);
  await server.enqueue(PLACE, ["a/b", "50%"]);
  await server.enqueue(PLACE, [`${MARKUP}2`, "é".repeat(128)]);
  await server.call(`PUT classifiers/${encodeURIComponent(PLACE)}`, { model: "knowledge" });
  await server.call(`POST classifiers/${encodeURIComponent(PLACE)}/events`, {
    event_id: "e", player_id: LONGEST, topics: { [MARKUP]: { mean: 1 } }, engaged: true,
  });

  const page = await open(t, server.url, { viewport: PHONE });
  const visit = async (view, params, where) => {
    await page.goto(at(server, view, params));
    await sees(panel(page, where), MARKUP);
    await loaded(page);
    await assertNoMarkup(page);
    await assertFitsItsWidth(page);
  };
  await visit("ladder", { ladder: PLACE }, "Leaderboard");
  await visit("queue", { queue: PLACE }, "Recent matches");
  await visit("balancer", { ladder: PLACE, names: IDS.join("\n") }, "Teams");
  await visit("player", { ladder: PLACE, id: LONGEST, versus: MARKUP }, "Topics");

  const chart = panel(page, "Rating over time");
  assert.deepEqual(await chart.locator(".key").allTextContents(), [LONGEST, MARKUP]);
  assert.ok((await readOut(chart, "End")).includes(MARKUP));
  await assertNoMarkup(page);
  await assertFitsItsWidth(page);
});

test("the policy stops markup that a mistake might let in", async (t) => {
  const page = await open(t, server.url);
  await loaded(page);
  page.removeAllListeners("console"); // which would report the refusal
  await assert.rejects(page.evaluate((markup) => (document.body.innerHTML = markup), MARKUP), /TrustedHTML/);
});
