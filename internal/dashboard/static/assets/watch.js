// Keeps what is on show up to date.

import { ApiError } from "./http.js";

const RETRY_MS = 2000;

/** As the period of a watch: load until that has worked once. */
export const ONCE = Infinity;

/**
 * Loads and shows something every so often until signal aborts, but never in a hidden tab.
 * While the server is away, what has been shown stays; other failures go to each of the panels.
 * @template Value
 * @param {AbortSignal} signal
 * @param {{every: number, panels: {fail(error: Error): void}[], load(): Promise<Value>, show(value: Value): void}} feed
 */
export async function watch(signal, { every, panels, load, show }) {
  let shown = false;
  while (!signal.aborted) {
    let delay = every;
    try {
      const value = await load();
      if (signal.aborted) return;
      show(value);
      shown = true;
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ApiError)) reportError(error);
      const passing = error instanceof ApiError && error.passing;
      if (passing) delay = RETRY_MS;
      if (!(passing && shown)) panels.forEach((panel) => panel.fail(/** @type {Error} */ (error)));
    }
    if (delay === ONCE) return;
    await sleep(delay);
    if (document.hidden) await shownAgain();
  }
}

/**
 * Returns a source of signals, each of which aborts the one before, so that only the newest request is answered.
 * @param {AbortSignal} [parent] aborts them all
 */
export function succession(parent) {
  let current = new AbortController();
  parent?.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    current = new AbortController();
    if (parent?.aborted) current.abort();
    return current.signal;
  };
}

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const shownAgain = () => new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
