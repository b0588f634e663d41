package game

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// maxPoints and maxFeature keep an advantage and a feature far inside what the arithmetic can hold.
	maxPoints, maxFeature = 1e6, 1e3
	// outcomeSlack allows for rounding in two outcomes that should sum to 1.
	outcomeSlack = 1e-6
)

// CheckRange refuses a number outside a range, and NaN.
func CheckRange(field string, x, least, most float64) error {
	if x >= least && x <= most {
		return nil
	}
	return fault.Invalid(field, "must be from %g to %g, not %v", least, most, x)
}

// CheckImportance refuses an importance that is set and out of range.
func CheckImportance(importance *float64) error {
	if importance == nil {
		return nil
	}
	return CheckRange("importance", *importance, 0, skill.MaxImportance)
}

// HasControls reports whether a result says anything about how it is to be rated,
// beyond who played, for how long, where and how it ended.
func HasControls(result *pb.MatchResult) bool {
	for _, player := range Players(result.GetTeams()) {
		if player.Importance != nil || player.Noise != nil || player.GetIdlePeriods() != 0 || len(player.GetFeatures()) > 0 {
			return true
		}
	}
	return result.Importance != nil ||
		slices.ContainsFunc(result.GetTeams(), func(team *pb.Team) bool { return team.GetAdvantage() != 0 || hasOutcome(team) })
}

func checkControls(player *pb.Participant) error {
	if player.GetIdlePeriods() < 0 {
		return fault.Invalid("idle_periods", "must not be negative")
	}
	if player.Noise != nil {
		if err := CheckRange("noise", player.GetNoise(), skill.MinNoise, skill.MaxNoise); err != nil {
			return err
		}
	}
	return cmp.Or(CheckImportance(player.Importance), checkFeatures(player.GetFeatures()))
}

func checkFeatures(features map[string]float64) error {
	if len(features) == 0 {
		return nil
	}
	names := slices.Sorted(maps.Keys(features))
	if err := CheckNames("features", names); err != nil {
		return err
	}
	for _, name := range names {
		if len(name) > skill.MaxFeatureBytes {
			return fault.Invalid("features", "the name %q has %d bytes; the limit is %d", name, len(name), skill.MaxFeatureBytes)
		}
		if err := CheckRange("features."+name, features[name], -maxFeature, maxFeature); err != nil {
			return err
		}
	}
	return nil
}

func checkPartialWin(teams []*pb.Team) error {
	if !slices.ContainsFunc(teams, hasOutcome) {
		return nil
	}
	if len(teams) != 2 || !hasOutcome(teams[0]) || !hasOutcome(teams[1]) {
		return fault.Invalid("teams", "an outcome is for a match of two teams, and both need one")
	}
	for i, team := range teams {
		if err := CheckRange("outcome", team.GetOutcome(), 0, 1); err != nil {
			return fault.Within(err, "teams[%d]", i)
		}
	}
	if sum := teams[0].GetOutcome() + teams[1].GetOutcome(); math.Abs(sum-1) > outcomeSlack {
		return fault.Invalid("teams", "the outcomes must sum to 1, not %v", sum)
	}
	return nil
}

func hasOutcome(team *pb.Team) bool { return team != nil && team.Outcome != nil }
