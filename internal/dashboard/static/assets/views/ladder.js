// A ladder: who leads it, how its ratings are spread and how well it predicts.

import { getLadder, getLadderStats } from "../api.js";
import { h } from "../dom.js";
import { count, fixed, instant, percent, plural, span } from "../format.js";
import { now } from "../http.js";
import { lowerIsStronger } from "../scale.js";
import { Chart } from "../ui/chart.js";
import { heading, Panel, Tiles } from "../ui/panel.js";
import { chip } from "../ui/parts.js";
import { watch } from "../watch.js";
import { calibrationDrawing, distributionDrawing } from "./ladder_charts.js";
import { leaderboard } from "./leaderboard.js";

/** @import { CalibrationBand, Ladder, LadderStatus } from "../types.js" */

const EVERY_MS = 4000;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 */
export function ladderView(signal, ladder) {
  const tiles = new Tiles();
  const spread = new Panel("Distribution", { note: "Players along the leaderboard’s scale" });
  const accuracy = new Panel("Predicted against actual", { note: "How often the favourite won, by the chance that they were given" });
  const [spreadChart, accuracyChart] = [new Chart(signal), new Chart(signal)];

  watch(signal, {
    every: EVERY_MS,
    panels: [tiles, spread, accuracy],
    load: () => Promise.all([getLadder(signal, ladder.name), getLadderStats(signal, ladder.name)]),
    show([{ status }, { distribution, calibration }]) {
      tiles.show(summary(ladder, status, calibration));
      if (distribution.length) spread.show(spreadChart.draw(distributionDrawing(ladder, distribution)));
      else spread.empty("No ratings to chart", "This counts the players on the leaderboard.");
      if (calibration.length) accuracy.show(accuracyChart.draw(calibrationDrawing(calibration)));
      else accuracy.empty("No predictions to check", "Each result with a winner is checked against the odds before it.");
    },
  });

  return [
    heading(ladder.name, chip(ladder.model, "accent", "The rating model"), lowerIsStronger(ladder) && chip("Lower is stronger")),
    tiles.node,
    h("div.columns.ladder", {}, leaderboard(signal, ladder), h("div.stack", {}, spread.node, accuracy.node)),
  ];
}

/**
 * @param {Ladder} ladder
 * @param {LadderStatus} status
 * @param {CalibrationBand[]} calibration
 */
function summary(ladder, status, calibration) {
  const { job, periods } = status;
  const checked = calibration.reduce((sum, band) => sum + Number(band.results), 0);
  /** @param {"predicted" | "actual"} side */
  const overall = (side) => percent(calibration.reduce((sum, band) => sum + band[side] * Number(band.results), 0) / checked, 1);
  return [
    { label: "Players", value: count(status.players), detail: status.seasons.length ? `over ${status.seasons.length + 1} seasons` : "with a rating" },
    {
      label: "Results",
      value: count(status.results),
      detail: job ? `${job.kind} under way, ${percent(Number(job.done) / (Number(job.total) || 1))} done` : "rated in all",
    },
    { label: "Favourites won", value: checked ? overall("actual") : "–", detail: checked ? `${overall("predicted")} predicted` : "nothing to go by yet" },
    { label: "Log loss", value: status.scored === "0" ? "–" : fixed(status.log_loss, 3), detail: "a coin toss has 0.693" },
    ...(ladder.periods && periods ? [periodTile(periods)] : []),
  ];
}

/** @param {NonNullable<LadderStatus["periods"]>} periods */
function periodTile({ closed, results, ends_at }) {
  const closing = ends_at ? `, closes in ${span(Math.max(instant(ends_at) - now() / 1000, 0))}` : "";
  return { label: "Rating period", value: count(Number(closed) + 1), detail: `${plural(results, "result")} waiting${closing}` };
}
