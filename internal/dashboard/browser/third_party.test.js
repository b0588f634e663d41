import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const read = (path) => readFileSync(new URL(path, import.meta.url));

const COPIES = { "uPlot.esm.js": "dist/uPlot.esm.js", "uPlot.min.css": "dist/uPlot.min.css", "LICENSE.txt": "LICENSE" };

test("the copy of uPlot is the pinned package", () => {
  const installed = JSON.parse(read("../../../node_modules/uplot/package.json")).version;
  assert.equal(installed, JSON.parse(read("../../../package.json")).devDependencies.uplot, 'run "npm ci"');
  for (const [copy, original] of Object.entries(COPIES)) {
    const same = read(`../static/assets/third_party/uplot/${copy}`).equals(read(`../../../node_modules/uplot/${original}`));
    assert.ok(same, `${copy} differs from node_modules/uplot/${original}`);
  }
});
