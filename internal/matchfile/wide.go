package matchfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	matchNumberNames = "matchno matchnumber matchnum gameno gamenumber"
	rowIDNames       = "matchid gameid matchuuid matchguid matchkey fixtureid id"
	neutralNames     = "neutral neutralvenue neutralsite isneutral"
)

// wideForm is a table with one row for each match of two sides.
type wideForm struct {
	pairing
	id, date, clock, round column
	members                [2][]column
	scores                 [2]column
	scoreLine              column // both scores in one cell
	result, draw, neutral  column

	mates   mates
	zero    verdict     // what a result of 0 means, once it is known
	players [2][]string // of the row being read
}

func findWideForm(h *header) (form, bool) {
	var best *wideForm
	for _, p := range pairings {
		f := &wideForm{pairing: p, members: [2][]column{findMembers(h, p.names[0]), findMembers(h, p.names[1])}}
		if f.members[0] != nil && f.members[1] != nil && (best == nil || f.mapped(h) && !best.mapped(h)) {
			best = f
		}
	}
	if best == nil {
		return nil, false
	}
	return best, best.take(h)
}

func (f *wideForm) mapped(h *header) bool {
	return h.mapped(f.members[0][0]) || h.mapped(f.members[1][0])
}

// take finds the other columns, and reports whether they give an outcome.
func (f *wideForm) take(h *header) bool {
	for i, name := range f.names {
		for _, member := range f.members[i] {
			h.use(name, member)
		}
		f.scores[i] = h.take(name+"_score", f.scoreNames(i))
	}
	if !f.scores[0].found() || !f.scores[1].found() {
		f.takeTwinScores(h)
	}
	if !f.scores[0].found() || !f.scores[1].found() {
		f.scores = [2]column{h.retake(f.names[0]+"_score", column{}), h.retake(f.names[1]+"_score", column{})}
		f.scoreLine = h.take("score", "score scores finalscore fulltime ft")
	}
	f.id = h.take("match_id", rowIDNames)
	if f.date, f.clock = takeTime(h); f.date.found() {
		f.round = h.take("round", "round")
	}
	if f.home {
		f.neutral = h.take("neutral", neutralNames)
	}
	f.draw = h.take("draw", "draw isdraw drawn tie istie")
	if !f.decided {
		f.result = h.take("result", "result outcome ftr res winner winnerid winnername winningteam winningside win won",
			f.names[0]+"win", f.names[0]+"wins", f.names[0]+"won")
	}
	return f.decided || f.result.found() || f.scores[0].found() || f.scoreLine.found()
}

// takeTwinScores reads Visitor, PTS, Home, PTS: scores of one title are in the order of the sides.
func (f *wideForm) takeTwinScores(h *header) {
	for unit := range strings.FieldsSeq(scoreUnits) {
		twins := h.all(unit)
		if len(twins) != 2 {
			continue
		}
		if f.members[0][0].number > f.members[1][0].number {
			slices.Reverse(twins)
		}
		for i, name := range f.names {
			f.scores[i], h.placed[twins[i]] = h.retake(name+"_score", twins[i]), true
		}
		return
	}
}

func (f *wideForm) describe() string {
	if f.mates.mark != "" {
		return fmt.Sprintf("one row a match, with %q between team-mates", f.mates.mark)
	}
	return "one row a match"
}

func (f *wideForm) read(t *table, b *builder) error {
	if err := checkTwoSides(t.header); err != nil {
		return &Error{t.line, err}
	}
	t.numbers.columns = f.scores[:]
	if f.date, f.clock = t.settleTime(b, f.date, f.clock, column{}); f.date.found() {
		f.round = t.header.retake("round", t.header.find("round"))
	}
	f.mates = findMates(t, b, slices.Concat(f.members[:]...))
	b.twoViews = f.names[1] == "opponent" && !f.id.found()
	return t.readSheets(b, f.fill)
}

func (f *wideForm) fill(s *sheet, c *cells) {
	s.reset(c.row.line, c.row.name(f.id))
	if s.at = c.time(f.date, f.clock); f.round.found() {
		s.round = parseRound(c.row.cell(f.round))
	}
	for i := range f.players {
		f.players[i] = f.appendPlayers(f.players[i][:0], c, f.members[i])
	}
	sides := [2]team{{label: "1"}, {label: "2"}}
	sides[0].home = f.home && !c.flag(f.neutral)
	f.score(&sides, c)
	if s.spoil(s.line, c.err); c.err != nil {
		return
	}
	order := [2]int{0, 1}
	if f.decided && slices.Min(f.players[1]) < slices.Min(f.players[0]) {
		order = [2]int{1, 0} // by name, so that coming first says nothing of who won
	}
	for _, i := range order {
		for _, player := range f.players[i] {
			s.add(&sides[i], &seat{line: s.line, player: player})
		}
	}
}

