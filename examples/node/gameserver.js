// A small game server. Four players queue for a 2v2, and it hosts their match,
// rolls dice for it, reports the result and prints the leaderboard.
//
//   npm ci && node gameserver.js [ADDRESS [KEY]]

import console from "node:console";
import { randomInt, randomUUID } from "node:crypto";
import process from "node:process";

import { reason, retry, Service } from "./skillserver.js";

/**
 * The fields that this game uses. The API reference has the rest.
 * @typedef {{players: {id: string}[], score?: number}} Team
 * @typedef {{id: string, ladder: string, teams: Team[], connection: string}} Match
 * @typedef {{state: string, match: Match}} Ticket
 * @typedef {{id: string, position: number, ordinal: number}} Player
 */

const queue = "2v2";
const gameAddress = "dice.example.com:7777"; // where players would connect

const [address = "127.0.0.1:50051", key = process.env.SKILLSERVER_API_KEY] = process.argv.slice(2);
const matchmaking = new Service("MatchmakingService", address, key);
const ratings = new Service("RatingService", address, key);

/**
 * Waits until a party has a match and somewhere to play it.
 * @param {string[]} party
 */
async function queueUp(party) {
  const id = randomUUID();
  const match = await retry(async () => {
    // A server that has restarted may need the ticket again.
    await matchmaking.call("CreateTicket", { ticket: { queue, id, players: party.map((id) => ({ id })) } });
    /** @type {AsyncGenerator<{ticket: Ticket}>} */
    const changes = matchmaking.stream("WatchTicket", { queue, ticket_id: id });
    for await (const { ticket } of changes) {
      if (ticket.state === "TICKET_STATE_ASSIGNED") return ticket.match;
    }
    throw new Error(`the ticket of ${party.join(" and ")} ended without a game`);
  });
  console.log(`[${party.join(" ")}]: connect to ${match.connection}`);
}

/**
 * Takes the first match that no other game server has beaten this one to.
 * @returns {Promise<Match>}
 */
async function claim() {
  /** @type {AsyncGenerator<{match: Match}>} */
  const offers = matchmaking.stream("ClaimMatches", { queue });
  for await (const { match } of offers) {
    try {
      await retry(() => matchmaking.call("AssignMatch", { queue, match_id: match.id, connection: gameAddress }));
      return match;
    } catch (error) {
      const lost = ["MATCH_ALREADY_ASSIGNED", "MATCH_EXPIRED", "MATCH_NOT_FOUND"].includes(reason(error) ?? "");
      if (!lost) throw error;
    }
  }
  throw new Error("the server offers no more matches");
}

/**
 * The game: each player rolls a die, and the team with the higher total wins.
 * @param {Match} match
 */
function play(match) {
  const teams = match.teams.map((team) => ({ ...team, score: team.players.reduce((total) => total + randomInt(1, 7), 0) }));
  // Under the match's id, the result counts once however often it is sent.
  return { ladder: match.ladder, match_id: match.id, teams };
}

async function hostOneMatch() {
  const result = play(await retry(claim));
  await retry(() => ratings.call("ReportResult", { result }));
  console.log(`match ${result.match_id} is rated`);
}

async function printLeaderboard() {
  /** @type {{players: Player[]}} */
  const { players } = await retry(() => ratings.call("ListLeaderboard", { page_size: 10 }));
  for (const { position, id, ordinal } of players) console.log(`${position}. ${id} ${ordinal.toFixed(1)}`);
}

try {
  console.log(`waiting for a match from ${address}`);
  // In a real game, the backend queues the players and each game server hosts.
  await Promise.all([queueUp(["ann", "bob"]), queueUp(["cy"]), queueUp(["di"]), hostOneMatch()]);
  await printLeaderboard();
} catch (error) {
  console.error(reason(error) ?? "", String(error));
  process.exit(1); // the other calls may still be waiting
}
matchmaking.close();
ratings.close();
