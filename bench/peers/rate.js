// Times three rating libraries, and prints the nanoseconds that each takes for one
// match as JSON, by library and shape. ../rate_test.go has the same inputs and method.

import { hrtime, stdout } from "node:process";

import glicko2 from "glicko2-lite";
import * as openskill from "openskill";
import * as trueskill from "ts-trueskill";

const MATCHES = 256;
const ROUNDS = 5;
const ROUND_NS = 200e6;

/** @typedef {{ teams: number, teamSize: number }} Shape */

/** @type {Record<string, Shape>} */
const shapes = {
  "1v1": { teams: 2, teamSize: 1 },
  "5v5": { teams: 2, teamSize: 5 },
  "16_players": { teams: 16, teamSize: 1 },
};

/**
 * Draws matches from the MINSTD generator. Teams are in finishing order.
 * @template Player
 * @param {Shape} shape
 * @param {(a: number, b: number) => Player} player makes one from two draws between 0 and 1
 * @returns {Player[][][]}
 */
function drawMatches({ teams, teamSize }, player) {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  const draw = () => (state = (state * 48271) % modulus) / modulus;
  const team = () => Array.from({ length: teamSize }, () => player(draw(), draw()));
  return Array.from({ length: MATCHES }, () => Array.from({ length: teams }, team));
}

/**
 * Returns the nanoseconds for one match in the best of the rounds.
 * @template Match
 * @param {Match[]} matches
 * @param {(match: Match) => unknown} rate
 */
function bestRound(matches, rate) {
  const results = new Array(matches.length); // kept, so that the work cannot be optimised away
  let best = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const start = hrtime.bigint();
    let rated = 0;
    let elapsed = 0;
    while (elapsed < ROUND_NS) {
      matches.forEach((match, i) => (results[i] = rate(match)));
      rated += matches.length;
      elapsed = Number(hrtime.bigint() - start);
    }
    best = Math.min(best, elapsed / rated);
  }
  return best;
}

/**
 * Rates each player on one game against every player of the other teams.
 * @param {{ rating: number, deviation: number }[][]} teams
 */
function glicko2AllPairs(teams) {
  return teams.map((team, place) => {
    /** @type {[rating: number, deviation: number, score: number][]} */
    const games = [];
    teams.forEach((rivals, rivalPlace) => {
      if (rivalPlace === place) return;
      for (const rival of rivals) games.push([rival.rating, rival.deviation, Number(place < rivalPlace)]);
    });
    return team.map((player) => glicko2(player.rating, player.deviation, 0.06, games));
  });
}

/** @type {Record<string, (shape: Shape) => number>} */
const libraries = {
  "ts-trueskill": (shape) => {
    const model = new trueskill.TrueSkill();
    const matches = drawMatches(shape, (a, b) => new trueskill.Rating(20 + 10 * a, 2 + 6 * b));
    return bestRound(matches, (teams) => model.rate(teams));
  },
  openskill: (shape) => {
    const matches = drawMatches(shape, (a, b) => ({ mu: 20 + 10 * a, sigma: 2 + 6 * b }));
    return bestRound(matches, (teams) => openskill.rate(teams));
  },
  "glicko2-lite": (shape) => {
    const matches = drawMatches(shape, (a, b) => ({ rating: 1300 + 400 * a, deviation: 50 + 250 * b }));
    return bestRound(matches, glicko2AllPairs);
  },
};

/** @type {Record<string, Record<string, number>>} */
const figures = {};
for (const [library, time] of Object.entries(libraries)) {
  figures[library] = {};
  for (const [name, shape] of Object.entries(shapes)) {
    figures[library][name] = Math.round(time(shape));
  }
}
stdout.write(`${JSON.stringify(figures, null, 2)}\n`);
