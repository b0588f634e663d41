// The parts of the API's messages that the dashboard reads, in their JSON form:
// 64-bit integers, times and durations are strings, and an unset message is absent.

/**
 * @typedef {{mu: number, sigma: number}} Rating
 * @typedef {{id: string, rating: Rating, ordinal: number, games: number, peak: number, last_played_at?: string,
 *   position: number, percentile: number, tier: string, placement_games_left: number}} Player
 * @typedef {{id: string, party_id: string, role: string}} Participant
 * @typedef {{players: Participant[], rank?: number, score?: number}} Team
 * @typedef {{win_probabilities: number[], draw_probability: number, balance: number}} Prediction
 * @typedef {{teams: Team[], prediction: Prediction}} Lineup
 */

/**
 * @typedef {{name: string, model: string, etag: string, leaderboard?: {disabled: boolean, placement_games: number},
 *   periods?: {length?: string}}} Ladder
 * @typedef {{results: string, players: string, log_loss: number, scored: string, seasons: object[],
 *   job?: {kind: string, done: string, total: string},
 *   periods?: {closed: string, results: string, ends_at?: string}}} LadderStatus
 * @typedef {{low: number, high: number, players: number}} RatingBand
 * @typedef {{low: number, high: number, results: string, predicted: number, actual: number}} CalibrationBand
 */

/**
 * @typedef {{player_id: string, before: Rating, after: Rating}} RatingChange
 * @typedef {{changes: RatingChange[], voided?: {reason: string}, amended?: {reason: string}, pending_period: string}} Receipt
 * @typedef {{result: {match_id: string, teams: Team[], played_at: string}, receipt: Receipt,
 *   win_probabilities: number[]}} HistoryEntry
 * @typedef {Record<string, {mean: number, variance: number}>} Beliefs
 * @typedef {{skills: Beliefs, interests: Beliefs}} PlayerTopics
 */

/**
 * @typedef {{name: string, ladder: string, etag: string, team_sizes: number[]}} Queue
 * @typedef {{waiting_tickets: number, waiting_players: number, matched_tickets: number, expired_tickets: number,
 *   wait_p50?: string, wait_p90?: string, wait_p99?: string, mean_spread: number, mean_balance: number}} QueueStats
 * @typedef {{estimate?: string, obstacle: string, attribute: string}} Wait
 * @typedef {{id: string, players: {id: string, roles: string[]}[], backfill?: object}} Ticket
 * @typedef {{ticket: Ticket, waited: string, wait?: Wait}} WaitingTicket
 * @typedef {Lineup & {id: string, ladder: string, region: string, spread: number, created_at: string, backfill_id: string}} Match
 * @typedef {{match: Match, longest_wait?: string}} FormedMatch
 */

export {};
