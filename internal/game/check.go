// Package game checks the API's descriptions of a match and puts them in the
// terms of the rating maths. It is pure, so the server and offline tools agree.
package game

import (
	"cmp"
	"math"
	"slices"
	"time"
	"unicode/utf8"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// MaxPlayers is the most players in one match.
	MaxPlayers = 1000
	// MaxIDBytes is the longest id or name.
	MaxIDBytes = 256
	// MaxNames is the most roles, regions or attributes in one list.
	MaxNames = 64
	// MinWeight is the least that a team can play for; below it the maths divides by nothing.
	MinWeight = 1e-6
	// maxLead is how far ahead a date may be, which allows for a clock in the wrong time zone.
	maxLead = 24 * time.Hour
)

// CheckID refuses an id or a name that is missing or too long.
func CheckID(field, id string) error {
	if id == "" {
		return fault.Invalid(field, "is required")
	}
	return CheckText(field, id)
}

// CheckText is CheckID for a field that may be empty.
func CheckText(field, text string) error {
	switch {
	case len(text) > MaxIDBytes:
		return fault.Invalid(field, "has %d bytes; the limit is %d", len(text), MaxIDBytes)
	case !utf8.ValidString(text):
		return fault.Invalid(field, "is not UTF-8")
	}
	return nil
}

// CheckNames refuses a list of roles, regions or attributes that is too long or has a bad name.
func CheckNames(field string, names []string) error {
	if len(names) > MaxNames {
		return fault.Invalid(field, "there are %d; the limit is %d", len(names), MaxNames)
	}
	for _, name := range names {
		if err := CheckID(field+" name", name); err != nil {
			return err
		}
	}
	return nil
}

// CheckFinite refuses NaN and the infinities.
func CheckFinite(field string, x float64) error {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fault.Invalid(field, "must be a finite number, not %v", x)
	}
	return nil
}

// CheckPast refuses a time that is malformed or far in the future. An unset time passes.
func CheckPast(field string, at *timestamppb.Timestamp, now time.Time) error {
	switch {
	case at == nil:
		return nil
	case !at.IsValid():
		return fault.Invalid(field, "is not a valid time")
	case at.AsTime().After(now.Add(maxLead)):
		return fault.Invalid(field, "%s is more than a day in the future", at.AsTime().Format(time.RFC3339))
	}
	return nil
}

// CheckResult refuses a result that cannot be rated, naming the field at fault.
func CheckResult(result *pb.MatchResult, now time.Time) error {
	if result == nil {
		return fault.Invalid("result", "is required")
	}
	return cmp.Or(
		CheckText("ladder", result.GetLadder()),
		CheckID("match_id", result.GetMatchId()),
		CheckPast("played_at", result.GetPlayedAt(), now),
		CheckImportance(result.Importance),
		CheckTeams(result.GetTeams()),
		checkOutcome(result.GetTeams()),
		checkPartialWin(result.GetTeams()),
	)
}

// CheckTeams refuses teams that cannot meet in a match, whatever its outcome.
func CheckTeams(teams []*pb.Team) error {
	if len(teams) < 2 {
		return fault.Invalid("teams", "a match needs at least two teams, not %d", len(teams))
	}
	players := HeadCount(teams)
	if players > MaxPlayers {
		return fault.Invalid("teams", "have %d players; the limit is %d", players, MaxPlayers)
	}
	seen := make(map[string]bool, players)
	for i, team := range teams {
		if err := cmp.Or(checkPlayers(team.GetPlayers(), seen), CheckFinite("score", team.GetScore()),
			CheckRange("advantage", team.GetAdvantage(), -maxPoints, maxPoints)); err != nil {
			return fault.Within(err, "teams[%d]", i)
		}
	}
	return nil
}

// CheckLobby refuses players who cannot be in one match.
func CheckLobby(players []*pb.Participant) error {
	if len(players) > MaxPlayers {
		return fault.Invalid("players", "there are %d; the limit is %d", len(players), MaxPlayers)
	}
	return checkPlayers(players, make(map[string]bool, len(players)))
}

func checkPlayers(players []*pb.Participant, seen map[string]bool) error {
	if len(players) == 0 {
		return fault.Invalid("players", "is empty")
	}
	var weight float64
	for i, player := range players {
		if err := checkParticipant(player, seen); err != nil {
			return fault.Within(err, "players[%d]", i)
		}
		weight += Weight(player)
	}
	if weight < MinWeight {
		return fault.Invalid("players", "every weight is 0, so nobody played")
	}
	return nil
}

func checkParticipant(player *pb.Participant, seen map[string]bool) error {
	switch weight := Weight(player); {
	case seen[player.GetId()]:
		return fault.Invalid("id", "player %q appears twice", player.GetId())
	case !(weight >= 0 && weight <= 1):
		return fault.Invalid("weight", "must be from 0 to 1, not %v", weight)
	case player.GetAge() < 0:
		return fault.Invalid("age", "must not be negative")
	}
	if err := CheckID("id", player.GetId()); err != nil {
		return err
	}
	seen[player.GetId()] = true
	return cmp.Or(CheckText("party_id", player.GetPartyId()), CheckText("role", player.GetRole()), CheckNames("other_roles", player.GetOtherRoles()),
		checkControls(player))
}

func checkOutcome(teams []*pb.Team) error {
	ranked := slices.ContainsFunc(teams, hasRank)
	scored := slices.ContainsFunc(teams, hasScore)
	if !ranked && !scored {
		return fault.Invalid("teams", "no outcome to go by: give every team a rank or every team a score")
	}
	for i, team := range teams {
		switch {
		case ranked && !hasRank(team):
			return fault.Within(fault.Invalid("rank", "is missing, though another team has one"), "teams[%d]", i)
		case scored && !hasScore(team):
			return fault.Within(fault.Invalid("score", "is missing, though another team has one"), "teams[%d]", i)
		}
	}
	return nil
}

func hasRank(team *pb.Team) bool  { return team != nil && team.Rank != nil }
func hasScore(team *pb.Team) bool { return team != nil && team.Score != nil }
