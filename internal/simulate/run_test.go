package simulate

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/skillserver/skillserver/internal/skill"
)

// anyoneWillDo is a 1v1 that pairs tickets in order of arrival.
const anyoneWillDo = "team_sizes: [1, 1], max_spread: {start: 99, end: 99}, min_balance: {}"

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*want) {
		t.Errorf("%s is %g, want %g within %g%%", what, got, want, 100*share)
	}
}

func TestAnOpenQueueAgreesWithTheory(t *testing.T) {
	for _, spec := range skill.Specs() {
		t.Run(spec.Name, func(t *testing.T) {
			s := scenarioOf(t, define(t, anyoneWillDo), 4)
			s.Model, _ = spec.New(nil)
			s.Crowd, s.Duration = UsualCrowd(s.Queue, s.Model, 4), 30*time.Minute
			o := mustRun(t, s)
			near(t, "the number of tickets", float64(o.Tickets.Matched), 4*1800, 0.04)
			// Every other ticket waits for one arrival.
			near(t, "the mean wait", o.Waits.All.Mean, 0.5/4, 0.05)
			// Two normal draws are 2/√π deviations apart on average.
			ratings := math.Sqrt(s.Crowd.SkillSpread*s.Crowd.SkillSpread - s.Crowd.RatingError*s.Crowd.RatingError)
			near(t, "the mean spread", o.Spread.Mean*o.Beta, 2/math.SqrtPi*ratings, 0.05)
		})
	}
}

func TestTheRateCountsPlayers(t *testing.T) {
	s := scenarioOf(t, define(t, "team_sizes: [3, 3], min_balance: {}"), 30)
	s.Crowd.Parties = Mix{{"1", 1}, {"3", 1}}
	o := mustRun(t, s)
	near(t, "the number of tickets", float64(o.Waits.All.Tickets), 30*120/2, 0.08)
	near(t, "the number of parties", float64(o.Waits.Parties.Tickets), 30*120/4, 0.08)
	if top, all := o.Waits.Top, o.Waits.All; top.Tickets != (all.Tickets+99)/100 || min(top.Mean, o.Waits.Bottom.Mean) <= all.Mean {
		t.Errorf("the ends of the ladder should be 1%% each and wait longest: %+v", o.Waits)
	}
}

func TestTheSeedDecidesTheOutcome(t *testing.T) {
	s := scenarioOf(t, define(t, "team_sizes: [2, 2], roles: {a: 1, b: 1}, max_latency_ms: {start: 50, end: 200, over: 9s}, shared_attributes: [maps], ticket_ttl: 20s"), 1)
	first := mustRun(t, s)
	if diff := cmp.Diff(first, mustRun(t, s)); diff != "" {
		t.Errorf("one seed gave two outcomes:\n%s", diff)
	}
	if s.Seed++; mustRun(t, s).Waits == first.Waits {
		t.Error("two seeds gave one outcome")
	}
}

func TestTicketsAreFollowedToTheirEnd(t *testing.T) {
	const noTanks = "team_sizes: [1, 1], team_roles: [{roles: {tank: 1}}, {roles: {healer: 1}}], "
	run := func(fields string) *Outcome {
		s := scenarioOf(t, define(t, noTanks+fields), 1)
		s.Crowd.Roles = Mix{{"healer", 1}}
		return mustRun(t, s)
	}
	o := run("ticket_ttl: 5m")
	arrived := o.Tickets.Expired
	if arrived == 0 || o.Tickets != (Tickets{Expired: arrived}) || o.Waits.All.Mean != 300 {
		t.Errorf("all should expire after 300s, which is after the run: %+v, %+v", o.Tickets, o.Waits.All)
	}
	if o := run("ticket_ttl: 48h"); o.Tickets != (Tickets{StillWaiting: arrived}) || o.Waits.All.Mean < 3600 {
		t.Errorf("all should be given an hour: %+v, %+v", o.Tickets, o.Waits.All)
	}
	if o := run("capacity: 5"); o.Tickets != (Tickets{OverCapacity: arrived}) {
		t.Errorf("the warm-up should have filled the queue: %+v", o.Tickets)
	}
}

func TestAPartyThatFitsNoTeamIsRefused(t *testing.T) {
	s := scenarioOf(t, define(t, "team_sizes: [2, 2], roles: {tank: 1, healer: 1}"), 1)
	s.Crowd.Parties, s.Crowd.Roles = Mix{{"2", 1}}, Mix{{"tank", 1}}
	if o := mustRun(t, s); o.Tickets.Unfit == 0 || o.Waits.All.Tickets != 0 {
		t.Errorf("got %+v", o.Tickets)
	}
}

