package server_test

import (
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/skill"
)

// The clock stands still, so no limit widens and no retry falls due.
func TestTheArrivalThatCompletesAMatchFormsIt(t *testing.T) {
	model, err := skill.New("trueskill", nil)
	if err != nil {
		t.Fatal(err)
	}
	now, career := time.Unix(1000, 0), skill.Debut(model.Newcomer(nil))
	for _, definition := range queue.BuiltIn() {
		pool := matchmaker.NewPool(queue.Rules(definition), model)
		seats := 2 * int(definition.GetTeamSizes()[0])
		for i := range seats {
			id := string(rune('a' + i))
			pool.Add(&matchmaker.Ticket{ID: id, Since: now, Players: []matchmaker.Player{{ID: id, Career: career}}})
			if got, want := len(pool.Match(now)), (i+1)/seats; got != want {
				t.Errorf("%s: arrival %d formed %d matches, want %d", definition.GetName(), i+1, got, want)
			}
		}
	}
}
