// The tickets that have waited longest, and why.

import { h } from "../dom.js";
import { seconds, span } from "../format.js";
import { chip, names, table } from "../ui/parts.js";

/** @import { Queue, WaitingTicket } from "../types.js" */

const NAMES = 3;

/** @type {Record<string, [label: string, tone: string, meaning: string] | undefined>} */
const OBSTACLES = {
  OBSTACLE_UNSPECIFIED: ["About to match", "good", "Nothing stands in the way"],
  OBSTACLE_PLAYERS: ["Too few players", "plain", "Too few are waiting to fill a match"],
  OBSTACLE_PARTY_SIZES: ["Party sizes", "warn", "The waiting parties do not add up to whole teams"],
  OBSTACLE_ROLES: ["Roles unfilled", "warn", "Too few are willing to play some role"],
  OBSTACLE_LATENCY: ["Latency", "teal", "Too few reach a region in common within the limit"],
  OBSTACLE_ATTRIBUTE: ["Different", "teal", "The others differ in this attribute"],
  OBSTACLE_AVOID: ["Avoid list", "bad", "The others are avoided, or avoid this player"],
  OBSTACLE_REMATCH: ["No rematch yet", "bad", "The others were opponents in their last match"],
  OBSTACLE_PREMADES: ["Uneven parties", "warn", "One team would have a much larger party"],
  OBSTACLE_SPREAD: ["Skill gap", "accent", "The others are too much stronger or weaker"],
  OBSTACLE_BALANCE: ["Uneven teams", "accent", "No split is balanced enough"],
  OBSTACLE_QUALITY: ["Low quality", "accent", "No match has the quality that the queue asks for"],
  OBSTACLE_DRAW_PROBABILITY: ["Draw unlikely", "accent", "No match is likely enough to be drawn"],
};

/**
 * @param {Queue} queue
 * @param {WaitingTicket[]} tickets
 */
export function waitingTable(queue, tickets) {
  /** @param {WaitingTicket} waiting */
  const who = ({ ticket }) =>
    ticket.backfill ? "A running game" : names(queue.ladder, ticket.players.map(({ id }) => ({ id, party_id: ticket.id })), NAMES);
  /** @param {WaitingTicket} waiting */
  const roles = ({ ticket }) => [...new Set(ticket.players.flatMap((player) => player.roles))].join(", ");

  return table(tickets, ({ ticket }) => ticket.id, [
    { title: "Who", kind: "grow", cell: who },
    tickets.some(roles) && { title: "Roles", kind: "muted extra", cell: (row) => h("span.name", { title: roles(row) }, roles(row)) },
    { title: "Why", cell: why },
    { title: "Waited", kind: "number strong", cell: ({ waited }) => span(Math.floor(seconds(waited))) },
    { title: "To go", kind: "number muted extra", cell: ({ wait }) => (wait?.estimate ? `≈ ${span(Math.ceil(seconds(wait.estimate)))}` : "–") },
  ]);
}

/** @param {WaitingTicket} waiting */
function why({ wait }) {
  if (!wait) return chip("Seats to fill", "plain", "A backfill request");
  const [label, tone, meaning] = OBSTACLES[wait.obstacle] ?? [wait.obstacle];
  return chip(`${label} ${wait.attribute}`.trim(), tone, meaning);
}
