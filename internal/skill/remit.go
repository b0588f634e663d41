package skill

import (
	"errors"
	"fmt"
)

// remit is the set of shapes and controls that a model has a rule for. Every model takes
// importance and advantage. A model embeds its remit, and so refuses all else alike.
type remit uint

const (
	withTeams remit = 1 << iota // several players on a side
	withRaces                   // more than two sides
	withWeights
	withOutcomes
	withNoise
	withIdlePeriods
	withFeatures

	anyShape = withTeams | withRaces | withWeights
)

// refusals has, in the order of the bits of a remit, what each stands for and who has a rule for it.
var refusals = []struct{ what, instead string }{
	{"teams of several players", "elo and adaptive have"},
	{"more than two sides", "elo and adaptive have"},
	{"a weight below 1", "elo and adaptive have"},
	{"a team's outcome", "elo and glicko2 have"},
	{"a player's noise", "glicko and bayesian_bradley_terry have"},
	{"idle_periods", "glicko and stephenson have"},
	{"features", "dynamic_logistic has"},
}

// Check refuses a match that needs more than the remit.
func (r remit) Check(match Match) error { return r.check(match.Teams) }

// check spares a hurried caller the copy of a match.
func (r remit) check(teams []Team) error {
	lacking := needs(teams) &^ r
	for bit := 0; lacking != 0; bit++ {
		if lacking&(1<<bit) != 0 {
			return fmt.Errorf("this model has no rule for %s; %s one", refusals[bit].what, refusals[bit].instead)
		}
	}
	return nil
}

func needs(teams []Team) remit {
	need := withRaces.when(len(teams) > 2)
	for i := range teams {
		team := &teams[i]
		need |= withTeams.when(len(team.Players) > 1) | withOutcomes.when(team.Outcome != nil)
		for j := range team.Players {
			if p := &team.Players[j]; !p.isPlain() {
				need |= withWeights.when(p.Weight != 1) | withNoise.when(p.Noise != 0) |
					withIdlePeriods.when(p.IdlePeriods != 0) | withFeatures.when(len(p.Features) > 0)
			}
		}
	}
	return need
}

// isPlain reports whether the player needs nothing of a remit.
func (p *Player) isPlain() bool {
	return p.Weight == 1 && p.Noise == 0 && p.IdlePeriods == 0 && len(p.Features) == 0
}

// isPlainSolo reports whether the team is one player of the usual importance, and needs nothing of a remit.
func (t *Team) isPlainSolo() bool {
	return len(t.Players) == 1 && t.Outcome == nil && t.Players[0].isPlain() && t.Players[0].Importance == nil
}

func (r remit) when(condition bool) remit {
	if condition {
		return r
	}
	return 0
}

// checkGathered refuses the controls that describe one match and have no meaning for a whole period.
func checkGathered(match Match) error {
	switch need := needs(match.Teams); {
	case need&withIdlePeriods != 0:
		return errors.New("a ladder with rating periods counts idle ones itself, so it takes no idle_periods")
	case need&withNoise != 0:
		return errors.New("a player's noise holds for one match, so a ladder with rating periods has no rule for it")
	}
	return nil
}

// CheckShape refuses teams of these sizes if the model has no rule for them.
func CheckShape(model Model, teamSizes []int) error {
	teams := make([]Team, len(teamSizes))
	for i, size := range teamSizes {
		for range size {
			teams[i].Players = append(teams[i].Players, Player{Weight: 1})
		}
	}
	return model.Check(Match{Teams: teams})
}
