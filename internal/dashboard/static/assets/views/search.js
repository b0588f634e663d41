// Finds players by a part of their id, with a bounded effort on a ladder of any size.

import { searchPlayers } from "../api.js";

/** @import { Player } from "../types.js" */

/** How long typing has to pause before a search. */
export const TYPING_MS = 200;

const PAGE_SIZE = 100;
/** A call looks through about 100,000 players. */
const MOST_CALLS = 12;

/**
 * Returns the best placed of the first that it finds, after any whose whole id is the query.
 * @param {AbortSignal} signal
 * @param {string} ladder
 * @param {string} query
 * @param {number} most
 * @returns {Promise<{players: Player[], complete: boolean}>}
 */
export async function findPlayers(signal, ladder, query, most) {
  /** @type {Map<string, Player>} */
  const found = new Map();
  let token = "";
  for (let calls = 0; calls < MOST_CALLS; calls++) {
    const page = await searchPlayers(signal, ladder, { query, page_size: PAGE_SIZE, page_token: token });
    for (const player of page.players) found.set(player.id, player);
    token = page.next_page_token;
    if (!token || found.size >= most) break;
  }
  /** @param {Player} player */
  const order = ({ id, position }) => (id === query ? 0 : position || Number.MAX_SAFE_INTEGER);
  const players = [...found.values()].sort((a, b) => order(a) - order(b) || b.ordinal - a.ordinal);
  return { players: players.slice(0, most), complete: !token && players.length <= most };
}
