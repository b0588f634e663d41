// Package skill is the rating maths. It is pure: no I/O, no clock and no protobuf.
//
// A [Model] is built by [New] from a name and parameters. It never changes and is
// safe for concurrent use; what a ladder accumulates is passed in as [Learnt].
package skill

import "time"

// Rating is a model's belief about one player, on the model's own scale.
type Rating struct {
	Mu         float64
	Sigma      float64 // 0 in a model without uncertainty
	Volatility float64 // Glicko-2 only
	// Memory is for a model that keeps more about a player than it publishes.
	// All zeros must be a valid state: ratings brought from elsewhere have it.
	Memory [12]float32
	// LowerIsStronger marks the ratings that come from a model whose scale runs downwards. It is not stored.
	LowerIsStronger bool
}

// Best returns the stronger of two values of Mu on this rating's scale.
func (r Rating) Best(a, b float64) float64 {
	if r.LowerIsStronger {
		return min(a, b)
	}
	return max(a, b)
}

// Career is all that a ladder keeps about a player.
type Career struct {
	Rating
	Games      int
	Peak       float64   // the strongest Mu so far
	LastPlayed time.Time // zero before the first game
}

// Debut returns the career of a player who has not played yet.
func Debut(rating Rating) Career {
	return Career{Rating: rating, Peak: rating.Mu}
}

// After returns the career one game later.
func (c Career) After(rating Rating, playedAt time.Time) Career {
	c.Rating = rating
	c.Games++
	c.Peak = rating.Best(c.Peak, rating.Mu)
	// A result can arrive late, and must not make the player look idle.
	if playedAt.After(c.LastPlayed) {
		c.LastPlayed = playedAt
	}
	return c
}

// IdleDays returns the time from the player's last game until at, or 0 if there is none.
func (c *Career) IdleDays(at time.Time) float64 {
	if c.LastPlayed.IsZero() {
		return 0
	}
	// Time.Sub costs several times as much, and stops at 292 years.
	seconds := float64(at.Unix()-c.LastPlayed.Unix()) + float64(at.Nanosecond()-c.LastPlayed.Nanosecond())*1e-9
	return atLeast(seconds, 0) / (24 * 60 * 60)
}

// Player is a career's part in one match.
type Player struct {
	Career
	Weight float64 // the share of the match played; 1 is all of it
	Party  string  // the same for team-mates who queued together; empty for a solo player
	Quit   bool
	Age    *int32 // in years

	Importance  *float64           // replaces the model's usual one; multiplied by the match's
	Noise       float64            // multiplies the player's uncertainty in this match; 0 for the model's usual one
	IdlePeriods int                // missed since the last game
	Features    map[string]float64 // by names of at most MaxFeatureBytes
}

// Team is one side of a match.
type Team struct {
	Players []Player
	Rank    int     // lower is better and equal is a tie
	Score   float64 // higher is better; see Match.Scored
	Home    bool    // has the side advantage
	// Advantage is rating points in the team's favour, on top of any for Home.
	Advantage float64
	// Outcome replaces the 1, ½ or 0 that ranks give each of two teams.
	Outcome *float64
}

// Match is two teams or more. Each has some weight, and every number is finite.
type Match struct {
	Teams  []Team
	Scored bool // the teams have scores as well as ranks
	At     time.Time
	// Importance multiplies every change; nil is 1.
	Importance *float64
}

// The bounds of an importance and of a player's noise.
const (
	MaxImportance = 10
	MinNoise      = 0.01
	MaxNoise      = 100
)

// Learnt is what a model has found out about one ladder's game. Only the model
// can read it, and empty means that it has seen nothing yet.
type Learnt []float64

// Update is what a result changes. Reusing one from match to match avoids allocation.
type Update struct {
	Ratings []Rating // in the order of the match's teams and players
	Learnt  Learnt

	scratch
}

// Prediction is what a model expects of a match.
type Prediction struct {
	Win     []float64 // each team's chance of first place, draws shared out
	Draw    float64   // with three teams or more, the mean over pairs
	Quality float64   // see Pooling.Fairness
	Balance float64
}

// Model is a rating system with its parameters set.
type Model interface {
	// Newcomer returns the rating of a player who has not played.
	Newcomer(learnt Learnt) Rating
	// Ordinal returns what a leaderboard sorts by, highest first. It does not
	// depend on parameters, so that changing them leaves a leaderboard in order.
	Ordinal(rating Rating) float64
	// Check refuses a match whose shape or controls the model has no rule for, and names
	// a model that has one. Ranks and scores play no part.
	Check(match Match) error
	// Rate fills update with the outcome of a match and leaves its other arguments
	// unchanged, provided that learnt is not update's own slice. It fails only for
	// a match that the model has no rule for.
	Rate(learnt Learnt, match Match, update *Update) error
	// Predict gives the odds of a match; ranks and scores play no part.
	// For a match that Check refuses they are only a guess.
	Predict(learnt Learnt, match Match) Prediction
	// WinChance is Predict's first win figure for a match of a and b alone, at less cost.
	WinChance(learnt Learnt, a, b Team, at time.Time) float64
	// Strength returns what a solo player or a party adds to a team.
	Strength(learnt Learnt, party []Player, at time.Time) Strength
	// Pooling says how strengths make up a team.
	Pooling() Pooling
}

// Learner is a Model that learns about the game as well as about the players.
type Learner interface {
	Model
	// Describe names what has been learnt, in the units of the model's ratings.
	Describe(learnt Learnt) map[string]float64
}
