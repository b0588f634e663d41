// The teams that the balancer has made.

import { h } from "../dom.js";
import { chance, percent } from "../format.js";
import { isUnrated, scaleOf } from "../scale.js";
import { chip, names, odds, playerLink } from "../ui/parts.js";

/** @import { Ladder, Lineup, Player } from "../types.js" */

const COLOURS = ["accent", "rival", "teal", "rose"];
const NAMES = 12;

/**
 * @param {Ladder} ladder
 * @param {Lineup} best
 * @param {Lineup[]} alternatives
 * @param {Player[]} players
 */
export function lineups(ladder, { teams, prediction }, alternatives, players) {
  const { write } = scaleOf(players.map(({ rating }) => rating.mu));
  /** @param {number} team */
  const colourOf = (team) => `var(--${COLOURS[team % COLOURS.length]})`;

  const cards = teams.map((team, i) => {
    const parties = new Map(team.players.map(({ id, party_id }) => [id, party_id]));
    const members = players.filter(({ id }) => parties.has(id)).sort((a, b) => b.ordinal - a.ordinal);
    const mean = members.reduce((sum, { rating }) => sum + rating.mu, 0) / members.length;
    return h("section.team", { "aria-label": `Team ${i + 1}`, "--colour": colourOf(i) },
      h("h3", {}, `Team ${i + 1}`),
      h("p.value", {}, chance(prediction.win_probabilities[i]), h("small", {}, " to win")),
      h("ul", {},
        members.map((player) => h("li", {},
          playerLink(ladder.name, player.id),
          parties.get(player.id) && chip("Party"),
          isUnrated(player) && chip("New", "warn", "No games on this ladder. Is the name spelt right?"),
          h("span.figure", {}, write(player.rating.mu)),
        )),
        h("li.muted", {}, "Mean rating", h("span.figure", {}, write(mean))),
      ),
    );
  });

  return [
    h("div.tug", {}, prediction.win_probabilities.map((p, i) => h("span", { "--share": p, "--colour": colourOf(i) }))),
    h("div.teams", {}, cards),
    alternatives.length > 0 && h("h3", {}, "Next best"),
    h("ol.matches", {}, alternatives.map((other) => h("li", {},
      h("p.facts", {}, `balance ${percent(other.prediction.balance, 1)}`),
      h("ul.sides", {}, other.teams.map((team, i) =>
        h("li", {}, odds(other.prediction.win_probabilities[i]), names(ladder.name, team.players, NAMES)))),
    ))),
  ];
}
