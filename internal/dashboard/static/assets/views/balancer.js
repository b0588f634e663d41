// Paste names, get teams and odds.

import { amend, here } from "../address.js";
import { balanceTeams, getPlayers, listLeaderboard } from "../api.js";
import { h } from "../dom.js";
import { percent, plural } from "../format.js";
import { heading, Panel } from "../ui/panel.js";
import { ONCE, succession, watch } from "../watch.js";
import { lineups } from "./lineups.js";
import { evenSizes, parseLobby } from "./lobby.js";

/** @import { Ladder } from "../types.js" */

const ALTERNATIVES = 2;
const MOST_TEAMS = 100;
const SAMPLE_SIZE = 10;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 */
export function balancerView(signal, ladder) {
  const { params } = here();
  const text = h("textarea", { id: "names", rows: 10, spellcheck: "false", placeholder: "ann\nbob\ncy + di", "aria-describedby": "names-help" }, params.names);
  const teams = h("input", { id: "teams", type: "number", min: 2, max: MOST_TEAMS, required: true, value: params.teams ?? 2 });
  const sample = h("button", { type: "button" }, "Use the top ten");
  const form = h("form.panel.fields", {},
    h("label", { for: "names" }, "Players"),
    h("p.note", { id: "names-help" }, "One to a line, or one line with commas. Join a party with “ + ”."),
    text,
    h("div.tools", {}, h("label", { for: "teams" }, "Teams"), teams),
    h("div.tools", {}, h("button.primary", {}, "Balance"), sample),
  );
  const panel = new Panel("Teams");
  const next = succession(signal);
  const note = () => amend({ names: text.value, teams: teams.value });

  // Teams are worked out once: they should not change while someone reads them out.
  function balance() {
    const signal = next();
    const players = parseLobby(text.value);
    panel.explain();
    if (!players.length) return panel.empty("Paste some names", "They are split into the fairest teams that their ratings allow.");
    const repeated = [...Map.groupBy(players, ({ id }) => id)].find(([, seats]) => seats.length > 1);
    if (repeated) return panel.empty("A name is repeated", `“${repeated[0]}” can play only once.`);
    if (!teams.validity.valid) return panel.empty("How many teams?", `There can be from 2 to ${MOST_TEAMS}.`);
    if (players.length < teams.valueAsNumber) return panel.empty("Too few names", `${plural(teams.value, "team")} need at least as many players.`);
    watch(signal, {
      every: ONCE,
      panels: [panel],
      async load() {
        const team_sizes = evenSizes(players.length, teams.valueAsNumber);
        const best = await balanceTeams(signal, ladder.name, { players, team_sizes, alternatives: ALTERNATIVES });
        return { best, rated: await getPlayers(signal, ladder.name, players.map(({ id }) => id)) };
      },
      show({ best, rated }) {
        panel.explain(`${best.optimal ? "The fairest split" : "The fairest split found"}, with a balance of ${percent(best.prediction.balance, 1)}`);
        panel.show(lineups(ladder, best, best.alternatives, rated));
      },
    });
  }

  form.addEventListener("change", note);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    note();
    balance();
  });
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  sample.addEventListener("click", () => {
    const signal = next();
    watch(signal, {
      every: ONCE,
      panels: [panel],
      load: () => listLeaderboard(signal, ladder.name, { page_size: SAMPLE_SIZE }),
      show({ players }) {
        if (!players.length) return panel.empty("Nobody is listed on this ladder", "Any names will do: those that it does not know count as newcomers.");
        text.value = players.map(({ id }) => id).join("\n");
        form.requestSubmit();
      },
    });
  });

  balance();
  return [heading("Balancer", h("span.muted", {}, "by the ratings on ", h("span.name", {}, ladder.name))), h("div.columns.balancer", {}, form, panel.node)];
}
