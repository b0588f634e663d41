// A page of the leaderboard, or the players that a search finds.

import { amend, here } from "../address.js";
import { getPlayers, listLeaderboard } from "../api.js";
import { h } from "../dom.js";
import { count, plural } from "../format.js";
import { lowerIsStronger, margin, scaleOf } from "../scale.js";
import { Pager } from "../ui/pager.js";
import { Panel } from "../ui/panel.js";
import { intervals, playerLink, table, tierChip } from "../ui/parts.js";
import { sleep, succession, watch } from "../watch.js";
import { findPlayers, TYPING_MS } from "./search.js";

/** @import { Ladder, Player } from "../types.js" */

const ROWS = 15;
const EVERY_MS = 3000;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 */
export function leaderboard(signal, ladder) {
  const search = h("input", {
    id: "search", type: "search", value: here().params.search, placeholder: "Search players",
    "aria-label": "Search players", "aria-keyshortcuts": "/", autocomplete: "off", spellcheck: "false",
  });
  const pager = new Pager(["Previous", "Next"], () => follow(next()));
  const panel = new Panel("Leaderboard", { tools: search, footer: pager.node });
  const next = succession(signal);

  /** @param {AbortSignal} signal */
  const follow = (signal) => (search.value ? followSearch(signal, search.value) : followPage(signal));

  /** @param {AbortSignal} signal */
  function followPage(signal) {
    watch(signal, {
      every: EVERY_MS,
      panels: [panel],
      load: () => listLeaderboard(signal, ladder.name, { page_size: ROWS, page_token: pager.token }),
      show({ players, next_page_token, total_size }) {
        const [first, last] = [players.at(0), players.at(-1)];
        pager.show(first && last ? `${count(first.position)}–${count(last.position)} of ${count(total_size)}` : "", next_page_token);
        if (first) showPlayers(players);
        else panel.empty(...whyEmpty(ladder, total_size));
      },
    });
  }

  /** @type {(signal: AbortSignal, query: string) => void} */
  function followSearch(signal, query) {
    /** @type {Awaited<ReturnType<typeof findPlayers>> | undefined} */
    let found;
    watch(signal, {
      every: EVERY_MS,
      panels: [panel],
      async load() {
        // Searching is the costly part, so a refresh reads only those who were found.
        if (found) found.players = await getPlayers(signal, ladder.name, found.players.map(({ id }) => id));
        return (found ??= await findPlayers(signal, ladder.name, query, ROWS));
      },
      show({ players, complete }) {
        pager.show(complete ? `${plural(players.length, "player")} found` : "There may be more. Type more of the id.");
        if (players.length) showPlayers(players);
        else panel.empty(`Nobody found for “${query}”`, "Any part of an id will do, and a whole id is always found.");
      },
    });
  }

  /** @param {Player[]} players */
  function showPlayers(players) {
    const uncertain = players.some(({ rating }) => rating.sigma > 0);
    panel.explain(uncertain ? "Ranked by score: rating less uncertainty" : "Ranked by rating");
    panel.show(standings(ladder, players, uncertain));
  }

  search.addEventListener("input", async () => {
    const signal = next();
    await sleep(TYPING_MS);
    if (signal.aborted) return;
    amend({ search: search.value });
    pager.rewind();
    follow(signal);
  });
  follow(next());
  return panel.node;
}

/** @type {(ladder: Ladder, listed: number) => [string, string]} */
function whyEmpty({ leaderboard: rules, periods }, listed) {
  if (listed) return ["Nobody is this far down any more", "Go back a page."];
  if (rules?.disabled) return ["This ladder has no leaderboard", "Its players are rated all the same. Search to find one."];
  if (rules?.placement_games) return ["Nobody is listed yet", `Players appear after ${plural(rules.placement_games, "placement game")}.`];
  if (periods) return ["Nobody is listed yet", "Players appear when their first rating period closes."];
  return ["Nobody is listed yet", "Report a result, bring in a history with “skillserver import”, or try “skillserver demo --keep”."];
}

/**
 * @param {Ladder} ladder
 * @param {Player[]} players
 * @param {boolean} uncertain
 */
function standings(ladder, players, uncertain) {
  const { write } = scaleOf(players.map(({ rating }) => rating.mu));
  const interval = intervals(players.map(({ rating }) => ({ value: rating.mu, margin: margin(rating) })), lowerIsStronger(ladder));
  /** @param {Player} player */
  const bar = ({ rating }) =>
    interval(rating.mu, margin(rating), uncertain ? `${write(rating.mu - margin(rating))} to ${write(rating.mu + margin(rating))}` : write(rating.mu));

  return table(players, ({ id }) => id, [
    { title: "#", kind: "number muted", cell: ({ position }) => (position ? count(position) : h("span", { title: "Not listed" }, "–")) },
    { title: "Player", kind: "grow", cell: ({ id }) => playerLink(ladder.name, id) },
    players.some(({ tier }) => tier) && { title: "Tier", kind: "extra", cell: tierChip },
    uncertain && { title: "Score", kind: "number strong", cell: ({ ordinal }) => write(ordinal) },
    {
      title: "Rating",
      kind: uncertain ? "number" : "number strong",
      cell: ({ rating }) => [write(rating.mu), uncertain && h("span.muted", {}, ` ± ${write(margin(rating))}`)],
    },
    { title: uncertain ? "95% interval" : "Standing", kind: "bar extra", cell: bar },
    { title: "Games", kind: "number muted extra", cell: ({ games }) => count(games) },
  ]);
}
