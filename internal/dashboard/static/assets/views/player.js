// One player: where they stand, how they got there, and what they are good at.

import { here, link } from "../address.js";
import { getPlayers } from "../api.js";
import { h, patch } from "../dom.js";
import { ago, count, nth, plural } from "../format.js";
import { isUnrated, lowerIsStronger, margin, scaleOf } from "../scale.js";
import { heading, Tiles } from "../ui/panel.js";
import { tierChip } from "../ui/parts.js";
import { watch } from "../watch.js";
import { career } from "./career.js";
import { leaderboard } from "./leaderboard.js";
import { recentResults } from "./results.js";
import { topics } from "./topics.js";

/** @import { Ladder, Player } from "../types.js" */

const EVERY_MS = 3000;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 */
export function playerView(signal, ladder) {
  const { id } = here().params;
  if (!id) return [heading("Choose a player"), leaderboard(signal, ladder)];

  const tiles = new Tiles();
  const tier = h("span");
  watch(signal, {
    every: EVERY_MS,
    panels: [tiles],
    load: () => getPlayers(signal, ladder.name, [id]),
    show([player]) {
      patch(tier, tierChip(player));
      tiles.show(summary(ladder, player));
    },
  });

  return [
    heading(id, tier, h("span.muted", {}, "on ", h("a.name", { href: link("ladder", { ladder: ladder.name }) }, ladder.name))),
    tiles.node,
    career(signal, ladder, id),
    h("div.columns.player", {}, recentResults(signal, ladder, id), topics(signal, id)),
  ];
}

/**
 * @param {Ladder} ladder
 * @param {Player} player
 */
function summary(ladder, player) {
  const { rating, games, peak, position, last_played_at } = player;
  const { write } = scaleOf([rating.mu]);
  const unrated = isUnrated(player);
  const meaning = rating.sigma ? "with its 95% interval" : `${lowerIsStronger(ladder) ? "lower" : "higher"} is stronger`;
  return [
    {
      label: "Rating",
      value: [write(rating.mu), rating.sigma > 0 && h("small", {}, ` ± ${write(margin(rating))}`)],
      detail: unrated ? "no games have moved it" : meaning,
    },
    { label: "Position", value: position ? `#${count(position)}` : "–", detail: standing(ladder, player) },
    { label: "Games", value: count(games), detail: last_played_at ? `last played ${ago(last_played_at)}` : "none on record" },
    { label: "Peak", value: unrated ? "–" : write(peak), detail: "strongest rating so far" },
  ];
}

/**
 * @param {Ladder} ladder
 * @param {Player} player
 */
function standing(ladder, { position, percentile, placement_games_left }) {
  if (position) return position === 1 ? "top of the leaderboard" : `${nth(Math.floor(percentile))} percentile`;
  if (ladder.leaderboard?.disabled) return "this ladder has no leaderboard";
  return placement_games_left ? `${plural(placement_games_left, "placement game")} to go` : "not on the leaderboard";
}
