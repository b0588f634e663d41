import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { assertFitsItsWidth, loaded, open, panel, PHONE, sees } from "./browser.js";
import { launch } from "./server.js";

test("the demo fills every view, and leaves nothing when interrupted", async (t) => {
  const temp = mkdtempSync(join(tmpdir(), "skillserver-browser-"));
  const demo = await launch(["demo", "--keep", "--matches", "500", "--duration", "1m"], { TMPDIR: temp });
  t.after(async () => {
    await demo.stop();
    rmSync(temp, { recursive: true });
  });

  await t.test("on a phone", async (t) => {
    const page = await open(t, demo.printed.dashboard, { viewport: PHONE });
    const isFull = async (charts) => {
      await page.locator("canvas").nth(charts - 1).waitFor();
      await loaded(page);
      assert.deepEqual(await page.locator(".notice").allInnerTexts(), []);
      await assertFitsItsWidth(page);
    };
    await isFull(2);
    await panel(page, "Leaderboard").getByRole("link").first().click();
    await sees(page, "Skill in training");
    await isFull(1);
    await page.getByRole("link", { name: "Queue" }).click();
    await isFull(3);
    await page.getByRole("link", { name: "Balancer" }).click();
    await page.getByRole("button", { name: "Use the top ten" }).click();
    await sees(page, "Next best");
    await assertFitsItsWidth(page);
  });

  assert.equal(readdirSync(temp).length, 1);
  assert.equal(await demo.stop("SIGINT"), 0);
  assert.deepEqual(readdirSync(temp), []);
});
