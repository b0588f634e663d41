// The matches that a queue has just formed.

import { h } from "../dom.js";
import { percent, plural, seconds, span } from "../format.js";
import { chip, names, odds, when } from "../ui/parts.js";

/** @import { FormedMatch, Match } from "../types.js" */

const MATCHES = 4;
const TEAMS = 6;
const NAMES = 6;

/** @param {FormedMatch[]} matches newest first */
export function matchList(matches) {
  return h("ol.matches", {}, matches.slice(0, MATCHES).map(({ match, longest_wait }) =>
    h("li", { "data-key": match.id },
      h("p.facts", {},
        when(match.created_at),
        match.backfill_id && chip("Backfill"),
        match.region && h("span.name", {}, match.region),
        h("span", {}, `balance ${percent(match.prediction.balance)}`),
        h("span", {}, `longest wait ${span(seconds(longest_wait))}`),
        match.teams.length > TEAMS && h("span", {}, `${plural(match.teams.length - TEAMS, "team")} not shown`),
      ),
      h("ul.sides", { "data-solo": match.teams.every((team) => team.players.length === 1) },
        favourites(match).map(({ players, chance }) => h("li", {}, odds(chance), names(match.ladder, players, NAMES)))),
    )));
}

/** @param {Match} match */
function favourites({ teams, prediction }) {
  const sides = teams.map(({ players }, i) => ({ players, chance: prediction.win_probabilities[i] }));
  return sides.sort((a, b) => b.chance - a.chance).slice(0, TEAMS);
}
