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
 * The ratings that a player has had, oldest first: one after each game, or after each rating period.
 * @param {Player} player
 * @param {HistoryEntry[]} entries newest first
 * @param {number} closed how many rating periods have
 * @returns {Step[]}
 */
export function stepsOf(player, entries, closed) {
  const rated = entries.toReversed().flatMap((entry) => {
    const { change, period } = outcomeFor(player.id, entry);
    return change && period <= closed ? [{ change, period, playedAt: instant(entry.result.played_at) }] : [];
  });
  const earlier = Math.max(player.games - rated.length, 0);
  let time = -Infinity;
  const steps = rated.flatMap(({ change, period, playedAt }, i) => {
    time = Math.max(time, playedAt); // a result is rated when it arrives, even if it was played earlier
    const next = rated.at(i + 1);
    if (period && period === next?.period) return [];
    // What a period did shows only in the rating that the player took into their next game.
    const rating = period ? (next?.change.before ?? player.rating) : change.after;
    return [{ game: earlier + i + 1, time, rating }];
  });
  // A new season or an import moves a rating with no game.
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
