package ladder

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Roster is some of a ladder's players, with what it takes to compare them.
type Roster struct {
	Model   skill.Model
	Learnt  skill.Learnt
	Epoch   string // changes whenever the model does, or all ratings at once
	Careers map[string]skill.Career
}

// Roster reads the given players.
func (s *Service) Roster(ctx context.Context, ladder string, ids []string) (*Roster, error) {
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	players, err := v.Players(ctx, cache.Live, ids)
	if err != nil {
		return nil, err
	}
	careers := make(map[string]skill.Career, len(players))
	for _, player := range players {
		careers[player.ID] = current(&player, v.Head, v.model)
	}
	epoch := fmt.Sprint(v.Head.GetGeneration(), len(v.Head.GetSeasons()), v.Head.GetDefinition().GetLadder().GetEtag())
	return &Roster{v.model, v.Head.GetLearnt(), epoch, careers}, nil
}

// Predict gives the odds of a match between teams of the roster's players.
func (r *Roster) Predict(teams []*pb.Team, at time.Time) *pb.Prediction {
	odds := r.Model.Predict(r.Learnt, r.seat(teams, at))
	return &pb.Prediction{WinProbabilities: odds.Win, DrawProbability: odds.Draw, Quality: odds.Quality, Balance: odds.Balance}
}

// Predict gives the odds of a match on a ladder.
func (s *Service) Predict(ctx context.Context, request *pb.PredictRequest) (*pb.PredictResponse, error) {
	if teams := len(request.GetTeams()); request.GetWithStakes() && teams > maxStakedTeams {
		return nil, fault.Invalid("with_stakes", "there are %d teams; the limit is %d", teams, maxStakedTeams)
	}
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
	response := &pb.PredictResponse{Prediction: roster.Predict(request.GetTeams(), at)}
	if request.GetWithStakes() {
		response.Stakes, err = roster.stakes(request.GetTeams(), at)
	}
	return response, err
}

// maxStakedTeams bounds stakes, which take two ratings of the match for each team.
const maxStakedTeams = 100

func (r *Roster) stakes(teams []*pb.Team, at time.Time) (stakes []*pb.Stake, err error) {
	match := r.seat(teams, at)
	match.Scored = false
	// outcome rates the match with one team at a rank and the others tied at 0.
	outcome := func(team, rank int) []skill.Rating {
		for i := range match.Teams {
			match.Teams[i].Rank = 0
		}
		match.Teams[team].Rank = rank
		var update skill.Update
		err = cmp.Or(err, r.Model.Rate(r.Learnt, match, &update))
		return update.Ratings
	}
	draw := outcome(0, 0)
	for i, team := range teams {
		win, loss := outcome(i, -1), outcome(i, 1)
		if err != nil {
			return nil, fault.Invalid("teams", "%w", err)
		}
		for _, player := range team.GetPlayers() {
			seat, mu := len(stakes), r.Careers[player.GetId()].Mu
			stakes = append(stakes, &pb.Stake{PlayerId: player.GetId(), Win: win[seat].Mu - mu, Draw: draw[seat].Mu - mu, Loss: loss[seat].Mu - mu})
		}
	}
	return stakes, nil
}

func (r *Roster) seat(teams []*pb.Team, at time.Time) skill.Match {
	return new(game.Table).Seat(teams, at, func(id string) skill.Career { return r.Careers[id] })
}
