// Every call that the dashboard makes. The reader role may make them all.

import { get, post, route } from "./http.js";

/** @import * as T from "./types.js" */

/** Ids travel in the address, whose length proxies bound. */
const IDS_PER_CALL = 25;

/** @type {(signal: AbortSignal) => Promise<{ladders: T.Ladder[]}>} */
export const listLadders = (signal) => get(signal, "ladders");

/** @type {(signal: AbortSignal, ladder: string) => Promise<{status: T.LadderStatus}>} */
export const getLadder = (signal, ladder) => get(signal, route`ladders/${ladder}`);

/**
 * A receipt names its rating period for good, so this is how to tell whether a result still waits.
 * @type {(signal: AbortSignal, ladder: T.Ladder) => Promise<number>}
 */
export const closedPeriods = async (signal, ladder) =>
  ladder.periods ? Number((await getLadder(signal, ladder.name)).status.periods?.closed ?? 0) : Infinity;

/** @type {(signal: AbortSignal, ladder: string) => Promise<{distribution: T.RatingBand[], calibration: T.CalibrationBand[]}>} */
export const getLadderStats = (signal, ladder) => get(signal, route`ladders/${ladder}/stats`);

/**
 * @type {(signal: AbortSignal, ladder: string, query: {page_size: number, page_token?: string}) =>
 *   Promise<{players: T.Player[], next_page_token: string, total_size: number}>}
 */
export const listLeaderboard = (signal, ladder, query) => get(signal, route`ladders/${ladder}/leaderboard`, query);

/**
 * @type {(signal: AbortSignal, ladder: string, query: {query: string, page_size: number, page_token?: string}) =>
 *   Promise<{players: T.Player[], next_page_token: string}>}
 */
export const searchPlayers = (signal, ladder, query) => get(signal, route`ladders/${ladder}/search`, query);

/** @type {(signal: AbortSignal, ladder: string, ids: string[]) => Promise<T.Player[]>} */
export const getPlayers = async (signal, ladder, ids) => {
  const players = [];
  for (let from = 0; from < ids.length; from += IDS_PER_CALL) {
    const page = await get(signal, route`ladders/${ladder}/players`, { player_ids: ids.slice(from, from + IDS_PER_CALL) });
    players.push(...page.players);
  }
  return players;
};

/**
 * @type {(signal: AbortSignal, ladder: string, id: string, query: {page_size: number, page_token?: string, with_odds?: boolean}) =>
 *   Promise<{entries: T.HistoryEntry[], next_page_token: string}>}
 */
export const listHistory = (signal, ladder, id, query) => get(signal, route`ladders/${ladder}/players/${id}/history`, query);

/** @type {(signal: AbortSignal, ladder: string, ids: string[]) => Promise<{prediction: T.Prediction}>} */
export const predictDuel = (signal, ladder, ids) =>
  post(signal, route`ladders/${ladder}/predict`, { teams: ids.map((id) => ({ players: [{ id }] })) });

/**
 * @type {(signal: AbortSignal, ladder: string,
 *   request: {players: {id: string, party_id: string}[], team_sizes: number[], alternatives: number}) =>
 *   Promise<T.Lineup & {optimal: boolean, alternatives: T.Lineup[]}>}
 */
export const balanceTeams = (signal, ladder, request) => post(signal, route`ladders/${ladder}/balance`, request);

/** @type {(signal: AbortSignal) => Promise<{queues: T.Queue[]}>} */
export const listQueues = (signal) => get(signal, "queues");

/** @type {(signal: AbortSignal, queue: string) => Promise<{stats: T.QueueStats}>} */
export const getQueueStats = (signal, queue) => get(signal, route`queues/${queue}/stats`);

/** @type {(signal: AbortSignal, queue: string, limit: number) => Promise<{tickets: T.WaitingTicket[]}>} */
export const listTickets = (signal, queue, limit) => get(signal, route`queues/${queue}/tickets`, { limit });

/** @type {(signal: AbortSignal, queue: string, limit: number) => Promise<{matches: T.FormedMatch[]}>} */
export const listMatches = (signal, queue, limit) => get(signal, route`queues/${queue}/matches`, { limit });

/** @type {(signal: AbortSignal) => Promise<{classifiers: {name: string}[]}>} */
export const listClassifiers = (signal) => get(signal, "classifiers");

/** @type {(signal: AbortSignal, classifier: string, id: string) => Promise<{topics: T.PlayerTopics}>} */
export const getPlayerTopics = (signal, classifier, id) => get(signal, route`classifiers/${classifier}/players/${id}`);
