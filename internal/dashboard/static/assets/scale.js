// How to write a ladder's ratings. Parameters can put a model on any scale, so this goes by the ratings at hand.

import { fixed } from "./format.js";

/** @import { Ladder, Player, Rating } from "./types.js" */

/**
 * Half the width of the interval that holds a player's skill 95 times in 100. It is 0 for a model with no uncertainty.
 * @param {Rating} rating
 */
export const margin = (rating) => 1.96 * rating.sigma;

/** @param {Ladder} ladder */
export const lowerIsStronger = (ladder) => ladder.model === "ingo";

/**
 * The server answers for any id, with a newcomer's rating if it knows no better.
 * @param {Player} player
 */
export const isUnrated = (player) => player.games === 0 && player.position === 0;

/**
 * Writes ratings like these to about four figures, and their changes to one more.
 * @param {number[]} samples
 */
export function scaleOf(samples) {
  const size = Math.max(0, ...samples.map(Math.abs));
  const digits = size >= 500 ? 0 : size >= 5 ? 1 : 2;
  return {
    /** @param {number} value */
    write: (value) => fixed(value, digits),
    /** @param {number} by */
    change: (by) => (by > 0 ? "+" : "") + fixed(by, digits + 1),
  };
}

/** @typedef {ReturnType<typeof scaleOf>} Scale */
