// Turns what a view wants drawn into uPlot's options and columns.

import { timeTick } from "../format.js";
import uPlot from "../third_party/uplot/uPlot.esm.js";
import { colour } from "./theme.js";

/**
 * @typedef {object} Point
 * @property {number} x
 * @property {number} y
 * @property {number} [margin] of a band around y
 * @property {string} [note] what is read out for it
 *
 * @typedef {object} Series
 * @property {string} label
 * @property {"line" | "beads" | "dots" | "bars" | "guide"} kind
 * @property {string} colour one of the style sheet's
 * @property {Point[]} points
 *
 * @typedef {object} Axis
 * @property {(value: number) => string} [tick] how to write one, if not as it is
 * @property {(least: number, most: number) => [number, number]} [range] the ends, given those of the data
 * @property {boolean} [whole] has no ticks at fractions
 * @property {boolean} [reversed]
 *
 * @typedef {object} Drawing
 * @property {string} summary for those who cannot see it
 * @property {Axis & {time?: boolean, label?: string}} x whose times are in seconds
 * @property {Axis} y
 * @property {Series[]} series
 */

const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((power) => [power, 2 * power, 5 * power]);
/** A line with fewer points than this has them marked. */
const SPARSE = 12;
/** A shorter axis would repeat its labels, which are in whole seconds. */
const LEAST_SECONDS = 30;

/**
 * Gives every series the same xs, and three columns: its values, and the top and bottom of its band.
 * @param {Series[]} series
 * @returns {uPlot.AlignedData}
 */
export function align(series) {
  const xs = [...new Set(series.flatMap(({ points }) => points.map(({ x }) => x)))].sort((a, b) => a - b);
  const columns = series.flatMap(({ points }) => {
    const byX = new Map(points.map((point) => [point.x, point]));
    const aligned = xs.map((x) => byX.get(x));
    /** @param {number} side */
    const edge = (side) => aligned.map((point) => (point?.margin ? point.y + side * point.margin : null));
    return [aligned.map((point) => point?.y ?? null), edge(1), edge(-1)];
  });
  return [xs, ...columns];
}

/**
 * @param {() => Drawing} current whose axes may change between draws, though its kinds of series may not
 * @returns {Omit<uPlot.Options, "width" | "height">}
 */
export function optionsFor(current) {
  const { x, y, series } = current();
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const grid = { stroke: colour("line"), width: 1 };
  const axis = { font: `${0.8 * rem}px ${getComputedStyle(document.body).fontFamily}`, stroke: colour("muted"), ticks: { show: false } };
  /** @type {uPlot.Series} */
  const edge = { width: 0, spanGaps: true, points: { show: false } };
  return {
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    padding: [0.6 * rem, 1.4 * rem, 0, 0],
    scales: {
      x: { time: Boolean(x.time), dir: x.reversed ? -1 : 1, range: (plot) => xRange(current().x, plot.data[0]) },
      y: { dir: y.reversed ? -1 : 1, range: (_, least, most) => (current().y.range ?? roomy)(least, most) },
    },
    axes: [
      { ...axis, ...ticks(() => current().x), grid: { show: false }, size: 1.9 * rem, space: (x.time ? 4.8 : 4) * rem },
      { ...axis, ...ticks(() => current().y), grid, size: (_, labels) => widthOf(labels) * rem, space: 2.2 * rem },
    ],
    series: [{}, ...series.flatMap((one, i) => [style(one, rem, () => current().series[i].points.length), { ...edge }, { ...edge }])],
    bands: series.map((one, i) => ({ series: [3 * i + 2, 3 * i + 3], fill: colour(one.colour, 16) })),
  };
}

/**
 * Goes by the data, since the ends that uPlot offers put years after a lone time.
 * @param {Drawing["x"]} axis
 * @param {ArrayLike<number>} xs in order
 * @returns {[number, number]}
 */
export function xRange({ range, time }, xs) {
  const [least = 0, most = 0] = [xs[0], xs[xs.length - 1]];
  if (range) return range(least, most);
  const slack = Math.max((time ? LEAST_SECONDS : most > least ? 0 : 2) - (most - least), 0) / 2;
  return [least - slack, most + slack];
}

/** @type {(least: number, most: number) => uPlot.Range.MinMax} */
const roomy = (least, most) => uPlot.rangeNum(least, most, 0.1, true);

/**
 * A range for what is never negative.
 * @type {(least: number, most: number) => [number, number]}
 */
export const fromZero = (_, most) => [0, 1.1 * most || 1];

/** @param {string[] | null} labels */
const widthOf = (labels) => 0.9 + 0.55 * Math.max(2, ...(labels ?? []).map((label) => label.length));

/**
 * @param {() => Drawing["x"]} current
 * @returns {uPlot.Axis}
 */
function ticks(current) {
  return {
    ...(current().whole && { incrs: WHOLE_STEPS }),
    values(_plot, values, _axis, _space, step) {
      const { time, tick = String } = current();
      return values.map((value) => (time ? timeTick(value, step) : tick(value)));
    },
  };
}

/**
 * @param {Series} series
 * @param {number} rem
 * @param {() => number} length
 * @returns {uPlot.Series}
 */
function style({ kind, colour: name }, rem, length) {
  const stroke = colour(name);
  const line = { stroke, width: 0.14 * rem, spanGaps: true };
  const marks = { show: true, size: 0.45 * rem, width: 0, fill: stroke };
  switch (kind) {
    case "line":
      return { ...line, points: { ...marks, size: 0.35 * rem, show: () => length() < SPARSE } };
    case "beads":
      return { ...line, points: marks };
    case "dots":
      return { paths: () => null, points: { ...marks, size: 0.35 * rem, fill: colour(name, 55) } };
    case "bars":
      return { width: 0, fill: stroke, paths: uPlot.paths.bars?.({ size: [0.84, Infinity], radius: 0.15 }), points: { show: false } };
    case "guide":
      return { ...line, width: 0.08 * rem, dash: [0.4 * rem, 0.4 * rem], points: { show: false } };
  }
}
