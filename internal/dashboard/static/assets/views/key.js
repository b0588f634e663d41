// Asks for an API key.

import { h } from "../dom.js";
import { keep, recall } from "../storage.js";

/** @param {() => void} onKey */
export function keyView(onKey) {
  const refused = recall("key") !== "";
  keep("key", "");
  // The field has no name, so no submission could put the key in an address.
  const key = h("input", {
    id: "key", type: "password", required: true, autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*", title: "Printable ASCII without spaces",
  });
  const lasting = h("input", { type: "checkbox" });
  const form = h("form.panel.alone.fields", {},
    h("h1", {}, "This server needs a key"),
    h("p.muted", {}, "A key with the reader role is enough. The dashboard changes nothing."),
    h("label", { for: "key" }, "API key"),
    key,
    refused && h("p", { role: "alert", "data-tone": "bad" }, "The server does not know that key."),
    h("label.check", {}, lasting, "Remember it in this browser"),
    h("button.primary", {}, "Open the dashboard"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    keep("key", key.value.trim(), lasting.checked);
    onKey();
  });
  return [form];
}
