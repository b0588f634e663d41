// What the queue view draws.

import { fixed, instant, percent, seconds, span, timeTick } from "../format.js";
import { now } from "../http.js";
import { fromZero } from "../ui/plot.js";

/**
 * @import { FormedMatch, QueueStats } from "../types.js"
 * @import { Drawing } from "../ui/plot.js"
 * @typedef {{time: number, stats: QueueStats}} Sample
 * @typedef {(oldestFirst: FormedMatch[], samples: Sample[]) => Drawing} Trend
 */

const KEPT_SECONDS = 15 * 60;
/** How many matches a moving mean covers. */
const SMOOTHING = 10;
const PERCENTILES = /** @type {const} */ ([["p50", "accent"], ["p90", "teal"], ["p99", "rival"]]);

/** @type {Map<string, Sample[]>} */
const samplesByQueue = new Map();

/**
 * Adds a queue's figures to those that this page has seen, since the server keeps only the latest.
 * @param {string} queue
 * @param {QueueStats} stats
 */
export function sampled(queue, stats) {
  const time = now() / 1000;
  const samples = (samplesByQueue.get(queue) ?? []).filter((sample) => sample.time > time - KEPT_SECONDS);
  if (stats.matched_tickets) samples.push({ time, stats });
  samplesByQueue.set(queue, samples);
  return samples;
}

/** @type {Trend} */
export function waitDrawing(_, samples) {
  return {
    summary: "Percentiles of the time that matched tickets waited.",
    x: { time: true, range: untilNow },
    y: { tick: span, range: (least, most) => fromZero(least, Math.max(most, 1)) },
    series: PERCENTILES.map(([label, colour]) => ({
      label,
      kind: "line",
      colour,
      points: samples.map(({ time, stats }) => {
        const y = seconds(stats[`wait_${label}`]);
        return { x: time, y, note: `${label} ${span(y)}` };
      }),
    })),
  };
}

/** @type {Trend} */
export function balanceDrawing(matches) {
  return {
    ...perMatch("balance", matches, ({ match }) => match.prediction.balance, (value) => percent(value, 1)),
    y: { tick: (value) => `${Number((100 * value).toFixed(1))}%`, range: (least) => [Math.max(least - 0.02, 0), 1] },
  };
}

/** @type {Trend} */
export function spreadDrawing(matches) {
  return { ...perMatch("spread", matches, ({ match }) => match.spread, (value) => fixed(value, 2)), y: { range: fromZero } };
}

/**
 * A dot for each match, and their moving mean.
 * @param {string} name
 * @param {FormedMatch[]} matches
 * @param {(match: FormedMatch) => number} measure
 * @param {(value: number) => string} write
 * @returns {Omit<Drawing, "y">}
 */
function perMatch(name, matches, measure, write) {
  const dots = matches.map((formed) => {
    const [x, y] = [instant(formed.match.created_at), measure(formed)];
    return { x, y, note: `${write(y)} at ${timeTick(x, 1)}` };
  });
  const means = dots.map(({ x }, i) => {
    const recent = dots.slice(Math.max(i + 1 - SMOOTHING, 0), i + 1);
    return { x, y: recent.reduce((sum, { y }) => sum + y, 0) / recent.length };
  });
  return {
    summary: `The ${name} of recent matches, lately ${write(means[means.length - 1].y)}.`,
    x: { time: true, range: untilNow },
    series: [
      { label: "Each match", kind: "dots", colour: "muted", points: dots },
      { label: `Mean of ${SMOOTHING}`, kind: "line", colour: "accent", points: means },
    ],
  };
}

/** @type {(least: number, most: number) => [number, number]} */
function untilNow(least, most) {
  const end = Math.max(now() / 1000, most);
  return [Math.min(least, end - 10), end];
}
