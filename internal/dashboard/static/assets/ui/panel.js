// The cards that views are made of, with their loading, empty and failed states.

import { h, patch } from "../dom.js";
import { sentence } from "../format.js";

/** @import { Child } from "../dom.js" */

export class Panel {
  #note = h("p.note");
  #body = h("div.body", { "aria-busy": "true" });

  /**
   * @param {string} title
   * @param {{note?: string, tools?: Child, footer?: Child}} [extras]
   */
  constructor(title, { note, tools, footer } = {}) {
    this.explain(note);
    this.node = h("section.panel", { "aria-label": title },
      h("header", {}, h("div", {}, h("h2", {}, title), this.#note), tools),
      this.#body,
      footer,
    );
  }

  /** @param {Child[]} children */
  explain(...children) {
    patch(this.#note, ...children);
  }

  /** @param {Child[]} children */
  show(...children) {
    this.#body.removeAttribute("aria-busy");
    patch(this.#body, ...children);
  }

  /**
   * @param {string} title
   * @param {Child} hint
   */
  empty(title, hint) {
    this.show(notice(title, hint));
  }

  /** @param {Error} error */
  fail(error) {
    this.show(failure(error));
  }
}

/** A row of headline figures. */
export class Tiles {
  node = h("section.tiles", { "aria-label": "Summary", "aria-busy": "true" });

  /** @param {{label: string, value: Child, detail: Child}[]} tiles */
  show(tiles) {
    this.#set(tiles.map(({ label, value, detail }) =>
      h("dl.tile", {}, h("dt", {}, label), h("dd.value", {}, value), h("dd.note", {}, detail))));
  }

  /** @param {Error} error */
  fail(error) {
    this.#set(h("div.tile", {}, failure(error)));
  }

  /** @param {Child} content */
  #set(content) {
    this.node.removeAttribute("aria-busy");
    patch(this.node, content);
  }
}

/**
 * @param {string} title
 * @param {Child} hint
 * @param {"h1" | "h3"} [heading]
 */
export function notice(title, hint, heading = "h3") {
  return h("div.notice", {}, h(heading, {}, title), h("p", {}, hint));
}

/** @param {Error} error */
function failure(error) {
  return h("div.notice.failed", { role: "alert" }, h("h3", {}, "This cannot be shown"), h("p", {}, sentence(error.message)));
}

/**
 * @param {string} title
 * @param {Child[]} details
 */
export function heading(title, ...details) {
  return h("div.heading", {}, h("h1", { title }, title), ...details);
}
