// One request to the API, and what each one tells of the connection and of the server's clock.

import { recall } from "./storage.js";

const TIMEOUT_MS = 15_000;
/** The Date header is in whole seconds, so a smaller difference between clocks cannot be told from none. */
const SKEW_NOTICED_MS = 3000;
/** From a proxy with no server behind it, or a server with no store. */
const AWAY_STATUSES = [502, 503, 504];

/** Fires "up" and "down" as requests fare, and "locked" when one needs another key. */
export const connection = new EventTarget();

let skew = 0;

/** The time on the server's clock, in milliseconds. */
export const now = () => Date.now() + skew;

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {boolean} [passing] whether the same request may well succeed later
   */
  constructor(message, passing = false) {
    super(message);
    this.passing = passing;
  }
}

/**
 * Writes a route, as in route`ladders/${name}`, with each id as one segment.
 * @param {TemplateStringsArray} parts
 * @param {string[]} ids
 */
export function route(parts, ...ids) {
  const dots = ids.find((id) => id === "." || id === "..");
  if (dots) {
    // The URL standard resolves these as folders, however they are encoded.
    throw new ApiError(`A browser cannot put the id “${dots}” in an address. The command line and gRPC can read it.`);
  }
  return String.raw(parts, ...ids.map(encodeURIComponent));
}

/**
 * @param {AbortSignal} signal
 * @param {string} path
 * @param {Record<string, string | number | boolean | string[]>} [query]
 */
export function get(signal, path, query = {}) {
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, String(value)]));
  return send(signal, pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path);
}

/**
 * @param {AbortSignal} signal
 * @param {string} path
 * @param {object} body
 */
export function post(signal, path, body) {
  return send(signal, path, JSON.stringify(body));
}

/**
 * @param {AbortSignal} signal
 * @param {string} path
 * @param {string} [body]
 * @returns {Promise<any>}
 */
async function send(signal, path, body) {
  const key = recall("key");
  let response, text;
  try {
    response = await fetch(`v1/${path}`, {
      method: body ? "POST" : "GET",
      headers: { ...(key && { Authorization: `Bearer ${key}` }), ...(body && { "Content-Type": "application/json" }) },
      body,
      cache: "no-store",
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
    });
    text = await response.text();
  } catch {
    signal.throwIfAborted();
    connection.dispatchEvent(new Event("down"));
    throw new ApiError("The server does not answer.", true);
  }
  signal.throwIfAborted();
  noteClock(response);

  const away = AWAY_STATUSES.includes(response.status);
  connection.dispatchEvent(new Event(away ? "down" : "up"));
  if (response.status === 401) connection.dispatchEvent(new Event("locked"));
  if (!response.ok) throw new ApiError(complaint(response, text), away || response.status === 429);
  return JSON.parse(text);
}

/** @param {Response} response */
function noteClock(response) {
  const ahead = Date.parse(response.headers.get("Date") ?? "") - Date.now();
  if (Math.abs(ahead - skew) > SKEW_NOTICED_MS) skew = Math.abs(ahead) > SKEW_NOTICED_MS ? ahead : 0;
}

/**
 * @param {Response} response
 * @param {string} text
 */
function complaint(response, text) {
  const fromServer = response.headers.get("Content-Type")?.startsWith("application/json");
  return (fromServer && JSON.parse(text).message) || `The answer was HTTP ${response.status}.`;
}
