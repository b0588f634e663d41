// Numbers and times as people read them.

import { now } from "./http.js";

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** @param {number | string} n */
export const count = (n) => Number(n).toLocaleString("en");

/** @type {(n: number | string, one: string, many?: string) => string} */
export const plural = (n, one, many = `${one}s`) => `${count(n)} ${Number(n) === 1 ? one : many}`;

/** @type {(share: number, digits?: number) => string} */
export const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;

/**
 * A chance, which rounding must not pass off as a certainty.
 * @param {number} p
 */
export function chance(p) {
  if (p > 0 && p < 0.005) return "<1%";
  if (p < 1 && p >= 0.995) return ">99%";
  return percent(p);
}

/**
 * With a true minus sign, and none on zero.
 * @param {number} n
 * @param {number} digits
 */
export function fixed(n, digits) {
  const size = Math.abs(n).toFixed(digits);
  return n < 0 && Number(size) !== 0 ? `−${size}` : size;
}

/** @param {number} n */
export function nth(n) {
  const suffix = Math.floor(n / 10) % 10 === 1 ? undefined : ["th", "st", "nd", "rd"][n % 10];
  return `${n}${suffix ?? "th"}`;
}

/**
 * Reads a duration of the API, such as "1.5s".
 * @param {string} [duration]
 */
export const seconds = (duration = "0s") => parseFloat(duration);

/**
 * Reads a time of the API as seconds since 1970.
 * @param {string} time
 */
export const instant = (time) => Date.parse(time) / 1000;

/** @param {number} s seconds */
export function span(s) {
  if (s < 10) return `${Number(s.toFixed(1))}s`;
  const whole = Math.round(s);
  if (whole < MINUTE) return `${whole}s`;
  if (whole < HOUR) return `${Math.floor(whole / MINUTE)}m\u00a0${String(whole % MINUTE).padStart(2, "0")}s`;
  if (whole < 2 * DAY) return `${Math.floor(whole / HOUR)}h\u00a0${String(Math.floor((whole % HOUR) / MINUTE)).padStart(2, "0")}m`;
  return `${Math.floor(whole / DAY)}d`;
}

/** @param {string} time */
export function ago(time) {
  const s = now() / 1000 - instant(time);
  if (s < -MINUTE || s >= 30 * DAY) return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });
  if (s < 2) return "just now";
  if (s < MINUTE) return `${Math.floor(s)}s ago`;
  if (s < HOUR) return `${Math.floor(s / MINUTE)}m ago`;
  if (s < DAY) return `${Math.floor(s / HOUR)}h ago`;
  return `${Math.floor(s / DAY)}d ago`;
}

/** @param {number} s seconds since 1970 */
export const dateAndTime = (s) => new Date(1000 * s).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });

/**
 * A time on an axis, as exact as the step between its ticks calls for.
 * @param {number} s seconds since 1970
 * @param {number} step in seconds
 */
export function timeTick(s, step) {
  const date = new Date(1000 * s);
  if (step >= 28 * DAY) return date.toLocaleDateString(undefined, { month: "short", year: "numeric" });
  const midnight = date.getHours() + date.getMinutes() + date.getSeconds() === 0;
  if (step >= DAY || midnight) return date.toLocaleDateString(undefined, { day: "numeric", month: "short" });
  return date.toLocaleTimeString(undefined, { timeStyle: step < MINUTE ? "medium" : "short", hourCycle: "h23" });
}

/**
 * The server's messages are clauses, made to follow a program's name.
 * @param {string} message
 */
export const sentence = (message) => message.charAt(0).toUpperCase() + message.slice(1) + (message.endsWith(".") ? "" : ".");
