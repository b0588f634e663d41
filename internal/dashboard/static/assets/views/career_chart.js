// What the player view draws.

import { count, dateAndTime, instant } from "../format.js";
import { now } from "../http.js";
import { outcomeFor } from "../outcome.js";
import { lowerIsStronger, margin, scaleOf } from "../scale.js";

/**
 * @import { HistoryEntry, Ladder, Player, Rating } from "../types.js"
 * @import { Drawing } from "../ui/plot.js"
 * @typedef {{game: number, time: number, rating: Rating}} Step
 * @typedef {{id: string, steps: Step[]}} Career
 */

const COLOURS = ["accent", "rival"];

/**
 * The ratings that a player has had, oldest first.
 * @param {Player} player
 * @param {HistoryEntry[]} entries newest first
 * @returns {Step[]}
 */
export function stepsOf(player, entries) {
  const rated = entries.toReversed().flatMap((entry) => {
    const { change } = outcomeFor(player.id, entry);
    return change ? [{ time: instant(entry.result.played_at), rating: change.after }] : [];
  });
  const before = Math.max(player.games - rated.length, 0);
  let time = -Infinity;
  const steps = rated.map((step, i) => {
    time = Math.max(time, step.time); // a result is rated when it arrives, even if it was played earlier
    return { game: before + i + 1, time, rating: step.rating };
  });
  // A new season, the close of a period or an import moves a rating with no game.
  const last = steps.at(-1);
  if (last && last.rating.mu !== player.rating.mu) steps.push({ game: last.game, time: Math.max(time, now() / 1000), rating: player.rating });
  return steps;
}

/**
 * @param {Ladder} ladder
 * @param {Career[]} careers
 * @param {boolean} byGame
 * @returns {Drawing}
 */
export function careerDrawing(ladder, careers, byGame) {
  const { write } = scaleOf(careers.flatMap(({ steps }) => steps.map(({ rating }) => rating.mu)));
  /** @param {Rating} rating */
  const inWords = (rating) => write(rating.mu) + (rating.sigma ? ` ± ${write(margin(rating))}` : "");
  const journeys = careers
    .filter(({ steps }) => steps.length)
    .map(({ id, steps }) => `${id} went from ${write(steps[0].rating.mu)} to ${write(steps[steps.length - 1].rating.mu)}.`);
  return {
    summary: journeys.join(" "),
    x: byGame ? { whole: true, tick: count, label: "Games →" } : { time: true },
    y: { reversed: lowerIsStronger(ladder) },
    series: careers.map(({ id, steps }, i) => ({
      label: id,
      kind: "line",
      colour: COLOURS[i],
      points: steps.map(({ game, time, rating }) => ({
        x: byGame ? game : time,
        y: rating.mu,
        margin: margin(rating),
        note: `${id}: ${inWords(rating)} after game ${count(game)}, ${dateAndTime(time)}`,
      })),
    })),
  };
}
