// What the engagement classifiers have learnt of a player. It stays hidden if that is nothing.

import { getPlayerTopics, listClassifiers } from "../api.js";
import { h } from "../dom.js";
import { fixed, plural } from "../format.js";
import { margin } from "../scale.js";
import { Panel } from "../ui/panel.js";
import { intervals, table } from "../ui/parts.js";
import { watch } from "../watch.js";

/** @import { Beliefs } from "../types.js" */

const ROWS = 8;
const EVERY_MS = 15_000;

/**
 * @param {AbortSignal} signal
 * @param {string} id
 */
export function topics(signal, id) {
  const panel = new Panel("Topics");
  panel.node.hidden = true;
  /** @param {Error} error */
  const fail = (error) => {
    panel.node.hidden = false;
    panel.fail(error);
  };
  watch(signal, {
    every: EVERY_MS,
    panels: [{ fail }],
    async load() {
      const { classifiers } = await listClassifiers(signal);
      return Promise.all(classifiers.map(async ({ name }) => ({ name, ...(await getPlayerTopics(signal, name, id)).topics })));
    },
    show(classifiers) {
      const tables = classifiers.flatMap(({ name, skills, interests }) => [
        ...beliefs(`Skill in ${name}`, skills),
        ...beliefs(`Interest in ${name}`, interests),
      ]);
      panel.node.hidden = !tables.length;
      panel.show(tables);
    },
  });
  return panel.node;
}

/**
 * @param {string} title
 * @param {Beliefs} byTopic
 */
function beliefs(title, byTopic) {
  const all = Object.entries(byTopic)
    .map(([topic, { mean, variance }]) => ({ topic, value: mean, margin: margin({ mu: mean, sigma: Math.sqrt(variance) }) }))
    .sort((a, b) => b.value - a.value);
  if (!all.length) return [];
  const rows = all.slice(0, ROWS);
  const interval = intervals(rows);
  return [
    table(rows, ({ topic }) => topic, [
      { title, kind: "grow", cell: ({ topic }) => h("span.name", { title: topic }, topic) },
      { title: "Level", kind: "number", cell: ({ value }) => fixed(value, 2) },
      { title: "95% interval", kind: "bar", cell: (row) => interval(row.value, row.margin, `± ${fixed(row.margin, 2)}`) },
    ]),
    all.length > ROWS && h("p.note", {}, `and ${plural(all.length - ROWS, "more topic")}`),
  ];
}
