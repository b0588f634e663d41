#!/usr/bin/env bash
# Goes round the whole loop with curl and jq: four players queue for a 2v2, play and get rated.
#
#   examples/curl/walkthrough.sh [URL [KEY]]
set -euo pipefail

server=${1:-http://127.0.0.1:8080}
[[ $server == *://* ]] || server=http://$server
key=${2:-${SKILLSERVER_API_KEY:-}}
curl=(curl --silent --show-error --no-buffer --max-time 60
	--header 'Content-Type: application/json' --header "Authorization: Bearer $key")

# call PATH [BODY] prints the answer to a GET, or to a POST of BODY.
call() {
	local answer
	if ! answer=$("${curl[@]}" --fail-with-body "$server/v1/$1" ${2:+--data "$2"}); then
		jq -r '"\(.details[0].reason): \(.message)"' <<<"$answer" >&2
		return 1
	fi
	printf '%s\n' "$answer"
}

# 1. Queue a party, and two players on their own. A ticket's id makes a resend harmless.
run=$(date +%s)-$$
call queues/2v2/tickets '{"id": "party-'"$run"'", "players": [{"id": "ann"}, {"id": "bob"}]}' >/dev/null
call queues/2v2/tickets '{"id": "cy-'"$run"'", "players": [{"id": "cy"}]}' >/dev/null
call queues/2v2/tickets '{"id": "di-'"$run"'", "players": [{"id": "di"}]}' >/dev/null

# 2. As a game server, claim the match. Offers come one a line for as long as the call is open,
#    so hang up after the first.
exec 3< <(exec "${curl[@]}" "$server/v1/queues/2v2/claims" --data '{}')
read -r offer <&3
kill $!
match=$(jq '.result.match // halt_error' <<<"$offer")
id=$(jq -r .id <<<"$match")

# 3. Say where its players should connect.
call "queues/2v2/matches/$id/assign" '{"connection": "dice.example.com:7777"}' >/dev/null

# 4. The players watch their tickets. A watch has a line for each change, and ends with the assignment.
call "queues/2v2/tickets/party-$run/watch" |
	jq -r '.result.ticket | select(.state == "TICKET_STATE_ASSIGNED") | "[ann bob]: connect to \(.match.connection)"'

# 5. Play: each player rolls a die. Report the teams with their scores, under the match's id.
roll() { echo $((RANDOM % 6 + RANDOM % 6 + 2)); }
result=$(jq --argjson first "$(roll)" --argjson second "$(roll)" \
	'{match_id: .id, teams: [.teams[0] + {score: $first}, .teams[1] + {score: $second}]}' <<<"$match")
call ladders/default/results "$result" | jq -r '"match \(.receipt.match_id) is rated"'

# 6. Read the leaderboard.
call 'ladders/default/leaderboard?page_size=10' | jq -r '.players[] | "\(.position). \(.id) \(.ordinal * 10 | round / 10)"'
