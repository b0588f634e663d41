// Reads a pasted list of names.

/**
 * One name to a line, or one line of names between commas. Names joined by " + " are a party.
 * @param {string} text
 */
export function parseLobby(text) {
  const lines = text.trim().split("\n");
  const entries = lines.length > 1 ? lines : lines[0].split(/[,\t]/);
  return entries.flatMap((entry, i) => {
    const ids = entry.split(" + ").map((id) => id.trim()).filter(Boolean);
    return ids.map((id) => ({ id, party_id: ids.length > 1 ? `party-${i + 1}` : "" }));
  });
}

/**
 * The sizes of teams that are as even as can be.
 * @param {number} players
 * @param {number} teams
 */
export const evenSizes = (players, teams) => Array.from({ length: teams }, (_, i) => Math.ceil((players - i) / teams));
