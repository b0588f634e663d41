// A player's rating over time, with another's laid over it.

import { amend, here } from "../address.js";
import { closedPeriods, getPlayers, listHistory, predictDuel } from "../api.js";
import { h, patch } from "../dom.js";
import { chance } from "../format.js";
import { Chart } from "../ui/chart.js";
import { Panel } from "../ui/panel.js";
import { playerLink } from "../ui/parts.js";
import { ONCE, sleep, succession, watch } from "../watch.js";
import { careerDrawing, stepsOf } from "./career_chart.js";
import { findPlayers, TYPING_MS } from "./search.js";

/**
 * @import { Ladder } from "../types.js"
 * @import { Career } from "./career_chart.js"
 */

const RESULTS = 200;
const SUGGESTIONS = 8;
const EVERY_MS = 3000;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 * @param {string} id
 */
export function career(signal, ladder, id) {
  const { params } = here();
  const rival = rivalField(signal, ladder, params.versus);
  const axis = h("select", { id: "axis", "aria-label": "Horizontal axis" },
    h("option", { value: "" }, "By time"),
    h("option", { value: "game", selected: params.by === "game" }, "By game"),
  );
  const form = h("form.tools", {}, rival.input, rival.list, h("button", {}, "Compare"), axis);
  const panel = new Panel("Rating over time", { tools: form });
  const chart = new Chart(signal);
  const next = succession(signal);
  const careerOf = careerReader(ladder);

  function follow() {
    const signal = next();
    const { versus, by } = here().params;
    const ids = versus && versus !== id ? [id, versus] : [id];
    watch(signal, {
      every: EVERY_MS,
      panels: [panel],
      load: () => Promise.all([
        Promise.all(ids.map((id) => careerOf(signal, id))),
        ids.length > 1 && predictDuel(signal, ladder.name, ids),
      ]),
      show([careers, duel]) {
        const [own, other] = careers;
        const banded = own.steps.some(({ rating }) => rating.sigma > 0);
        const cut = !ladder.periods && own.steps.length >= RESULTS;
        if (!duel) panel.explain(`After each ${cut ? `of the last ${RESULTS} games` : ladder.periods ? "period" : "game"}${banded ? ", with its 95% interval" : ""}`);
        else if (!other.steps.length) panel.explain(playerLink(ladder.name, other.id), " has no rated games on this ladder");
        else panel.explain(`${chance(duel.prediction.win_probabilities[0])} to beat `, playerLink(ladder.name, other.id), " one on one");

        if (careers.some(({ steps }) => steps.length)) panel.show(chart.draw(careerDrawing(ladder, careers, by === "game")));
        else panel.empty("No rated games", ladder.periods ? "Games are rated when their period closes." : "Ids are case-sensitive, and each ladder has its own players.");
      },
    });
  }

  function apply() {
    amend({ versus: rival.input.value, by: axis.value });
    follow();
  }

  form.addEventListener("change", apply);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    apply();
  });
  rival.input.addEventListener("input", () => rival.input.value || apply());
  follow();
  panel.node.classList.add("career");
  return panel.node;
}

/**
 * Returns a reader of careers that fetches a history again only when its player has moved.
 * @param {Ladder} ladder
 */
function careerReader(ladder) {
  /** @type {Map<string, Career & {stamp: string}>} */
  const known = new Map();
  /** @type {(signal: AbortSignal, id: string) => Promise<Career>} */
  return async (signal, id) => {
    const [player] = await getPlayers(signal, ladder.name, [id]);
    const stamp = `${player.games} ${player.rating.mu}`;
    let career = known.get(id);
    if (career?.stamp !== stamp) {
      const [{ entries }, closed] = await Promise.all([listHistory(signal, ladder.name, id, { page_size: RESULTS }), closedPeriods(signal, ladder)]);
      career = { id, stamp, steps: stepsOf(player, entries, closed) };
      known.set(id, career);
    }
    return career;
  };
}

/**
 * A field for a player's id, which suggests ids as it is typed in.
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 * @param {string} [value]
 */
function rivalField(signal, ladder, value) {
  const list = h("datalist", { id: "rivals" });
  const input = h("input", {
    id: "rival", type: "search", list: list.id, value, placeholder: "Another player",
    "aria-label": "Another player", autocomplete: "off", spellcheck: "false",
  });
  const next = succession(signal);
  input.addEventListener("input", async () => {
    const signal = next();
    await sleep(TYPING_MS);
    if (signal.aborted || !input.value) return;
    watch(signal, {
      every: ONCE,
      panels: [], // an id can be typed without suggestions
      load: () => findPlayers(signal, ladder.name, input.value, SUGGESTIONS),
      show: ({ players }) => patch(list, players.map(({ id }) => h("option", { value: id }))),
    });
  });
  return { input, list };
}