func (f *wideForm) appendPlayers(players []string, c *cells, members []column) []string {
	for _, member := range members {
		if cell := c.row.name(member); f.mates.mark != "" && !f.mates.whole[cell] {
			for name := range strings.SplitSeq(cell, f.mates.mark) {
				players = append(players, strings.TrimSpace(name))
			}
		} else if len(players) == 0 || !absent(c.row.cell(member)) {
			players = append(players, cell)
		}
	}
	if players = slices.DeleteFunc(players, func(name string) bool { return name == "" }); len(players) == 0 {
		c.fail(members[0], errEmpty)
	}
	return players
}

// score gives the sides their scores and ranks. Where the row names no winner,
// the ranks follow the scores, so that a match has one form in every shape of file.
func (f *wideForm) score(sides *[2]team, c *cells) {
	first, second := &sides[0].standing, &sides[1].standing
	first.score, second.score = c.number(f.scores[0]), c.number(f.scores[1])
	outcome, line := f.verdict(c), f.scoreLine
	if outcome == undecided && !line.found() {
		line = f.result
	}
	if text := c.row.name(line); text != "" && !first.score.set {
		if scores, sets := parseScoreLine(text); sets > 0 {
			if f.decided && sets == 1 {
				slices.Sort(scores[:])
				slices.Reverse(scores[:])
			}
			first.score, second.score = some(scores[0]), some(scores[1])
			if outcome == undecided && sets > 1 {
				outcome = byLead(setsLead(text)) // the winner may have fewer games
			}
		}
	}
	if outcome == undecided {
		if !first.score.set || !second.score.set {
			f.failUndecided(c, first.score.set)
		}
		outcome = byLead(cmp.Compare(first.score.value, second.score.value))
	}
	first.rank, second.rank = some[int32](1), some[int32](1)
	switch outcome {
	case won:
		second.rank.value = 2
	case lost:
		first.rank.value = 2
	}
}

func byLead(lead int) verdict { return [...]verdict{lost, drawn, won}[1+cmp.Compare(lead, 0)] }

func (f *wideForm) failUndecided(c *cells, firstScored bool) {
	at := cmp.Or(f.scores[0], f.scoreLine, f.result)
	if firstScored {
		at = f.scores[1]
	}
	if text := c.row.cell(at); text != "" {
		c.fail(at, fmt.Errorf("%q does not say who won", text))
	}
	c.fail(at, errors.New("is empty, so the match has no outcome"))
}

// verdict returns how the row says the match went for the first side, scores apart.
func (f *wideForm) verdict(c *cells) verdict {
	text := c.row.name(f.result)
	switch {
	case c.flag(f.draw):
		return drawn
	case f.decided:
		return won
	case text == "":
		return undecided
	}
	verdicts := [2]verdict{won, lost}
	for i, outcome := range verdicts {
		if strings.EqualFold(text, c.row.name(f.members[i][0])) || slices.Contains(f.players[i], text) {
			return outcome
		}
	}
	if scorePair.MatchString(text) && f.names[0] != "white" {
		return undecided // a score, which only in chess stands for a mere win
	}
	word := strings.TrimSuffix(strings.TrimSuffix(normal(text), "wins"), "win")
	for i, outcome := range verdicts {
		if word != "" && (word == f.names[i] || word == f.names[i]+"team" || word == f.short[i]) {
			return outcome
		}
	}
	switch text {
	case "2":
		return lost
	case "0":
		return f.meaningOfZero(c)
	}
	return parseVerdict(text)
}

// meaningOfZero tells the results 1, 0, 2, where 0 is a draw, from 1, ½, 0, where it is a loss.
func (f *wideForm) meaningOfZero(c *cells) verdict {
	if f.zero != undecided {
		return f.zero
	}
	f.zero = lost
	for r := range c.table.survey() {
		if r.cell(f.result) == "2" {
			f.zero = drawn
			return drawn
		}
	}
	if normal(f.result.title) == "winner" && !c.table.header.mapped(f.result) {
		c.fail(f.result, doubt("0 may stand for either side; if it is the first side's loss, pass "+columnFlag("result", f.result.title)))
	}
	return lost
}
