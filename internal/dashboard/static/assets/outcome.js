// Tells a result from one player's side.

import { nth } from "./format.js";

/** @import { HistoryEntry, Team } from "./types.js" */

/**
 * Puts the better of two teams first. Ranks decide where there are any.
 * @type {(a: Team, b: Team) => number}
 */
const byFinish = (a, b) => (a.rank !== undefined ? a.rank - (b.rank ?? 0) : (b.score ?? 0) - (a.score ?? 0));

/**
 * @param {string} id
 * @param {HistoryEntry} entry
 */
export function outcomeFor(id, { result, receipt, win_probabilities }) {
  const side = result.teams.findIndex((team) => team.players.some((player) => player.id === id));
  const own = result.teams[side];
  const rivals = result.teams.filter((team) => team !== own).sort(byFinish);
  return {
    ...finish(own, rivals),
    mates: own.players.filter((player) => player.id !== id),
    opponents: rivals.flatMap((team) => team.players),
    odds: win_probabilities.at(side),
    // A voided result has no change. One in a rating period has the rating as that began, both before and after.
    change: receipt.changes.find((change) => change.player_id === id),
    period: Number(receipt.pending_period),
  };
}

/**
 * @param {Team} own
 * @param {Team[]} rivals
 * @returns {{verdict: string, tone: "good" | "bad" | "plain"}}
 */
function finish(own, rivals) {
  const place = 1 + rivals.filter((rival) => byFinish(rival, own) < 0).length;
  const tied = rivals.some((rival) => byFinish(rival, own) === 0);
  if (rivals.length > 1) {
    return { verdict: `${tied ? "Tied " : ""}${nth(place)} of ${rivals.length + 1}`, tone: place === 1 && !tied ? "good" : "plain" };
  }
  const score = own.score === undefined ? "" : ` ${[own, rivals[0]].map((team) => Number(team.score?.toPrecision(8))).join("–")}`;
  if (tied) return { verdict: `Drew${score}`, tone: "plain" };
  return place === 1 ? { verdict: `Won${score}`, tone: "good" } : { verdict: `Lost${score}`, tone: "bad" };
}
