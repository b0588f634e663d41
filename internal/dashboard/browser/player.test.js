import assert from "node:assert/strict";
import { after, test } from "node:test";
import { at, loaded, open, panel, readOut, rows, sees } from "./browser.js";
import { Server } from "./server.js";

const server = await new Server().start();
after(() => server.close());

test("each match has its outcome, the odds before and the change after", async (t) => {
  await server.call("PUT ladders/elo", { model: "elo", params: { k: 32 } });
  await server.rate("elo", { ann: 1500, bob: 1900 });
  const { changes: [{ before, after }] } = await server.report("elo", ["ann", "bob"]);
  await server.report("elo", ["ann", "cy"], [1, 1]);
  await server.report("elo", [["cy", "di"], ["ed", "ann"]]);
  await server.report("elo", ["bob", "cy", "ann", "di"]);
  const { match_id } = await server.report("elo", ["ann", "di"]);
  await server.call("POST ladders/elo/void", { match_ids: [match_id], reason: "a crash" });

  const page = await open(t, at(server, "player", { ladder: "elo", id: "ann" }));
  const [voided, race, doubles, draw, upset] = await rows(panel(page, "Recent matches"));
  assert.deepEqual([upset.Result, upset.Against, upset.Odds, upset.Change], ["Won", "bob", "9%", `+${(after.mu - before.mu).toFixed(1)}`]);
  assert.equal(draw.Result, "Drew");
  assert.deepEqual([doubles.Result, doubles.With, doubles.Against], ["Lost", "ed", "cy di"]);
  assert.deepEqual([race.Result, race.Against], ["3rd of 4", "bob cy +1"]);
  assert.deepEqual([voided.Odds, voided.Change], ["–", "Voided"]);

  const chart = panel(page, "Rating over time");
  assert.match(await readOut(chart, "Home"), new RegExp(`^ann: ${after.mu.toFixed(0)} after game 1,`));
  assert.match(await readOut(chart, "End"), new RegExp(`^ann: ${race.Rating} after game 4,`));
});

test("another player is laid over the first", async (t) => {
  await server.call("PUT ladders/glicko", { model: "glicko2" });
  await server.report("glicko", ["ann", "bob"]);
  const page = await open(t, at(server, "player", { ladder: "glicko", id: "ann" }));
  const chart = panel(page, "Rating over time");
  await page.getByLabel("Another player").fill("bo");
  await page.locator("datalist option[value=bob]").waitFor({ state: "attached" });
  await page.getByLabel("Another player").press("Enter");
  await sees(chart, "bo has no rated games");
  await page.getByLabel("Another player").fill("bob");
  await page.getByLabel("Horizontal axis").selectOption("By game");

  await page.reload();
  await sees(chart, /\d+% to beat bob/);
  await sees(chart, "Games →");
  assert.match(await readOut(chart, "End"), /^ann: 1662 ± 569 .*\nbob: 1338 ± 569 /);
});

test("where lower is stronger, a fall is good", async (t) => {
  await server.call("PUT ladders/ingo", { model: "ingo" });
  await server.report("ingo", ["ann", "bob"]);
  const page = await open(t, at(server, "player", { ladder: "ingo", id: "ann" }));
  assert.equal(await page.getByText(/−\d/).getAttribute("data-tone"), "good");
});

test("a result is pending until its period closes, and a period is one step", async (t) => {
  await server.call("PUT ladders/weekly", { model: "glicko2", periods: {} });
  await server.report("weekly", ["ann", "bob"]);
  const page = await open(t, at(server, "ladder", { ladder: "weekly" }));
  await sees(page, "1 result waiting");
  await page.goto(at(server, "player", { ladder: "weekly", id: "ann" }));
  await sees(page, "Pending");

  await server.call("POST ladders/weekly/periods", { name: "week 1" });
  assert.match(await readOut(panel(page, "Rating over time"), "End"), /^ann: 1662 ± 569 after game 1,/);

  await server.report("weekly", ["bob", "ann"]);
  await server.report("weekly", ["bob", "ann"]);
  await server.call("POST ladders/weekly/periods", { name: "week 2" });
  await server.report("weekly", ["ann", "bob"]);
  const { players: [{ rating }] } = await server.call("GET ladders/weekly/players?player_ids=ann");
  await page.reload();
  assert.deepEqual((await rows(panel(page, "Recent matches"))).map((row) => row.Change), ["Pending", "Period 2", "Period 2", "Period 1"]);
  const chart = panel(page, "Rating over time");
  assert.match(await readOut(chart, "Home"), /^ann: 1662 ± 569 after game 1,/);
  assert.match(await readOut(chart, "ArrowRight"), new RegExp(`^ann: ${rating.mu.toFixed(0)} ± \\d+ after game 3,`));
});

test("an unknown player is said to have no games", async (t) => {
  const page = await open(t, at(server, "player", { id: "nobody" }));
  for (const text of ["No rated games", "No matches on record", "not on the leaderboard"]) await sees(page, text);
  await loaded(page);
  assert.equal(await panel(page, "Topics").isVisible(), false);
});

test("topic skills show where there are any", async (t) => {
  await server.call("PUT classifiers/quests", { model: "knowledge" });
  await server.call("POST classifiers/quests/events", { event_id: "e", player_id: "ann", topics: { stealth: { mean: 0.8 } }, engaged: true });
  const { topics } = await server.call("GET classifiers/quests/players/ann");
  const page = await open(t, at(server, "player", { id: "ann" }));
  const [row] = await rows(panel(page, "Topics"));
  assert.deepEqual([row["Skill in quests"], row.Level], ["stealth", topics.skills.stealth.mean.toFixed(2)]);
});

test("the axis of a single game stays around that game", async (t) => {
  const page = await open(t, at(server, "player", { ladder: "default", id: "ann" }));
  const ranges = await page.evaluate(async () => {
    const { xRange } = await import("/assets/ui/plot.js");
    return [xRange({ time: true }, [1e9]), xRange({ time: true }, [1e9, 2e9]), xRange({}, [1]), xRange({}, [1, 2])];
  });
  assert.deepEqual(ranges, [[1e9 - 15, 1e9 + 15], [1e9, 2e9], [0, 2], [1, 2]]);
});
