// Runs the binary that "npm test" has built, on loopback, and fills it through the HTTP API.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BINARY = fileURLToPath(new URL("../../../node_modules/.cache/skillserver", import.meta.url));
const ANY_PORT = "127.0.0.1:0";

/** Starts a command and resolves once it has printed its JSON object. */
export function launch(args, env = {}) {
  const child = spawn(BINARY, [...args, "--json"], { env: { ...process.env, ...env } });
  const ended = once(child, "exit");
  const stop = async (signal = "SIGTERM") => {
    child.kill(signal);
    const [code] = await ended;
    return code;
  };
  return new Promise((resolve, reject) => {
    let [stdout, stderr] = ["", ""];
    child.stderr.on("data", (text) => (stderr += text));
    child.stdout.on("data", (text) => {
      stdout += text;
      if (stdout.endsWith("}\n")) resolve({ printed: JSON.parse(stdout), stop });
    });
    ended.then(() => reject(new Error(`skillserver ${args[0]} ended early: ${stderr}`)), reject);
  });
}

export class Server {
  #dir = mkdtempSync(join(tmpdir(), "skillserver-browser-"));
  #flags = [];
  #adminKey;
  #address = ANY_PORT;
  #process;
  #results = 0;

  /** With keys, such as {reader: "r", admin: "a"}, the server requires one. */
  constructor(keys) {
    if (!keys) return;
    const file = join(this.#dir, "keys");
    writeFileSync(file, Object.entries(keys).map((line) => line.join(" ")).join("\n"), { mode: 0o600 });
    this.#flags = ["--api-keys", file];
    this.#adminKey = keys.admin;
  }

  get url() {
    return `http://${this.#address}/`;
  }

  /** A second start has the port and the data of the first. */
  async start() {
    this.#process = await launch(["serve", "--listen", ANY_PORT, "--http-listen", this.#address, "--data", join(this.#dir, "data"), ...this.#flags]);
    this.#address = this.#process.printed.http;
    return this;
  }

  stop() {
    return this.#process.stop();
  }

  async close() {
    await this.stop();
    rmSync(this.#dir, { recursive: true });
  }

  /** Makes a call such as "PUT ladders/duel". */
  async call(route, body = {}) {
    const [method, path] = route.split(" ");
    const headers = { "Content-Type": "application/json", ...(this.#adminKey && { Authorization: `Bearer ${this.#adminKey}` }) };
    const response = await fetch(`${this.url}v1/${path}`, { method, headers, body: method === "GET" ? undefined : JSON.stringify(body) });
    const answer = await response.json();
    assert.ok(response.ok, `${route}: ${answer.message}`);
    return answer;
  }

  /** Reports a match whose sides, each an id or a list of ids, finished in this order or had these ranks. */
  async report(ladder, sides, ranks = sides.map((_, i) => i + 1)) {
    const teams = sides.map((side, i) => ({ players: [side].flat().map((id) => ({ id })), rank: ranks[i] }));
    const { receipt } = await this.call(`POST ladders/${encodeURIComponent(ladder)}/results`, { match_id: `m${++this.#results}`, teams });
    return receipt;
  }

  /** Gives players these means, as in {ann: 1600}. */
  rate(ladder, means) {
    const players = Object.entries(means).map(([id, mu]) => ({ id, rating: { mu } }));
    return this.call(`POST ladders/${encodeURIComponent(ladder)}/players`, { players });
  }

  enqueue(queue, ids, attributes = {}) {
    return this.call(`POST queues/${encodeURIComponent(queue)}/tickets`, { players: ids.map((id) => ({ id })), attributes });
  }
}
