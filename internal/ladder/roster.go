package ladder

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Roster is some of a ladder's players, with what it takes to compare them.
type Roster struct {
	Model   skill.Model
	Learnt  skill.Learnt
	Etag    string // of the definition that Model comes from
	Careers map[string]skill.Career
}

// Roster reads the given players.
func (s *Service) Roster(ctx context.Context, ladder string, ids []string) (*Roster, error) {
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	players, err := v.players(ctx, ids)
	if err != nil {
		return nil, err
	}
	careers := make(map[string]skill.Career, len(players))
	for _, player := range players {
		careers[player.ID] = player.Career
	}
	return &Roster{v.model, v.Head.GetLearnt(), v.Head.GetDefinition().GetLadder().GetEtag(), careers}, nil
}

// Predict gives the odds of a match between teams of the roster's players.
func (r *Roster) Predict(teams []*pb.Team, at time.Time) *pb.Prediction {
	var table game.Table
	odds := r.Model.Predict(r.Learnt, table.Seat(teams, at, func(id string) skill.Career { return r.Careers[id] }))
	return &pb.Prediction{WinProbabilities: odds.Win, DrawProbability: odds.Draw, Quality: odds.Quality, Balance: odds.Balance}
}

// Predict gives the odds of a match on a ladder.
func (s *Service) Predict(ctx context.Context, request *pb.PredictRequest) (*pb.Prediction, error) {
	if err := game.CheckTeams(request.GetTeams()); err != nil {
		return nil, err
	}
	at := time.Now()
	if given := request.GetAt(); given != nil {
		if !given.IsValid() {
			return nil, fault.Invalid("at", "is not a valid time")
		}
		at = given.AsTime()
	}
	roster, err := s.Roster(ctx, request.GetLadder(), game.PlayerIDs(request.GetTeams()))
	if err != nil {
		return nil, err
	}
	return roster.Predict(request.GetTeams(), at), nil
}
