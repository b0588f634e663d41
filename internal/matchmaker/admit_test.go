package matchmaker

import (
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// expectRefusal wants an error that mentions reason, or none if reason is empty.
func expectRefusal(t *testing.T, err error, reason string) {
	t.Helper()
	if (err == nil) != (reason == "") || err != nil && !strings.Contains(err.Error(), reason) {
		t.Errorf("error = %v, want one about %q", err, reason)
	}
}

func TestCheckRefusesRulesThatCanFormNoMatch(t *testing.T) {
	for reason, rules := range map[string]Rules{
		"two teams":               {TeamSizes: []int{5}},
		"each with a seat":        {TeamSizes: []int{5, 0}},
		"quotas for 1 teams":      {TeamSizes: fiveVsFive, Roles: trinity[:1]},
		"add up to 5":             {TeamSizes: []int{5, 4}, Roles: trinity},
		"negative":                {TeamSizes: oneVsOne, Roles: []map[string]int{{"a": 2, "b": -1}, {"a": 1}}},
		"minimum number of teams": {TeamSizes: times(4, 1), Undersize: &Undersize{MinTeams: 1}},
		"minimum team size":       {TeamSizes: fiveVsFive, Undersize: &Undersize{MinTeamSize: 6}},
		"latency limit":           {TeamSizes: oneVsOne, MaxLatency: fixed(-1)},
		"balance":                 {TeamSizes: oneVsOne, MinBalance: fixed(1.1)},
		"quality":                 {TeamSizes: oneVsOne, MinQuality: &Schedule{Start: 0, End: 1.1, Over: 0}},
		"draw probability":        {TeamSizes: oneVsOne, MinDraw: &Schedule{Start: 0.9, End: 0.5, Over: time.Second}},
		"needs a minimum":         {TeamSizes: fiveVsFive, Undersize: &Undersize{After: time.Second}},
		"starts after 1m":         {TeamSizes: fiveVsFive, Undersize: &Undersize{After: time.Minute, MinTeamSize: 3}},
		"lapses after 1h":         {TeamSizes: oneVsOne, Attributes: []AttributeRule{{Name: "platform", Lapse: time.Hour}}},
		"at least 0.885":          {TeamSizes: oneVsOne, MinDraw: &Schedule{Start: 0.9, End: 0, Over: time.Hour}},
		"uncertainty":             {TeamSizes: oneVsOne, MinQuality: fixed(1)},
		"":                        {TeamSizes: oneVsOne, MinDraw: &Schedule{Start: 0.9, End: 0.05, Over: time.Second}},
	} {
		expectRefusal(t, rules.Check(modelNamed(t, "trueskill"), time.Minute), reason)
	}
}

func TestCheckAllowsNearPerfectionUnderEveryModel(t *testing.T) {
	for _, spec := range skill.Specs() {
		rules := Rules{TeamSizes: []int{1, 4}, Roles: hunt, MinQuality: fixed(0.99), MinBalance: fixed(1), MinDraw: fixed(0)}
		expectRefusal(t, rules.Check(modelNamed(t, spec.Name), time.Minute), "")
		rules.MinDraw = fixed(0.99)
		expectRefusal(t, rules.Check(modelNamed(t, spec.Name), time.Minute), "draw probability")
	}
}

var strict = Rules{TeamSizes: fiveVsFive, Roles: trinity, MaxLatency: fixed(50), Attributes: []AttributeRule{{Name: "level", Kind: Near}}}

func TestAdmitRefusesTicketsThatNoMatchCouldSeat(t *testing.T) {
	for reason, spoil := range map[string]func(*Ticket){
		"":                  func(*Ticket) {},
		"no players":        func(t *Ticket) { t.Players = nil },
		"party of 6":        func(t *Ticket) { t.Players = make([]Player, 6) },
		"none of the queue": func(t *Ticket) { playing(t, "bard") },
		"no team's quotas":  func(t *Ticket) { playing(t, "tank", "tank/bard") },
		"no latency":        func(t *Ticket) { t.Players[1].Latency = nil },
		"no region":         func(t *Ticket) { t.Players[1].Latency = map[string]int{"us": 1} },
		"same party":        func(t *Ticket) { avoiding(t, "duo/1") },
		"finite":            func(t *Ticket) { having(t, "level", "Inf") },
		"number":            func(t *Ticket) { t.Attributes = nil },
	} {
		duo := having(pinging(ticket("duo", 0, 25, 25), map[string]int{"eu": 999}), "level", "3")
		spoil(duo)
		expectRefusal(t, strict.Admit(duo), reason)
	}
}

func TestAdmitBackfillRefusesWhatCannotBeServed(t *testing.T) {
	for reason, spoil := range map[string]func(*Backfill){
		"":              func(*Backfill) {},
		"has 1 teams":   func(b *Backfill) { b.Teams = b.Teams[:1] },
		"6 players":     func(b *Backfill) { b.Teams[1] = make([]Player, 6) },
		"twice":         func(b *Backfill) { b.Teams[1] = b.Teams[0] },
		"leave no seat": func(b *Backfill) { b.Teams[0][1].Roles = []string{"tank"} },
		"no empty seat": func(b *Backfill) { b.Teams[1] = ticket("away", 0, 1, 2, 3, 4, 5).Players },
		"no region":     func(b *Backfill) { b.Region = "" },
		"finite":        func(b *Backfill) { b.Attributes = map[string]string{"level": "high"} },
	} {
		b := game("game", 0, playing(ticket("home", 0, 1, 2, 3, 4, 5), "tank"), ticket("away", 0, 1))
		b.Region = "eu"
		spoil(b)
		expectRefusal(t, strict.AdmitBackfill(b), reason)
	}
}

func TestABackfillMustGiveEachSameAttribute(t *testing.T) {
	rules, b := Rules{TeamSizes: []int{2, 2}, Attributes: []AttributeRule{{Name: "version"}}}, shortOfOne("game", 0)
	expectRefusal(t, rules.AdmitBackfill(b), `"version"`)
	b.Attributes = map[string]string{"version": ""}
	expectRefusal(t, rules.AdmitBackfill(b), "")
}
