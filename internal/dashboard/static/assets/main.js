// Shows the view that the address names, or says why it cannot.

import { here, link } from "./address.js";
import { listLadders, listQueues } from "./api.js";
import { h } from "./dom.js";
import { sentence } from "./format.js";
import { connection } from "./http.js";
import { keep } from "./storage.js";
import { Header } from "./ui/header.js";
import { notice } from "./ui/panel.js";
import { balancerView } from "./views/balancer.js";
import { keyView } from "./views/key.js";
import { ladderView } from "./views/ladder.js";
import { playerView } from "./views/player.js";
import { queueView } from "./views/queue.js";
import { succession, watch } from "./watch.js";

/**
 * @import { Ladder, Queue } from "./types.js"
 * @typedef {{ladders: Ladder[], queues: Queue[]}} Catalog
 * @typedef {{key: string, make(signal: AbortSignal): Node[]}} Screen is made again only when its key changes
 */

const CATALOG_EVERY_MS = 5000;

/** @type {Map<string, (signal: AbortSignal, ladder: Ladder) => Node[]>} */
const LADDER_VIEWS = new Map([["ladder", ladderView], ["player", playerView], ["balancer", balancerView]]);

const header = new Header({ onForgetKey: forgetKey });
const main = h("main", { tabindex: -1 });
const nextVisit = succession();
const nextScreen = succession();

/** @type {Catalog | undefined} */
let catalog;
let screenKey = "";
// The tabs carry on from the ladder and queue that were last on show.
let lastLadder = "default";
let lastQueue = "";

function start() {
  const signal = nextVisit();
  watch(signal, {
    every: CATALOG_EVERY_MS,
    panels: [{ fail: (error) => show(deadEnd("The dashboard cannot load", sentence(error.message))) }],
    load: () => Promise.all([listLadders(signal), listQueues(signal)]),
    show([{ ladders }, { queues }]) {
      catalog = { ladders, queues };
      show(route(catalog));
    },
  });
}

function lock() {
  nextVisit();
  catalog = undefined;
  header.showLocked();
  screenKey = "";
  show({ key: "locked", make: () => keyView(start) });
  main.querySelector("input")?.focus();
}

function forgetKey() {
  keep("key", "");
  start();
}

/**
 * @param {Catalog} catalog
 * @returns {Screen}
 */
function route({ ladders, queues }) {
  const { view, params } = here();
  if (view === "queue") {
    const related = queues.filter((queue) => queue.ladder === lastLadder);
    const name = params.queue ?? (related.find((queue) => queue.name === lastQueue) ?? related.at(0) ?? queues.at(0))?.name ?? "";
    const queue = queues.find((queue) => queue.name === name);
    if (queue) [lastQueue, lastLadder] = [name, queue.ladder];
    header.show(view, lastLadder, { kind: "queue", chosen: name, among: queues });
    if (!queue) return deadEnd(`There is no queue “${name}”`, "It may have been deleted. Choose another above.");
    return { key: `${name} ${queue.etag}`, make: (signal) => queueView(signal, queue) };
  }

  const name = params.ladder ?? "default";
  const ladder = ladders.find((ladder) => ladder.name === name);
  const make = LADDER_VIEWS.get(view);
  lastLadder = ladder?.name ?? lastLadder;
  header.show(view, lastLadder, { kind: "ladder", chosen: name, among: ladders });
  if (!make) return deadEnd("There is no such page", h("a", { href: link("ladder") }, "Go to the leaderboard"));
  if (!ladder) return deadEnd(`There is no ladder “${name}”`, "It may have been deleted. Choose another above.");
  return { key: `${name} ${ladder.etag}`, make: (signal) => make(signal, ladder) };
}

/** @type {(title: string, hint: string | Node) => Screen} */
const deadEnd = (title, hint) => ({ key: title, make: () => [h("section.panel.alone", {}, notice(title, hint, "h1"))] });

/** @param {Screen} screen */
function show({ key, make }) {
  if (key === screenKey) return;
  screenKey = key;
  const focused = document.activeElement?.id;
  main.replaceChildren(...make(nextScreen()));
  document.title = `${main.querySelector("h1")?.textContent} · Skillserver`;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

addEventListener("hashchange", () => {
  if (!catalog) return;
  screenKey = "";
  show(route(catalog));
  scrollTo(0, 0);
  if (document.activeElement === document.body) main.focus({ preventScroll: true }); // its link went with the last view
});

addEventListener("keydown", (event) => {
  const search = main.querySelector("input[type=search]");
  if (event.key !== "/" || !(search instanceof HTMLElement) || document.activeElement?.matches("input, textarea, select")) return;
  event.preventDefault();
  search.focus();
});

connection.addEventListener("locked", lock);
document.body.append(header.node, header.banner, main);
start();
