package matchfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// crowdForm is a table with one row for each free-for-all.
type crowdForm struct {
	id, date, clock, winner column
	entrants                []entrant
	podium                  bool // the columns are the places
}

// entrant is the columns of one seat.
type entrant struct{ player, score, rank column }

// numbered spells names with a seat's number in place of #.
func numbered(names string, seat int) string {
	return strings.ReplaceAll(names, "#", strconv.Itoa(seat))
}

// findCrowdForm finds three or more numbered players, and an outcome that covers them all.
func findCrowdForm(h *header) (form, bool) {
	f := new(crowdForm)
	var scores, ranks int
	for n := 1; ; n++ {
		e := entrant{player: h.take(numbered("player#", n), numbered("player#id player# player#name p#id p# p#name name# team# side#", n))}
		if !e.player.found() {
			break
		}
		if e.score = h.take(numbered("score#", n), numbered("score# player#score p#score team#score points# player#points p#points pts#", n)); e.score.found() {
			scores++
		}
		if e.rank = h.take(numbered("place#", n), numbered("place# rank# position# player#place p#place player#rank p#rank", n)); e.rank.found() {
			ranks++
		}
		f.entrants = append(f.entrants, e)
	}
	if ranks == 0 {
		f.winner = h.take("winner", "winner winnerid winnername")
	}
	f.id = h.take("match_id", rowIDNames)
	f.date, f.clock = takeTime(h)
	// Four players with two scores are two teams, and so are those beside a team1_player2.
	seats := len(f.entrants)
	teams := len(findMembers(h, "team1")) > 1 || h.find("team1player1 team1player2").found()
	return f, seats > 2 && !teams && scores%seats == 0 && ranks%seats == 0 && (scores+ranks > 0 || f.winner.found())
}

// findPodiumForm finds names under 1st, 2nd and so on.
func findPodiumForm(h *header) (form, bool) {
	f := &crowdForm{podium: true}
	words := strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth")
	for n := 1; ; n++ {
		names := numbered("place# #st #nd #rd #th #stplace #ndplace #rdplace #thplace", n)
		if n <= len(words) {
			names += " " + words[n-1] + " " + words[n-1] + "place"
		}
		if n == 1 {
			names += " winner"
		}
		player := h.take(numbered("place#", n), names)
		if !player.found() {
			break
		}
		f.entrants = append(f.entrants, entrant{player: player})
	}
	f.id = h.take("match_id", rowIDNames)
	f.date, f.clock = takeTime(h)
	return f, len(f.entrants) > 1
}

func (f *crowdForm) describe() string { return "one row a free-for-all" }

func (f *crowdForm) read(t *table, b *builder) error {
	for _, e := range f.entrants {
		t.numbers.columns = append(t.numbers.columns, e.score)
	}
	f.date, f.clock = t.settleTime(b, f.date, f.clock, column{})
	return t.readSheets(b, f.fill)
}

func (f *crowdForm) fill(s *sheet, c *cells) {
	s.reset(c.row.line, c.row.name(f.id))
	s.at = c.time(f.date, f.clock)
	var sides []team
	for i, e := range f.entrants {
		if absent(c.row.cell(e.player)) && absent(c.row.cell(e.score)) && absent(c.row.cell(e.rank)) {
			continue // a spare seat
		}
		side := team{label: c.required(e.player), standing: standing{rank: c.place(e.rank)}}
		if side.score = c.scoreAt(e.score, side.rank); f.podium {
			side.rank = some(int32(i + 1))
		}
		if !side.rank.set && !side.score.set && !f.winner.found() {
			c.fail(cmp.Or(e.rank, e.score), errEmpty)
		}
		sides = append(sides, side)
	}
	if f.winner.found() {
		f.rankBehindWinner(sides, c)
	}
	if f.podium { // so that coming first says nothing of who won
		slices.SortFunc(sides, func(a, b team) int { return strings.Compare(a.label, b.label) })
	}
	s.spoil(s.line, c.err)
	for i := range sides {
		s.add(&sides[i], &seat{line: s.line, player: sides[i].label})
	}
}

// rankBehindWinner puts the winner first. The others go by their scores, or tie without any.
func (f *crowdForm) rankBehindWinner(sides []team, c *cells) {
	name := c.row.name(f.winner)
	winner := slices.IndexFunc(sides, func(t team) bool { return t.label == name })
	if winner < 0 {
		winner = slices.IndexFunc(sides, func(t team) bool { return strings.EqualFold(t.label, name) })
	}
	if winner < 0 {
		c.fail(f.winner, fmt.Errorf("%q is none of the players; if they are in teams, say so, as in %s",
			name, columnFlag("team1_player2", f.entrants[1].player.title)))
		return
	}
	// A winner with the least score shows a game where low wins.
	best := sides[winner].score.value
	lowWins := !slices.ContainsFunc(sides, func(t team) bool { return t.score.value < best })
	for i := range sides {
		rank, score := int32(2), sides[i].score.value
		for j, other := range sides {
			if j != winner && other.score.value != score && (other.score.value < score) == lowWins {
				rank++
			}
		}
		sides[i].rank = some(rank)
	}
	sides[winner].rank.value = 1
}
