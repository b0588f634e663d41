// A chart that follows its box and the theme, and reads out its points to a pointer or the arrow keys.

import { h, patch } from "../dom.js";
import uPlot from "../third_party/uplot/uPlot.esm.js";
import { align, optionsFor } from "./plot.js";
import { theme } from "./theme.js";

/** @import { Drawing } from "./plot.js" */

export class Chart {
  #canvas = h("div.plot");
  #readout = h("div.readout", { "aria-live": "polite" });
  #legend = h("figcaption");
  /** @type {uPlot | undefined} */
  #plot;
  /** @type {Drawing | undefined} */
  #drawing;
  #shape = "";

  node = h("figure.chart", { tabindex: 0 }, this.#canvas, this.#readout, this.#legend);

  /** @param {AbortSignal} signal */
  constructor(signal) {
    const resizes = new ResizeObserver(() => this.#rebuild());
    resizes.observe(this.#canvas);
    theme.addEventListener("change", () => this.#rebuild(), { signal });
    signal.addEventListener("abort", () => {
      resizes.disconnect();
      this.#plot?.destroy();
    });
    this.node.addEventListener("keydown", (event) => this.#step(event));
    this.node.addEventListener("blur", () => this.#plot?.setCursor({ left: -1, top: -1 }));
  }

  /**
   * @param {Drawing} drawing
   * @returns {HTMLElement} the chart, to be shown
   */
  draw(drawing) {
    const { summary, x, series } = (this.#drawing = drawing);
    this.node.setAttribute("aria-label", `${summary} The arrow keys read each point.`);
    patch(this.#legend,
      series.map(({ label, kind, colour }) => h("span.key", { "data-kind": kind, "--colour": `var(--${colour})` }, h("span.name", {}, label))),
      x.label && h("span.axis", {}, x.label),
    );
    const shape = JSON.stringify([x.time, series.map(({ kind, colour }) => [kind, colour])]);
    if (this.#plot && shape === this.#shape) this.#plot.setData(align(series));
    else this.#rebuild();
    this.#shape = shape;
    return this.node;
  }

  #rebuild() {
    this.#plot?.destroy();
    this.#plot = undefined;
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const first = this.#drawing;
    if (!first || !width) return;
    const hooks = { setCursor: [(/** @type {uPlot} */ plot) => this.#readOut(plot)] };
    this.#plot = new uPlot({ ...optionsFor(() => this.#drawing ?? first), width, height, hooks }, align(first.series), this.#canvas);
  }

  /** @param {uPlot} plot */
  #readOut(plot) {
    const x = plot.data[0][plot.cursor.idx ?? -1];
    const notes = this.#drawing?.series.map(({ points }) => points.findLast((point) => point.x === x)?.note);
    patch(this.#readout, notes?.map((note) => note && h("span", {}, note)));
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    const plot = this.#plot;
    if (!plot) return;
    const lefts = Array.from(plot.data[0], (x) => plot.valToPos(x, "x"));
    const last = lefts.length - 1;
    const [leftmost, rightmost, right] = this.#drawing?.x.reversed ? [last, 0, -1] : [0, last, 1];
    const at = plot.cursor.idx ?? undefined;
    const to = {
      ArrowLeft: at === undefined ? rightmost : at - right,
      ArrowRight: at === undefined ? leftmost : at + right,
      Home: leftmost,
      End: rightmost,
    }[event.key];
    if (to === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (to in lefts) plot.setCursor({ left: Math.max(lefts[to], 0), top: 0 });
  }
}
