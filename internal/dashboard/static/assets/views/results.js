// A player's results, each with the odds before it and the change after.

import { closedPeriods, listHistory } from "../api.js";
import { h } from "../dom.js";
import { outcomeFor } from "../outcome.js";
import { lowerIsStronger, scaleOf } from "../scale.js";
import { Pager } from "../ui/pager.js";
import { Panel } from "../ui/panel.js";
import { chip, names, odds, table, when } from "../ui/parts.js";
import { succession, watch } from "../watch.js";

/** @import { HistoryEntry, Ladder } from "../types.js" */

const ROWS = 6;
const NAMES = 2;
const EVERY_MS = 3000;

/**
 * @param {AbortSignal} signal
 * @param {Ladder} ladder
 * @param {string} id
 */
export function recentResults(signal, ladder, id) {
  const pager = new Pager(["Newer", "Older"], follow);
  const panel = new Panel("Recent matches", { footer: pager.node });
  const next = succession(signal);

  function follow() {
    const signal = next();
    watch(signal, {
      every: EVERY_MS,
      panels: [panel],
      load: () => Promise.all([
        listHistory(signal, ladder.name, id, { page_size: ROWS, page_token: pager.token, with_odds: true }),
        closedPeriods(signal, ladder),
      ]),
      show([{ entries, next_page_token }, closed]) {
        pager.show("", next_page_token);
        if (entries.length) panel.show(results(ladder, id, entries, closed));
        else panel.empty("No matches on record", "Results appear here as they are reported, for as long as the ladder keeps them.");
      },
    });
  }

  follow();
  return panel.node;
}

/**
 * @param {Ladder} ladder
 * @param {string} id
 * @param {HistoryEntry[]} entries
 * @param {number} closed how many rating periods have
 */
function results(ladder, id, entries, closed) {
  const rows = entries.map((entry) => ({ ...entry, ...outcomeFor(id, entry) }));
  const scale = scaleOf(rows.map(({ change }) => change?.after.mu ?? 0));

  /** @param {(typeof rows)[number]} row */
  function moved({ change, period, receipt: { voided, amended } }) {
    if (!change) return chip("Voided", "warn", voided?.reason);
    if (period > closed) return chip("Pending", "plain", `To be rated when period ${period} closes`);
    if (period) return chip(`Period ${period}`, "plain", "Rated together with the rest of its period");
    const by = change.after.mu - change.before.mu;
    const tone = by === 0 ? "plain" : by < 0 === lowerIsStronger(ladder) ? "good" : "bad";
    return [amended && chip("Amended", "warn", amended.reason), h("span.strong", { "data-tone": tone }, ` ${scale.change(by)}`)];
  }

  return table(rows, ({ result }) => result.match_id, [
    { title: "When", kind: "extra", cell: ({ result }) => when(result.played_at) },
    { title: "Result", cell: ({ verdict, tone, result, receipt }) => chip(verdict, receipt.voided ? "struck" : tone, `Match ${result.match_id}`) },
    rows.some(({ mates }) => mates.length) && { title: "With", kind: "grow half extra", cell: ({ mates }) => names(ladder.name, mates, NAMES) },
    { title: "Against", kind: "grow half", cell: ({ opponents }) => names(ladder.name, opponents, NAMES) },
    { title: "Odds", kind: "number", cell: (row) => (row.odds === undefined ? "–" : odds(row.odds)) },
    { title: "Change", kind: "number", cell: moved },
    { title: "Rating", kind: "number extra", cell: ({ change, period }) => (change && !period ? scale.write(change.after.mu) : "–") },
  ]);
}
