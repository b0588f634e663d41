package matchfile

import (
	"fmt"
	"math"
	"time"

	"github.com/skillserver/skillserver/internal/game"
)

// optional is a value that a file may leave out.
type optional[T comparable] struct {
	value T
	set   bool
}

func some[T comparable](value T) optional[T] { return optional[T]{value, true} }

func optionalOf[T comparable](p *T) optional[T] {
	if p == nil {
		return optional[T]{}
	}
	return some(*p)
}

func (o *optional[T]) pointer() *T {
	if !o.set {
		return nil
	}
	return &o.value
}

// sheet is a team sheet: one match, or as much of it as some adjacent rows give.
// It is flat, so that one sheet serves for every match of a file in turn.
type sheet struct {
	line  int
	id    string
	at    optional[instant]
	round uint32
	teams []team
	seats []seat
	fault *Error // the first bad row
	added int    // how many of the seats came through add
	// whole is a JSON line's result in wire format, if it has controls that seats and teams have no place for.
	whole string
}

// team is a side of a match, less its players.
type team struct {
	label string // what the file calls it within the match
	standing
}

// standing is what the rows of a team must agree on.
type standing struct {
	rank  optional[int32]
	score optional[float64]
	home  bool
}

// seat is one player's part in a match.
type seat struct {
	line, team          int
	player, party, role string
	weight              optional[float64]
	age                 optional[int32]
	quit                bool
}

func (s *sheet) reset(line int, id string) {
	*s = sheet{line: line, id: id, teams: s.teams[:0], seats: s.seats[:0]}
}

// spoil marks the match as bad, if err is not nil.
func (s *sheet) spoil(line int, err error) {
	if err != nil && s.fault == nil {
		s.fault = &Error{line, err}
	}
}

// add seats a player. Teams take the order in which they first appear.
func (s *sheet) add(t *team, p *seat) {
	if s.fault != nil {
		return
	}
	if len(s.seats) == game.MaxPlayers {
		s.spoil(p.line, fmt.Errorf("the match has more than %d players", game.MaxPlayers))
		return
	}
	for i := range s.seats {
		if other := &s.seats[i]; other.player == p.player {
			s.spoil(p.line, fmt.Errorf("player %q is already in this match, on line %d", p.player, other.line))
			return
		}
	}
	p.team = len(s.teams) - 1
	for p.team >= 0 && s.teams[p.team].label != t.label {
		p.team--
	}
	if p.team < 0 {
		p.team, s.teams = len(s.teams), append(s.teams, *t)
	} else if s.teams[p.team].standing != t.standing {
		s.spoil(p.line, s.disagreement(p.team, t.standing))
	}
	s.seats, s.added = append(s.seats, *p), s.added+1
}

// plain reports whether the sheet is an ordinary match from a table, sure to pass
// game.CheckResult. It saves a quarter of the time that a large file takes to open.
func (s *sheet) plain(now time.Time) bool {
	// add has seen to it that teams have players, and that those are few and distinct.
	if s.added != len(s.seats) || len(s.teams) < 2 || s.at.value.seconds < 0 || s.at.value.seconds > now.Unix() {
		return false
	}
	first := &s.teams[0]
	for i := range s.teams {
		t := &s.teams[i]
		if t.rank.set != first.rank.set || t.score.set != first.score.set || math.IsInf(t.score.value, 0) {
			return false
		}
	}
	for i := range s.seats {
		if p := &s.seats[i]; p.player == "" || p.weight.set || len(p.player)+len(p.party)+len(p.role) > game.MaxIDBytes {
			return false
		}
	}
	return first.rank.set || first.score.set
}

func (s *sheet) disagreement(index int, other standing) error {
	t, first := s.teams[index], 0
	for s.seats[first].team != index {
		first++
	}
	what, hint := "home", ""
	if t.rank != other.rank {
		what = "rank"
	} else if t.score != other.score {
		what, hint = "score", "; if scores are the players' own, --column score= ignores them"
	}
	return fmt.Errorf("team %q has a different %s on line %d%s", t.label, what, s.seats[first].line, hint)
}

// absorb adds the rows of another part of the same match.
func (s *sheet) absorb(part *sheet) {
	switch {
	case part.fault != nil:
		s.spoil(part.fault.Line, part.fault.Cause)
	case !s.at.set:
		s.at = part.at
	case part.at.set && part.at != s.at:
		s.spoil(part.line, fmt.Errorf("match %q has a different time on line %d", s.id, s.line))
	}
	for _, p := range part.seats {
		s.add(&part.teams[p.team], &p)
	}
}
