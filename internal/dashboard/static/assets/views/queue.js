// A queue: who waits and why, and how its matches are turning out.

import { link } from "../address.js";
import { getQueueStats, listMatches, listTickets } from "../api.js";
import { h } from "../dom.js";
import { count, fixed, percent, plural, seconds, span } from "../format.js";
import { Chart } from "../ui/chart.js";
import { heading, Panel, Tiles } from "../ui/panel.js";
import { chip } from "../ui/parts.js";
import { watch } from "../watch.js";
import { matchList } from "./matches.js";
import { balanceDrawing, sampled, spreadDrawing, waitDrawing } from "./queue_charts.js";
import { waitingTable } from "./waiting.js";

/** @import { Queue, QueueStats } from "../types.js" */

const EVERY_MS = 2000;
const TICKETS = 9;
/** Matches come with their players, so fewer large ones are charted. */
const MOST_MATCHES = 100;
const MOST_SEATS = 1000;

/**
 * @param {AbortSignal} signal
 * @param {Queue} queue
 */
export function queueView(signal, queue) {
  const tiles = new Tiles();
  const waiting = new Panel("Waiting longest", { note: "With the rule that most stands in their way" });
  const formed = new Panel("Recent matches", { note: "With each team’s chance of winning" });
  const trends = [
    { panel: new Panel("Waits", { note: "Percentiles since this page opened" }), drawing: waitDrawing },
    { panel: new Panel("Balance", { note: "100% is teams of equal strength" }), drawing: balanceDrawing },
    { panel: new Panel("Spread", { note: "Strongest less weakest, in the model’s beta" }), drawing: spreadDrawing },
  ].map((trend) => ({ ...trend, chart: new Chart(signal) }));
  const seats = queue.team_sizes.reduce((sum, size) => sum + size);
  const limit = Math.min(Math.max(Math.floor(MOST_SEATS / seats), 5), MOST_MATCHES);

  watch(signal, {
    every: EVERY_MS,
    panels: [tiles, waiting, formed, ...trends.map(({ panel }) => panel)],
    load: () => Promise.all([getQueueStats(signal, queue.name), listTickets(signal, queue.name, TICKETS), listMatches(signal, queue.name, limit)]),
    show([{ stats }, { tickets }, { matches }]) {
      tiles.show(summary(stats));
      if (tickets.length) waiting.show(waitingTable(queue, tickets));
      else waiting.empty("Nobody is waiting", "Tickets appear here from CreateTicket until they are matched.");
      if (matches.length) formed.show(matchList(matches));
      else formed.empty("No recent matches", "This lists those that the server has seen form in the last 15 minutes.");

      const samples = sampled(queue.name, stats);
      for (const { panel, chart, drawing } of trends) {
        if (matches.length) panel.show(chart.draw(drawing(matches.toReversed(), samples)));
        else panel.empty("Nothing to chart yet", "It starts with the next match.");
      }
    },
  });

  const shape = shapeOf(queue.team_sizes);
  return [
    heading(queue.name,
      shape !== queue.name && chip(shape, "accent"),
      h("span.muted", {}, "rated on ", h("a.name", { href: link("ladder", { ladder: queue.ladder }) }, queue.ladder))),
    tiles.node,
    h("div.columns.trends", {}, trends.map(({ panel }) => panel.node)),
    h("div.columns.queue", {}, waiting.node, formed.node),
  ];
}

/** @param {number[]} sizes */
function shapeOf(sizes) {
  if (sizes.length === 2 || sizes.some((size) => size !== sizes[0])) return sizes.join("v");
  return sizes[0] === 1 ? `${sizes.length}-player free-for-all` : `${sizes.length} teams of ${sizes[0]}`;
}

/** @param {QueueStats} stats */
function summary(stats) {
  /** @param {string} figure */
  const ifMatched = (figure) => (stats.matched_tickets ? figure : "–");
  /** @param {string} [duration] */
  const wait = (duration) => ifMatched(span(seconds(duration)));
  return [
    { label: "Players waiting", value: count(stats.waiting_players), detail: `on ${plural(stats.waiting_tickets, "ticket")}` },
    { label: "Median wait", value: wait(stats.wait_p50), detail: `p90 ${wait(stats.wait_p90)}, p99 ${wait(stats.wait_p99)}` },
    { label: "Tickets matched", value: count(stats.matched_tickets), detail: `lately, and ${count(stats.expired_tickets)} expired` },
    { label: "Mean balance", value: ifMatched(percent(stats.mean_balance, 1)), detail: `mean spread ${ifMatched(fixed(stats.mean_spread, 2))}` },
  ];
}
