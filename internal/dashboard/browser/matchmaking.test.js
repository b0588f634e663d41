import assert from "node:assert/strict";
import { after, test } from "node:test";
import { at, open, panel, readOut, rows, sees } from "./browser.js";
import { Server } from "./server.js";

const server = await new Server().start();
after(() => server.close());

await server.call("PUT ladders/elo", { model: "elo" });
await server.rate("elo", { ann: 1900, bob: 1800, cy: 1200, di: 1100 });

const teams = (page) => page.getByRole("region", { name: /^Team \d/ }).evaluateAll((cards) =>
  cards.map((card) => [...card.querySelectorAll("a")].map((link) => link.textContent).join(" ")).sort());

test("a queue shows who waits and why, and then their match", async (t) => {
  await server.call("PUT queues/duel", { team_sizes: [1, 1], same_attributes: ["map"] });
  await server.enqueue("duel", ["ann"], { map: "ruins" });
  await server.enqueue("duel", ["bob"], { map: "harbour" });
  const page = await open(t, at(server, "queue", { queue: "duel" }));
  const waiting = await rows(panel(page, "Waiting longest"));
  assert.deepEqual(waiting.map((row) => [row.Who, row.Why]), [["ann", "Different map"], ["bob", "Different map"]]);
  await sees(page, "No recent matches");

  await server.enqueue("duel", ["cy"], { map: "ruins" });
  await sees(panel(page, "Recent matches"), /50%\s*cy/);
  await sees(page, "on 1 ticket");
  assert.match(await readOut(panel(page, "Balance"), "End"), /^100\.0% at /);
  assert.match(await readOut(panel(page, "Spread"), "End"), /^0\.00 at /);
  assert.match(await readOut(panel(page, "Waits"), "End"), /^p50 [\d.]+s\np90 [\d.]+s\np99 [\d.]+s$/);
});

test("a queue shows parties and backfill requests", async (t) => {
  const page = await open(t, at(server, "queue", { queue: "5v5" }));
  await sees(page, "Nobody is waiting");
  await server.enqueue("5v5", ["ann", "bob"]);
  await server.call("POST queues/2v2/backfills", { backfill: { teams: [{ players: [{ id: "cy" }] }, { players: [{ id: "di" }] }], connection: "game" } });
  const [party] = await rows(panel(page, "Waiting longest"));
  assert.deepEqual([party.Who, party.Why], ["ann bob", "Too few players"]);
  await page.getByRole("combobox", { name: "Queue" }).selectOption("2v2");
  await sees(page, "Seats to fill");
});

test("the balancer splits pasted names, and keeps a party together", async (t) => {
  const page = await open(t, at(server, "balancer", { ladder: "elo" }));
  await sees(page, "Paste some names");
  await page.getByLabel("Players").fill(" ann\r\nbob\n\ncy\ndi\n");
  await page.getByRole("button", { name: "Balance" }).click();
  await sees(page, "50% to win");
  assert.deepEqual(await teams(page), ["ann di", "bob cy"]);

  await page.getByLabel("Players").fill("ann + bob, cy, zed");
  await page.getByLabel("Players").press("Control+Enter");
  await sees(page, /^New$/);
  await page.reload();
  await sees(page, /^Party$/);
  assert.deepEqual(await teams(page), ["ann bob", "zed cy"]);
});

test("the balancer makes more teams than two, of the top players", async (t) => {
  const page = await open(t, at(server, "balancer", { ladder: "elo", teams: 4 }));
  await page.getByRole("button", { name: "Use the top ten" }).click();
  await sees(page, "Team 4");
  assert.deepEqual(await teams(page), ["ann", "bob", "cy", "di"]);
});

test("the balancer says what is wrong with a lobby", async (t) => {
  const page = await open(t, at(server, "balancer", { names: "ann" }), { refusals: true });
  await sees(page, "Too few names");
  await page.getByLabel("Players").fill("ann, ann");
  await page.getByRole("button", { name: "Balance" }).click();
  await sees(page, "“ann” can play only once.");
  await page.getByLabel("Players").fill("ann + bob + cy\ndi");
  await page.getByRole("button", { name: "Balance" }).click();
  await sees(page.getByRole("alert"), "party");
});