func TestASlowQueueIsWarmedForLonger(t *testing.T) {
	s := scenarioOf(t, define(t, anyoneWillDo+", ticket_ttl: 90s, team_roles: [{roles: {a: 1}}, {roles: {b: 1}}]"), 2)
	s.WarmUp, s.Rewarm = 10*time.Second, true
	for roles, want := range map[string]float64{"any": 10, "a:3,b:1": 90} {
		s.Crowd.Roles = mixOf(t, roles)
		if got := mustRun(t, s).WarmUp; got != want {
			t.Errorf("with roles %s the warm-up was %gs, want %gs", roles, got, want)
		}
	}
}

func TestWrongRatingsHideUnevenMatches(t *testing.T) {
	s := scenarioOf(t, define(t, "team_sizes: [1, 1]"), 3)
	s.Crowd.RatingError = 0
	if o := mustRun(t, s); o.Predicted != o.True {
		t.Errorf("exact ratings predicted %+v, but the truth is %+v", o.Predicted, o.True)
	}
	s.Crowd.RatingError = s.Crowd.SkillSpread
	if o := mustRun(t, s); o.Predicted.TossUps != 1 || o.True.Favourite.Mean < 0.8 {
		t.Errorf("newcomers should look even and not be: %+v, %+v", o.Predicted, o.True)
	}
}

func TestADividedCrowdWaitsLonger(t *testing.T) {
	attribute := func(c *Crowd, mix Mix) { c.Attributes["x"] = mix }
	for _, tc := range []struct {
		rule, united, divided string
		set                   func(*Crowd, Mix)
	}{
		{"same_attributes: [x]", "a", "a+b,a", attribute},
		{"shared_attributes: [x]", "a+b,a", "a,b", attribute},
		{"near_attributes: {x: {start: 5, end: 5}}", "0..5", "0..30", attribute},
		{"team_roles: [{roles: {a: 1}}, {roles: {b: 1}}]", "a+b,any", "a,b", func(c *Crowd, mix Mix) { c.Roles = mix }},
		{"max_latency_ms: {start: 65, end: 400, over: 60s}", "eu", "eu,us,asia", func(c *Crowd, mix Mix) { c.Regions = mix }},
	} {
		s := scenarioOf(t, define(t, anyoneWillDo+", "+tc.rule), 2)
		wait := func(mix string) float64 {
			tc.set(&s.Crowd, mixOf(t, mix))
			return mustRun(t, s).Waits.All.Mean
		}
		if united, divided := wait(tc.united), wait(tc.divided); divided < 1.5*united {
			t.Errorf("%s: %s waits %.2fs and %s %.2fs", tc.rule, tc.united, united, tc.divided, divided)
		}
	}
}

func TestNonsenseIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Scenario){
		"rate must be":        func(s *Scenario) { s.Crowd.Rate = math.NaN() },
		"the limit is":        func(s *Scenario) { s.Crowd.Rate = math.Inf(1) },
		"duration must be":    func(s *Scenario) { s.Duration = 0 },
		"warm-up must be":     func(s *Scenario) { s.WarmUp = -1 },
		"skill spread must":   func(s *Scenario) { s.Crowd.SkillSpread = 1e300 },
		"rating error must":   func(s *Scenario) { s.Crowd.RatingError = 9 },
		"from 1 to 2":         func(s *Scenario) { s.Crowd.Parties = Mix{{"3", 1}} },
		`no role "c"`:         func(s *Scenario) { s.Crowd.Roles = Mix{{"a+c", 1}} },
		"without max_latency": func(s *Scenario) { s.Crowd.Regions = Mix{{"eu", 1}} },
		"no rule on":          func(s *Scenario) { s.Crowd.Attributes["mode"] = Mix{{"duel", 1}} },
		"numbers or ranges":   func(s *Scenario) { s.Crowd.Attributes["level"] = Mix{{"9..1", 1}} },
		"two teams":           func(s *Scenario) { s.Queue.TeamSizes = nil },
	} {
		s := scenarioOf(t, define(t, "team_sizes: [2, 2], roles: {a: 1, b: 1}, near_attributes: {level: {}}"), 1)
		spoil(&s)
		if _, err := Run(t.Context(), s, func(int) {}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, text := range []string{"", "a,", "a:0", "a:-1", "a:NaN", "a:Inf", "a:b", ":1"} {
		if err := new(Mix).UnmarshalText([]byte(text)); err == nil {
			t.Errorf("%q was read as a mix", text)
		}
	}
}

func TestARunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Run(ctx, scenarioOf(t, define(t, anyoneWillDo), 1), func(int) { cancel() })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
