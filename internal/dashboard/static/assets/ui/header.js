// The bar above every view: where to go, which ladder or queue, and whether the figures are live.

import { here, link } from "../address.js";
import { h, patch } from "../dom.js";
import { connection } from "../http.js";
import { recall } from "../storage.js";
import { themeButton } from "./theme.js";

const TABS = { ladder: "Ladder", player: "Player", queue: "Queue", balancer: "Balancer" };

export class Header {
  #tabs = h("nav", { "aria-label": "Views" });
  #kind = h("label", { for: "subject" });
  #select = h("select", { id: "subject" });
  #picker = h("div.picker", { hidden: true }, this.#kind, this.#select);
  #pulse = h("span.pulse");
  #forget = h("button", { type: "button", hidden: true }, "Forget key");

  banner = h("p.banner", { role: "status" });
  node = h("header.top", {},
    h("a.brand", { href: link("ladder") }, h("img", { src: "assets/logo.svg", alt: "" }), "Skillserver"),
    this.#tabs,
    this.#picker,
    h("div.status", {}, this.#pulse, this.#forget, themeButton()),
  );

  /** @param {{onForgetKey(): void}} listeners */
  constructor({ onForgetKey }) {
    this.#forget.addEventListener("click", onForgetKey);
    this.#select.addEventListener("change", () => {
      const { view, params } = here();
      const name = this.#select.value;
      location.hash = view === "queue" ? link(view, { queue: name }) : link(view in TABS ? view : "ladder", { ...params, ladder: name });
    });
    connection.addEventListener("up", () => this.#showConnection(true));
    connection.addEventListener("down", () => this.#showConnection(false));
  }

  /**
   * @param {string} view
   * @param {string} ladder that the other views open on
   * @param {{kind: "ladder" | "queue", chosen: string, among: {name: string}[]}} subject
   */
  show(view, ladder, { kind, chosen, among }) {
    patch(this.#tabs, Object.entries(TABS).map(([tab, label]) =>
      h("a", { href: link(tab, tab === "queue" ? {} : { ladder }), "aria-current": tab === view && "page" }, label)));
    patch(this.#kind, TABS[kind]);
    patch(this.#select, among.map(({ name }) => h("option", { value: name, "data-key": name }, name)));
    if (this.#select.value !== chosen) this.#select.value = chosen;
    this.#picker.hidden = this.#pulse.hidden = false;
    this.#forget.hidden = !recall("key");
  }

  showLocked() {
    patch(this.#tabs);
    this.#picker.hidden = this.#pulse.hidden = this.#forget.hidden = true;
  }

  /** @param {boolean} up */
  #showConnection(up) {
    document.body.classList.toggle("offline", !up);
    patch(this.#pulse, up ? "Live" : "Offline");
    patch(this.banner, !up && "The server or its store is away, so these figures may be out of date. Trying again…");
  }
}
