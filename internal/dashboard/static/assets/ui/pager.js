// Steps through a list that the API gives out by page token.

import { h, patch } from "../dom.js";

export class Pager {
  /** @type {string[]} the tokens that led here */
  #trail = [];
  #next = "";
  #summary = h("span.note");
  #back;
  #forward;

  /**
   * @param {[string, string]} labels of the buttons back and forward
   * @param {() => void} onTurn
   */
  constructor([back, forward], onTurn) {
    this.#back = h("button", { type: "button", hidden: true }, back);
    this.#forward = h("button", { type: "button", hidden: true }, forward);
    this.#back.addEventListener("click", () => {
      if (this.#trail.pop()) onTurn();
    });
    this.#forward.addEventListener("click", () => {
      if (!this.#next) return;
      this.#trail.push(this.#next);
      this.#next = "";
      onTurn();
    });
    this.node = h("footer.pager", {}, this.#summary, this.#back, this.#forward);
  }

  get token() {
    return this.#trail.at(-1) ?? "";
  }

  /**
   * @param {string} summary
   * @param {string} [next] the token of the page after this one
   */
  show(summary, next = "") {
    this.#next = next;
    patch(this.#summary, summary);
    this.#back.hidden = this.#forward.hidden = !this.token && !next;
    // A button that is truly disabled would drop the keyboard's focus.
    this.#back.setAttribute("aria-disabled", String(!this.token));
    this.#forward.setAttribute("aria-disabled", String(!next));
  }

  rewind() {
    this.#trail = [];
    this.#next = "";
  }
}
