// What the ladder view draws.

import { count, percent, plural } from "../format.js";
import { lowerIsStronger, scaleOf } from "../scale.js";
import { fromZero } from "../ui/plot.js";

/**
 * @import { CalibrationBand, Ladder, RatingBand } from "../types.js"
 * @import { Drawing } from "../ui/plot.js"
 */

/**
 * @param {Ladder} ladder
 * @param {RatingBand[]} bands
 * @returns {Drawing}
 */
export function distributionDrawing(ladder, bands) {
  // Where lower is stronger, an ordinal is the rating's negative.
  const reversed = lowerIsStronger(ladder);
  const sign = reversed ? -1 : 1;
  const { write } = scaleOf(bands.map((band) => band.high));
  const width = bands[0].high - bands[0].low;
  const points = bands.map(({ low, high, players }) => ({
    x: (sign * (low + high)) / 2,
    y: players,
    note: `${write(sign * low)} to ${write(sign * high)}: ${plural(players, "player")}`,
  }));
  const tallest = points.reduce((a, b) => (b.y > a.y ? b : a));
  return {
    summary: `The distribution of ratings, which peaks at ${tallest.note}.`,
    x: { reversed, label: "Stronger →", range: (least, most) => [least - width / 2, most + width / 2] },
    y: { whole: true, tick: count, range: fromZero },
    series: [{ label: "Players", kind: "bars", colour: "accent", points }],
  };
}

/**
 * @param {CalibrationBand[]} bands
 * @returns {Drawing}
 */
export function calibrationDrawing(bands) {
  const points = bands.map(({ predicted, actual, results }) => ({
    x: predicted,
    y: actual,
    note: `Given ${percent(predicted)}, won ${percent(actual)} of ${plural(results, "result")}`,
  }));
  return {
    summary: "The favourites' actual win rate against the predicted one.",
    x: { tick: percent, label: "Predicted chance →", range: () => [0.5, 1] },
    y: { tick: percent, range: (least) => [Math.max(least - 0.05, 0), 1] },
    series: [
      { label: "Actual", kind: "beads", colour: "accent", points },
      { label: "Perfect prediction", kind: "guide", colour: "muted", points: [{ x: 0.5, y: 0.5 }, { x: 1, y: 1 }] },
    ],
  };
}
