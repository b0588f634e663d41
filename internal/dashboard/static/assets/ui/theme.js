// Light or dark: the system's choice, unless the viewer has made the other.

import { h } from "../dom.js";
import { keep, recall } from "../storage.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** Fires "change" for canvases, which a style sheet does not repaint. */
export const theme = new EventTarget();

export function themeButton() {
  const button = h("button.theme", { type: "button", "aria-label": "Dark theme", title: "Light or dark" });
  const system = () => (systemIsDark.matches ? "dark" : "light");
  const current = () => recall("theme") || system();
  const apply = () => {
    document.documentElement.style.colorScheme = current();
    button.setAttribute("aria-pressed", String(current() === "dark"));
    theme.dispatchEvent(new Event("change"));
  };
  button.addEventListener("click", () => {
    const other = current() === "dark" ? "light" : "dark";
    keep("theme", other === system() ? "" : other, true);
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
  return button;
}

/**
 * Resolves one of the style sheet's colours for a canvas.
 * @param {string} name
 * @param {number} [opacity] in percent
 */
export function colour(name, opacity = 100) {
  const probe = document.body.appendChild(h("span", { hidden: true }));
  probe.style.color = `color-mix(in srgb, var(--${name}) ${opacity}%, transparent)`;
  const resolved = getComputedStyle(probe).color;
  probe.remove();
  return resolved;
}
