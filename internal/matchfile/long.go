package matchfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// longForm is a table with one row for each player of each match.
type longForm struct {
	id, date, clock, team, player      column
	rank, result, score, home, neutral column
	weight, party, quit, role, age     column
}

const teamNames = "team teamid teamname teamnumber teamno teamindex side squad faction"

func findLongForm(h *header) (form, bool) {
	f := &longForm{
		id:      h.take("match_id", matchIDNames, matchNumberNames, "eventid event id"),
		team:    h.take("team", teamNames),
		player:  h.take("player", playerNames),
		result:  h.take("result", "result outcome win won winloss wl iswinner iswin winner victory"),
		score:   h.take("score", "teamscore score points goals pts"),
		home:    h.take("home", "home ishome homeaway"),
		neutral: h.take("neutral", neutralNames),
		weight:  h.take("weight", "weight"),
		party:   h.take("party_id", "partyid party premadeid"),
		quit:    h.take("quit", "quit leaver abandoned"),
		role:    h.take("role", "role"),
		age:     h.take("age", "age"),
	}
	f.date, f.clock = takeTime(h)
	// Beside a win or a loss, a rank is a player's tier and a position is where they play.
	if rank := h.find("rank placement place finish finishposition positionorder position pos standing"); !f.result.found() || h.mapped(rank) {
		f.rank, f.result = h.use("rank", rank), h.retake("result", column{})
	}
	if !f.player.found() {
		f.player, f.team = h.use("player", f.team), h.retake("team", column{})
	}
	return f, f.id.found() && f.player.found() && (f.rank.found() || f.result.found() || f.score.found())
}

// findTeamRows is findLongForm for a header that leaves no doubt, having both team and player.
func findTeamRows(h *header) (form, bool) {
	f, ok := findLongForm(h)
	return f, ok && h.find(teamNames).found() && h.find(playerNames).found() && h.find(matchIDNames).found()
}

func (f *longForm) describe() string { return "one row a player" }

// exported reports whether the file has every column that a ladder's export has.
// Its ids are then a ladder's own.
func (f *longForm) exported() bool {
	return !slices.Contains([]column{f.rank, f.score, f.home, f.weight, f.party, f.quit, f.role, f.age}, column{})
}

// read makes a sheet of each stretch of rows with one id and time.
func (f *longForm) read(t *table, b *builder) error {
	t.numbers.columns = []column{f.score, f.weight}
	f.date, f.clock = t.settleTime(b, f.date, f.clock, f.id)
	if f.ownScores(t) {
		b.note("%q differs between team-mates, so it is not the team's score and is ignored", f.score.title)
		f.score = t.header.retake("score", column{})
	}
	b.joinable = true
	b.names.verbatim = b.names.verbatim || f.exported()

	var (
		s           sheet
		date, clock string // as the sheet's rows spell them
		stray       int    // the line of the last row, if it had no id
	)
	for r, err := range readAhead(t.rows()) {
		if err != nil {
			return err
		}
		c := cells{table: t, row: r, err: t.checkWidth(r)}
		id := c.required(f.id)
		sameTime := s.line != 0 && r.cell(f.date) == date && r.cell(f.clock) == clock
		// A row without an id may belong to the match before it or the one after, and spoils both.
		if sameTime && s.id == "" {
			s.id = id
		}
		if !sameTime || id != s.id && id != "" {
			if s.line != 0 {
				if err := b.addSheet(&s); err != nil {
					return err
				}
			}
			s.reset(r.line, id)
			s.at, date, clock = c.time(f.date, f.clock), r.cell(f.date), r.cell(f.clock)
			if sameTime && stray != 0 {
				s.spoil(r.line, fmt.Errorf("match %q may lack the row on line %d, which has no id", id, stray))
			}
		}
		if stray = 0; id == "" {
			stray = r.line
		}
		f.addRow(&s, &c)
	}
	if s.line == 0 {
		return nil
	}
	return b.addSheet(&s)
}

// ownScores reports whether the scores are the players' own, in a file that can do without them.
// A rare difference between team-mates is a slip, and is left to be reported as one.
func (f *longForm) ownScores(t *table) bool {
	if !f.score.found() || !f.team.found() || !f.rank.found() && !f.result.found() || t.header.mapped(f.score) {
		return false
	}
	const farthest = 50_000 // rows, since team-mates need not be adjacent
	scores := make(map[[2]string]string)
	var mates, differing int
	for r := range t.survey() {
		side, score := [2]string{r.cell(f.id), r.cell(f.team)}, r.cell(f.score)
		if first, seen := scores[side]; !seen {
			scores[side] = score
		} else if mates++; score != first && !absent(score) && !absent(first) {
			differing++
		}
		if mates == sampleRows || len(scores) == farthest {
			break
		}
	}
	return 10*differing > mates
}

func (f *longForm) addRow(s *sheet, c *cells) {
	p := seat{line: c.row.line, player: c.required(f.player)}
	side := team{label: p.player, standing: standing{rank: c.place(f.rank), home: f.atHome(c)}}
	if f.result.found() {
		side.rank = f.placing(c)
	}
	side.score = c.scoreAt(f.score, side.rank)
	if f.team.found() {
		side.label = c.required(f.team)
	}
	if f.weight.found() || f.party.found() || f.quit.found() || f.role.found() || f.age.found() {
		f.addDetails(&p, c)
	}
	if !side.rank.set && !side.score.set {
		c.fail(cmp.Or(f.rank, f.result, f.score), errEmpty)
	}
	s.spoil(p.line, c.err)
	s.add(&side, &p)
}

func (f *longForm) addDetails(p *seat, c *cells) {
	p.party, p.role, p.quit = c.row.name(f.party), c.row.name(f.role), c.flag(f.quit)
	if p.weight = c.number(f.weight); p.weight.value < 0 || p.weight.value > 1 {
		c.fail(f.weight, errors.New("must be the share of the match played, from 0 to 1; --column weight= ignores it"))
	}
	age := c.number(f.age)
	if age.value < 0 || age.value > math.MaxInt32 {
		c.fail(f.age, fmt.Errorf("%v is not an age", age.value))
	}
	p.age = optional[int32]{int32(age.value), age.set}
}

func (f *longForm) atHome(c *cells) bool {
	text := c.row.cell(f.home)
	if text == "" {
		return false
	}
	switch strings.ToLower(text) {
	case "a", "away", "neutral":
		return false
	case "h", "home":
		return !c.flag(f.neutral)
	}
	return c.flag(f.home) && !c.flag(f.neutral)
}

// placing reads a result column, which has wins and losses or else places.
func (f *longForm) placing(c *cells) optional[int32] {
	text := c.row.cell(f.result)
	switch parseVerdict(text) {
	case won, drawn:
		return some[int32](1)
	case lost:
		return some[int32](2)
	}
	if digits(text) || absent(text) || unfinished(text) {
		return c.place(f.result)
	}
	c.fail(f.result, fmt.Errorf("%q is not a win, a loss or a draw", text))
	return optional[int32]{}
}
