package matchfile

import (
	"fmt"
	"regexp"
	"strings"
)

const scoreUnits = "score goals points pts runs games sets rounds"

// pairing is a way to name the two sides of a match in a header.
type pairing struct {
	names   [2]string
	short   [2]string // as in score1 or w_score, and in a winner column
	home    bool      // the first side has the advantage
	decided bool      // the first side won
}

// pairings come best first. A winner beside two named sides only says which of them won.
var pairings = []pairing{
	{names: [2]string{"home", "away"}, short: [2]string{"h", "a"}, home: true},
	{names: [2]string{"home", "visitor"}, short: [2]string{"h", "v"}, home: true},
	{names: [2]string{"white", "black"}, short: [2]string{"w", "b"}, home: true},
	{names: [2]string{"team1", "team2"}, short: [2]string{"1", "2"}},
	{names: [2]string{"teama", "teamb"}, short: [2]string{"a", "b"}},
	{names: [2]string{"side1", "side2"}, short: [2]string{"1", "2"}},
	{names: [2]string{"sidea", "sideb"}, short: [2]string{"a", "b"}},
	{names: [2]string{"player1", "player2"}, short: [2]string{"1", "2"}},
	{names: [2]string{"playera", "playerb"}, short: [2]string{"a", "b"}},
	{names: [2]string{"t1", "t2"}, short: [2]string{"1", "2"}},
	{names: [2]string{"p1", "p2"}, short: [2]string{"1", "2"}},
	{names: [2]string{"blue", "red"}, short: [2]string{"b", "r"}},
	{names: [2]string{"winner", "loser"}, short: [2]string{"w", "l"}, decided: true},
	{names: [2]string{"winning", "losing"}, short: [2]string{"w", "l"}, decided: true},
	{names: [2]string{"a", "b"}, short: [2]string{"a", "b"}},
	{names: [2]string{"player", "opponent"}},
	{names: [2]string{"team", "opponent"}},
}

var (
	// memberSuffix is what may follow a side's name: winner, home_team, team1_player2_id.
	memberSuffix = regexp.MustCompile(`^(?:team)?(players?|p|s|)(\d{0,2}|[ab])(ids?|names?|)$`)
	crowdColumn  = regexp.MustCompile(`^(team|side|player|p)[3c](id|name)?$`)
)

// findMembers returns the columns that name a side's players. Of several ways to name them
// it takes what --column gives, then players over teams, then ids over names.
func findMembers(h *header, side string) []column {
	var members []column
	best := -1
	for _, l := range h.labels {
		suffix, ok := strings.CutPrefix(l.name, side)
		if !ok || !l.column.found() {
			continue
		}
		m := memberSuffix.FindStringSubmatch(suffix)
		if m == nil {
			continue
		}
		merit := 0
		for _, good := range []bool{l.given != "", m[1] != "" || m[2] != "", m[2] != "", strings.HasPrefix(m[3], "id"), m[3] == ""} {
			if merit *= 2; good {
				merit++
			}
		}
		if merit > best {
			best, members = merit, nil
		}
		if merit == best && (m[2] != "" || members == nil) {
			members = append(members, l.column)
		}
	}
	return members
}

// scoreNames lists the usual names of one side's score.
func (p pairing) scoreNames(side int) string {
	var names []string
	for _, unit := range strings.Fields(scoreUnits) {
		names = append(names, p.names[side]+unit, p.names[side]+"team"+unit, unit+p.names[side])
		if short := p.short[side]; short != "" {
			names = append(names, unit+short, short+unit, "p"+short+unit, "t"+short+unit)
		} else if side == 0 {
			names = append(names, unit, unit+"for")
		} else {
			names = append(names, unit+"against", "opp"+unit)
		}
	}
	if p.names[0] == "home" {
		names = append(names, [2]string{"fthg hg", "ftag ag"}[side]) // football-data.co.uk
	}
	return strings.Join(names, " ")
}

// checkTwoSides refuses a header with a third side, which would otherwise be dropped unseen.
func checkTwoSides(h *header) error {
	for _, l := range h.labels {
		if l.given == "" && crowdColumn.MatchString(l.name) {
			return fmt.Errorf("%q is a third side; give each side a score or a place, or say who is on which team, as in %s",
				l.column.title, columnFlag("team1_player2", l.column.title))
		}
	}
	return nil
}
