package cache

import (
	"cmp"
	"slices"
	"strconv"
)

// Standing is a player's record and their place on the leaderboard of its season.
type Standing struct {
	Player    *Player
	Ordinal   float64
	Listed    bool
	Tracked   bool // [Ladder.Idle] is to find them
	Untracked bool // it may have been, and is to stop
	Archived  bool // the record is their last of a closed season, and not the live one
	Periodic  bool // the ladder has rating periods, so [Ladder.Unsettled] is to follow their tally
}

// boardChange is what a commit does to one season.
type boardChange struct {
	listed             []listing
	unlisted, archived []any
}

type listing struct {
	score float64
	id    any
}

func writeStandings(w *writes, keys ladderKeys, standings []Standing) {
	seasons := make(map[int]*boardChange)
	live := make([]any, 0, 2*len(standings))
	var tracked, untracked []any
	for i, s := range standings {
		season := seasons[s.Player.Season]
		if season == nil {
			season = &boardChange{listed: make([]listing, 0, len(standings)-i)}
			seasons[s.Player.Season] = season
		}
		var id any = s.Player.ID
		if s.Listed {
			// Negated, so that ascending order puts the best first and ties in order of id.
			season.listed = append(season.listed, listing{-s.Ordinal, id})
		} else {
			season.unlisted = append(season.unlisted, id)
		}
		switch stored := w.encodePlayer(s.Player); {
		case s.Archived:
			season.archived = append(season.archived, id, stored)
		case s.Tracked:
			live, tracked = append(live, id, stored), append(tracked, strconv.FormatInt(s.Player.LastPlayed.Unix(), 10), id)
		case s.Untracked:
			live, untracked = append(live, id, stored), append(untracked, id)
		default:
			live = append(live, id, stored)
		}
	}
	w.addEach("hset", keys.players(), live)
	w.addEach("zadd", keys.active(), tracked)
	w.addEach("zrem", keys.active(), untracked)
	for number, season := range seasons {
		w.addEach("hset", keys.roll(Archive(number)), season.archived)
		w.addEach("zadd", keys.board(number), inOrder(season.listed))
		w.addEach("zrem", keys.board(number), season.unlisted)
	}
}

// inOrder returns the arguments of a ZADD by score. Each then retraces most of the path that the
// one before took through Redis's skip list, which is still in the processor's cache.
func inOrder(listings []listing) []any {
	slices.SortFunc(listings, func(a, b listing) int { return cmp.Compare(a.score, b.score) })
	arguments := make([]any, 0, 2*len(listings))
	for _, l := range listings {
		arguments = append(arguments, scoreText(l.score), l.id)
	}
	return arguments
}

func scoreText(score float64) string {
	var digits [32]byte
	return string(strconv.AppendFloat(digits[:0], score, 'g', -1, 64))
}
