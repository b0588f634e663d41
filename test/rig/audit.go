package rig

import (
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Audit checks a log against all the streams that fed it. Each entry is a result that was
// sent, and counts once; each receipt is as the log has it; and the ratings are, to the
// last bit, those of the log rated in order.
func (l Log) Audit(streams ...Outcome) error {
	return errors.Join(l.auditEntries(streams), l.auditReceipts(streams), l.auditRatings())
}

func (l Log) auditEntries(streams []Outcome) error {
	if counted := l.Status.GetResults(); counted != int64(len(l.Entries)) {
		return fmt.Errorf("the ladder counts %d results, but its log has %d", counted, len(l.Entries))
	}
	unlogged := make(map[string]*pb.MatchResult)
	for _, stream := range streams {
		for _, result := range stream.Sent {
			unlogged[result.GetMatchId()] = result
		}
	}
	for _, entry := range l.Entries {
		logged := entry.GetResult()
		sent, ok := unlogged[logged.GetMatchId()]
		if !ok {
			return fmt.Errorf("%q is logged twice, or was never sent", logged.GetMatchId())
		}
		if !slices.EqualFunc(sent.GetTeams(), logged.GetTeams(), equal) {
			return fmt.Errorf("sent %v, but the log has %v", sent, logged)
		}
		delete(unlogged, logged.GetMatchId())
	}
	return nil
}

func (l Log) auditReceipts(streams []Outcome) error {
	logged := make(map[string]*pb.Receipt)
	for _, entry := range l.Entries {
		logged[entry.GetResult().GetMatchId()] = entry.GetReceipt()
	}
	receiptedAsNew := make(map[string]bool)
	for _, stream := range streams {
		for _, receipt := range stream.Receipts {
			id, want := receipt.GetMatchId(), logged[receipt.GetMatchId()]
			switch {
			case want == nil:
				return fmt.Errorf("%q has a receipt, but is not in the log", id)
			case receipt.GetSequence() != want.GetSequence() || !slices.EqualFunc(receipt.GetChanges(), want.GetChanges(), equal):
				return fmt.Errorf("the receipt is %v, but the log has %v", receipt, want)
			case receipt.GetDuplicate():
			case receiptedAsNew[id]:
				return fmt.Errorf("%q has two receipts, and neither is marked as a duplicate", id)
			default:
				receiptedAsNew[id] = true
			}
		}
	}
	return nil
}

func (l Log) auditRatings() error {
	model, err := skill.New(l.Ladder.GetModel(), l.Ladder.GetParams())
	if err != nil {
		return err
	}
	replayed := replay{model: model, careers: make(map[string]skill.Career)}
	for _, entry := range l.Entries {
		want, err := replayed.rate(entry.GetResult())
		if err != nil {
			return err
		}
		if !slices.EqualFunc(entry.GetReceipt().GetChanges(), want, equal) {
			return fmt.Errorf("the log has %v, but rating in order gives %v", entry.GetReceipt(), want)
		}
	}
	for _, player := range l.Players {
		want := replayed.career(player.GetId())
		if !proto.Equal(player.GetRating(), published(want.Rating)) || int(player.GetGames()) != want.Games || player.GetPeak() != want.Peak {
			return fmt.Errorf("the server has %v, but rating in order gives %+v", player, want)
		}
	}
	return nil
}

func equal[M proto.Message](a, b M) bool { return proto.Equal(a, b) }

// replay rates a league's results one at a time. It shares only the maths with the server.
type replay struct {
	model   skill.Model
	learnt  skill.Learnt
	careers map[string]skill.Career
}

func (r *replay) career(id string) skill.Career {
	if career, ok := r.careers[id]; ok {
		return career
	}
	return skill.Debut(r.model.Newcomer(r.learnt))
}

func (r *replay) rate(result *pb.MatchResult) ([]*pb.RatingChange, error) {
	var changes []*pb.RatingChange
	match := skill.Match{At: result.GetPlayedAt().AsTime()}
	for _, team := range result.GetTeams() {
		side := skill.Team{Rank: int(team.GetRank())}
		for _, player := range team.GetPlayers() {
			career := r.career(player.GetId())
			side.Players = append(side.Players, skill.Player{Career: career, Weight: 1})
			changes = append(changes, &pb.RatingChange{PlayerId: player.GetId(), Before: published(career.Rating)})
		}
		match.Teams = append(match.Teams, side)
	}

	var update skill.Update
	if err := r.model.Rate(r.learnt, match, &update); err != nil {
		return nil, fmt.Errorf("rate %q: %w", result.GetMatchId(), err)
	}
	for i, change := range changes {
		change.After = published(update.Ratings[i])
		r.careers[change.GetPlayerId()] = r.career(change.GetPlayerId()).After(update.Ratings[i], match.At)
	}
	r.learnt = update.Learnt
	return changes, nil
}

func published(rating skill.Rating) *pb.Rating {
	return &pb.Rating{Mu: rating.Mu, Sigma: rating.Sigma, Volatility: rating.Volatility}
}
