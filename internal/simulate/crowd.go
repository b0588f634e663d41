package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// anyRole stands in a mix for a player who names no role.
	anyRole = "any"
	// settledError is about where a regular player's sigma comes to rest, in beta.
	settledError = 0.2
	// maxSkillSpread, in beta, is far beyond any game's and keeps the arithmetic finite.
	maxSkillSpread = 1000
)

// Crowd says who comes to a queue. Every ticket brings new players.
type Crowd struct {
	Rate    float64 `json:"players_per_second"`
	Parties Mix     `json:"parties"` // tickets, by size
	// Roles is what players offer, such as "tank", "tank+support" or "any".
	Roles Mix `json:"roles,omitempty"`
	// Regions is where tickets come from. They lie in a row, in this order.
	Regions Mix `json:"regions,omitempty"`
	// Attributes has tickets' values, by attribute. A list is written "harbour+ruins",
	// and a number may be a range such as "1..100".
	Attributes map[string]Mix `json:"attributes,omitempty"`
	// SkillSpread is the deviation of true skill, and RatingError that of true skill
	// from a rating. Both are in the model's rating points.
	SkillSpread float64 `json:"skill_spread"`
	RatingError float64 `json:"rating_error"`
}

// usualParties is the weight of each party size from 1 up.
var usualParties = [...]float64{80, 12, 4, 2, 2}

// UsualCrowd returns a crowd with settled ratings that puts each of a queue's rules to work.
func UsualCrowd(definition *pb.Queue, model skill.Model, rate float64) Crowd {
	rules := queue.Rules(definition)
	// A newcomer's sigma is the model's own belief about how much players differ.
	c := Crowd{Rate: rate, Roles: usualRoles(rules), Attributes: map[string]Mix{}, SkillSpread: model.Newcomer(nil).Sigma}
	c.RatingError = min(tidy(settledError*betaOf(model)), c.SkillSpread)
	for i, weight := range usualParties[:min(slices.Max(rules.TeamSizes), len(usualParties))] {
		c.Parties = append(c.Parties, Share{strconv.Itoa(i + 1), weight})
	}
	if rules.MaxLatency != nil {
		c.Regions = Mix{{"west", 3}, {"central", 5}, {"east", 2}}
	}
	for _, rule := range rules.Attributes {
		switch rule.Kind {
		case matchmaker.Same:
			c.Attributes[rule.Name] = Mix{{"a", 3}, {"b", 1}}
		case matchmaker.Shared:
			c.Attributes[rule.Name] = Mix{{"a+b+c", 4}, {"a+b", 1}, {"a+c", 1}, {"b+c", 1}}
		case matchmaker.Near:
			c.Attributes[rule.Name] = Mix{{fmt.Sprintf("0..%g", max(rule.Distance.Start, rule.Distance.End)), 1}}
		}
	}
	return c
}

// usualRoles has roles as popular as they have seats, and a fifth of players take any.
func usualRoles(rules matchmaker.Rules) (mix Mix) {
	seats := seatsByRole(rules)
	for _, role := range slices.Sorted(maps.Keys(seats)) {
		mix = append(mix, Share{role, float64(seats[role])})
	}
	if mix == nil {
		return nil
	}
	return append(mix, Share{anyRole, mix.total() / 4})
}

func seatsByRole(rules matchmaker.Rules) map[string]int {
	seats := map[string]int{}
	for _, team := range rules.Roles {
		for role, quota := range team {
			seats[role] += quota
		}
	}
	return seats
}

// betaOf returns the rating points in one unit of strength.
func betaOf(model skill.Model) float64 {
	level := func(mu float64) float64 {
		return model.Strength(nil, []skill.Player{{Career: skill.Debut(skill.Rating{Mu: mu}), Weight: 1}}, opening).Level()
	}
	return 1 / math.Abs(level(1)-level(0))
}

// tidy rounds a default to three figures, which can be shown and typed back.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return rounded
}

// check refuses a crowd that makes no sense, or has traits that the rules would ignore.
func (c Crowd) check(rules matchmaker.Rules, model skill.Model) error {
	switch widest := maxSkillSpread * betaOf(model); {
	case !(c.Rate > 0):
		return errors.New("the rate must be above 0")
	case !(c.SkillSpread >= 0 && c.SkillSpread <= widest):
		return fmt.Errorf("the skill spread must be from 0 to %.0f", widest)
	case !(c.RatingError >= 0 && c.RatingError <= c.SkillSpread):
		return fmt.Errorf("the rating error must be from 0 to the skill spread, %g, at which ratings say nothing", c.SkillSpread)
	case len(c.Regions) > 0 && rules.MaxLatency == nil:
		return errors.New("regions make no difference to a queue without max_latency_ms")
	}
	return cmp.Or(c.checkParties(rules), c.checkRoles(rules), c.checkRegions(), c.checkAttributes(rules))
}

func (c Crowd) checkParties(rules matchmaker.Rules) error {
	if len(c.Parties) == 0 {
		return errors.New("there are no party sizes")
	}
	largest := slices.Max(rules.TeamSizes)
	for _, share := range c.Parties {
		if size, err := strconv.Atoi(share.Value); err != nil || size < 1 || size > largest {
			return fmt.Errorf("a party's size must be from 1 to %d, the largest team's, not %q", largest, share.Value)
		}
	}
	return nil
}

func (c Crowd) checkRoles(rules matchmaker.Rules) error {
	seats := seatsByRole(rules)
	if len(c.Roles) > 0 && len(seats) == 0 {
		return errors.New("roles make no difference to a queue that has none")
	}
	for _, share := range c.Roles {
		for _, role := range rolesIn(share.Value) {
			if seats[role] == 0 {
				return fmt.Errorf("the queue has no role %q, only %q", role, slices.Sorted(maps.Keys(seats)))
			}
		}
	}
	return nil
}

func (c Crowd) checkRegions() error {
	seen := map[string]bool{}
	for _, region := range c.Regions {
		if seen[region.Value] {
			return fmt.Errorf("region %q is given twice", region.Value)
		}
		seen[region.Value] = true
	}
	return nil
}

func (c Crowd) checkAttributes(rules matchmaker.Rules) error {
	for _, name := range slices.Sorted(maps.Keys(c.Attributes)) {
		i := slices.IndexFunc(rules.Attributes, func(rule matchmaker.AttributeRule) bool { return rule.Name == name })
		if i < 0 {
			return fmt.Errorf("the queue has no rule on attribute %q", name)
		}
		for _, share := range c.Attributes[name] {
			if _, _, ok := rangeIn(share.Value); !ok && rules.Attributes[i].Kind == matchmaker.Near {
				return fmt.Errorf("attribute %q takes numbers or ranges such as 1..100, not %q", name, share.Value)
			}
		}
	}
	return nil
}

func rolesIn(offer string) []string {
	if offer == anyRole {
		return nil
	}
	return strings.Split(offer, "+")
}

// rangeIn reads "1..100", or "7" as a range of one number.
func rangeIn(text string) (low, high float64, ok bool) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	low, badLow := strconv.ParseFloat(from, 64)
	high, badHigh := strconv.ParseFloat(to, 64)
	return low, high, badLow == nil && badHigh == nil && high-low >= 0 && !math.IsInf(high-low, 0)
}
