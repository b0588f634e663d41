import assert from "node:assert/strict";
import { after, test } from "node:test";
import { at, open, panel, readOut, rows, sees } from "./browser.js";
import { Server } from "./server.js";

const server = await new Server().start();
after(() => server.close());

const tiers = [{ name: "Gold", top_percent: 10 }, { name: "Silver" }];
await server.call("PUT ladders/ranked", { model: "trueskill", leaderboard: { tiers } });
await server.rate("ranked", Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`p${i + 1}`, 60 - i])));

test("the leaderboard has intervals and tiers, and turns pages", async (t) => {
  const page = await open(t, at(server, "ladder", { ladder: "ranked" }));
  const board = panel(page, "Leaderboard");
  const [first] = await rows(board);
  assert.deepEqual(first, { "#": "1", Player: "p1", Tier: "Gold", Score: "35.0", Rating: "60.0 ± 16.3", "95% interval": "", Games: "0" });
  await board.getByRole("img", { name: "43.7 to 76.3" }).waitFor();

  await board.getByRole("button", { name: "Next" }).click();
  await sees(board, "16–30 of 40");
  assert.equal((await rows(board))[0].Player, "p16");
  await board.getByRole("button", { name: "Previous" }).click();
  await sees(board, "1–15 of 40");
});

test("a search finds parts of ids, and can be linked to", async (t) => {
  const page = await open(t, at(server, "ladder", { ladder: "ranked" }));
  await page.getByRole("searchbox").fill("P4");
  await sees(page, "2 players found");
  await page.reload();
  assert.deepEqual((await rows(panel(page, "Leaderboard"))).map((row) => row["#"]), ["4", "40"]);
  await page.getByRole("searchbox").fill("zed");
  await sees(page, "Nobody found for “zed”");
});

test("a search of a vast ladder follows empty pages, but not for ever", async (t) => {
  const page = await open(t, at(server, "ladder", { ladder: "ranked" }));
  const { players } = await server.call("GET ladders/ranked/players?player_ids=p7");
  await page.route("**/search?*", (route) => {
    const number = Number(new URL(route.request().url()).searchParams.get("page_token"));
    return route.fulfill({ json: { players: number === 5 ? players : [], next_page_token: String(number + 1) } });
  });
  await page.getByRole("searchbox").fill("7");
  await sees(page, "There may be more");
  assert.deepEqual((await rows(panel(page, "Leaderboard"))).map((row) => row.Player), ["p7"]);
});

test("the charts say what the server has counted", async (t) => {
  await server.call("PUT ladders/charted", { model: "elo" });
  await server.rate("charted", { ann: 1900, bob: 1500 });
  await server.report("charted", ["ann", "bob"]);
  const { distribution } = await server.call("GET ladders/charted/stats");

  const page = await open(t, at(server, "ladder", { ladder: "charted" }));
  const { low, high } = distribution.at(-1);
  assert.equal(await readOut(panel(page, "Distribution"), "End"), `${low} to ${high}: 1 player`);
  const accuracy = panel(page, "Predicted against actual");
  await readOut(accuracy, "Home");
  assert.equal(await readOut(accuracy, "ArrowRight"), "Given 91%, won 100% of 1 result");
  assert.deepEqual(Object.keys((await rows(panel(page, "Leaderboard")))[0]), ["#", "Player", "Rating", "Standing", "Games"]);
});

test("where lower is stronger, the lowest lead and are charted on the right", async (t) => {
  await server.call("PUT ladders/ingo", { model: "ingo" });
  await server.rate("ingo", { weak: 200, strong: 60 });
  const page = await open(t, at(server, "ladder", { ladder: "ingo" }));
  assert.deepEqual((await rows(panel(page, "Leaderboard"))).map((row) => row.Rating), ["60.0", "200.0"]);
  const ends = (await readOut(panel(page, "Distribution"), "End")).split(" to ").map(parseFloat);
  assert.ok(ends[0] >= 60 && ends[1] <= 60, `the rightmost band is ${ends}`);
});

test("an empty leaderboard says why", async (t) => {
  await server.call("PUT ladders/placing", { leaderboard: { placement_games: 5 } });
  await server.call("PUT ladders/unlisted", { leaderboard: { disabled: true } });
  await server.report("unlisted", ["ann", "bob"]);

  const page = await open(t, server.url);
  for (const text of ["skillserver import", "No ratings to chart", "No predictions to check"]) await sees(page, text);
  await page.getByRole("combobox", { name: "Ladder" }).selectOption("placing");
  await sees(page, "after 5 placement games");
  await page.getByRole("combobox", { name: "Ladder" }).selectOption("unlisted");
  await sees(page, "This ladder has no leaderboard");
  await page.getByRole("searchbox").fill("ann");
  await page.getByRole("link", { name: "ann" }).waitFor();
});

test("an address that leads nowhere says so, until the ladder appears", async (t) => {
  const page = await open(t, at(server, "nowhere"), { prepare: (page) => page.clock.install() });
  await sees(page, "There is no such page");
  await page.goto(at(server, "queue", { queue: "gone" }));
  await sees(page, "There is no queue “gone”");
  await page.goto(at(server, "ladder", { ladder: "late" }));
  await sees(page, "There is no ladder “late”");
  await server.call("PUT ladders/late");
  await page.clock.fastForward("00:05");
  await sees(page, "Nobody is listed yet");
});
