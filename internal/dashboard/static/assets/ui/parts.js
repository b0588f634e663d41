// Small pieces that several views share.

import { link } from "../address.js";
import { h } from "../dom.js";
import { ago, chance, count, dateAndTime, instant } from "../format.js";

/**
 * @import { Child } from "../dom.js"
 * @import { Player } from "../types.js"
 */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {string} [kind] classes: "number" aligns right, "grow" takes spare width, "extra" goes where there is little
 * @property {(row: Row) => Child} cell
 */

/**
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => string} keyOf
 * @param {(Column<Row> | false)[]} wanted
 */
export function table(rows, keyOf, wanted) {
  const columns = wanted.filter((column) => column !== false);
  return h("table", {},
    h("thead", {}, h("tr", {}, columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title)))),
    h("tbody", {}, rows.map((row) =>
      h("tr", { "data-key": keyOf(row) }, columns.map(({ kind, cell }) => h("td", { class: kind }, cell(row)))))),
  );
}

/** @type {(ladder: string, id: string) => HTMLElement} */
export const playerLink = (ladder, id) => h("a.name", { href: link("player", { ladder, id }), title: id, "data-key": id }, id);

/**
 * Links to the first few players, with each party's members side by side.
 * @param {string} ladder
 * @param {{id: string, party_id?: string}[]} players
 * @param {number} most
 */
export function names(ladder, players, most) {
  const parties = Map.groupBy(players.slice(0, most), (player) => player.party_id || player);
  return h("span.names", {},
    [...parties.values()].map((party) => {
      const links = party.map(({ id }) => playerLink(ladder, id));
      return links.length > 1 ? h("span.party", { title: "A party" }, links) : links[0];
    }),
    players.length > most && h("span.muted", {}, `+${count(players.length - most)}`),
  );
}

/** @type {(text: string, tone?: string, title?: string) => HTMLElement} */
export const chip = (text, tone = "plain", title = text) => h("span.chip", { "data-tone": tone, title }, text);

/** @param {Player} player */
export const tierChip = ({ tier }) => tier !== "" && h("span.chip.tier", { "data-tier": tier, title: tier }, tier);

/** @param {string} time */
export const when = (time) => h("time.muted", { datetime: time, title: dateAndTime(instant(time)) }, ago(time));

/** @param {number} p */
export const odds = (p) => h("span.odds", {}, h("span.meter", { "--share": p }), chance(p));

/**
 * Returns a drawer of intervals, on an axis that holds all of these.
 * @param {{value: number, margin: number}[]} all
 * @param {boolean} [reversed]
 */
export function intervals(all, reversed = false) {
  const low = Math.min(...all.map(({ value, margin }) => value - margin));
  const width = Math.max(...all.map(({ value, margin }) => value + margin)) - low;
  /** @type {(value: number, margin: number, label: string) => HTMLElement} */
  return (value, margin, label) => {
    const at = width ? (value - low) / width : 0.5;
    const place = { "--at": reversed ? 1 - at : at, "--margin": width ? margin / width : 0 };
    return h("span.interval", { role: "img", "aria-label": label, title: label, ...place });
  };
}
