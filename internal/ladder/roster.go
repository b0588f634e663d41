package ladder

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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

	unknown []string // those whom the ladder has no record of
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
	var unknown []string
	for _, player := range players {
		if !player.Known {
			unknown = append(unknown, player.ID)
		}
		careers[player.ID] = current(&player, v.Head, v.model)
	}
	epoch := fmt.Sprint(v.Head.GetGeneration(), len(v.Head.GetSeasons()), v.Head.GetPeriods().GetClosed(), v.Head.GetDefinition().GetLadder().GetEtag())
	return &Roster{v.model, v.Head.GetLearnt(), epoch, careers, unknown}, nil
}

// Check refuses teams of the roster's players if the model has no rule for their match.
func (r *Roster) Check(teams []*pb.Team) error {
	if err := r.Model.Check(r.seat(teams, time.Time{})); err != nil {
		return fault.Invalid("teams", "%w", err)
	}
	return nil
}

// Predict gives the odds of a match between teams of the roster's players.
func (r *Roster) Predict(teams []*pb.Team, at time.Time) *pb.Prediction {
	odds := r.Model.Predict(r.Learnt, r.seat(teams, at))
	return &pb.Prediction{WinProbabilities: odds.Win, DrawProbability: odds.Draw, Quality: odds.Quality, Balance: odds.Balance}
}

// Predict gives the odds of a match on a ladder.
func (s *Service) Predict(ctx context.Context, request *pb.PredictRequest) (*pb.PredictResponse, error) {
	if err := checkPredict(request); err != nil {
		return nil, err
	}
	teams, at := request.GetTeams(), time.Now()
	if given := request.GetAt(); given != nil {
		at = given.AsTime()
	}
	roster, err := s.Roster(ctx, request.GetLadder(), game.PlayerIDs(teams))
	if err != nil {
		return nil, err
	}
	response := &pb.PredictResponse{ProvisionalPlayerIds: roster.provisional(request)}
	unrated := roster.standIn(response.GetProvisionalPlayerIds(), request.GetStandIn())
	if err := roster.Check(teams); err != nil {
		return nil, err
	}
	if request.GetWithPlacings() {
		response.Placings = roster.placings(teams, at, unrated)
	}
	if len(unrated) > 0 {
		return response, nil
	}
	response.Prediction = roster.Predict(teams, at)
	if request.Threshold != nil {
		response.FirstWins = new(response.GetPrediction().GetWinProbabilities()[0] >= request.GetThreshold())
	}
	if request.GetWithStakes() {
		response.Stakes, err = roster.stakes(teams, at, request.Importance)
	}
	return response, err
}

// maxDetailedTeams bounds stakes and placings, whose cost grows with the square of the teams or faster.
const maxDetailedTeams = 100

func checkPredict(request *pb.PredictRequest) error {
	switch teams := len(request.GetTeams()); {
	case request.GetWithStakes() && teams > maxDetailedTeams:
		return fault.Invalid("with_stakes", "there are %d teams; the limit is %d", teams, maxDetailedTeams)
	case request.GetWithPlacings() && teams > maxDetailedTeams:
		return fault.Invalid("with_placings", "there are %d teams; the limit is %d", teams, maxDetailedTeams)
	case request.Threshold != nil && teams > 2:
		return fault.Invalid("threshold", "is for two teams, not %d; with_placings orders more", teams)
	case request.GetMinGames() < 0:
		return fault.Invalid("min_games", "must not be negative")
	case request.GetAt() != nil && !request.GetAt().IsValid():
		return fault.Invalid("at", "is not a valid time")
	}
	return cmp.Or(
		game.CheckTeams(request.GetTeams()),
		game.CheckImportance(request.Importance),
		game.CheckRange("threshold", request.GetThreshold(), 0, 1),
		checkFigure("stand_in.mu", request.GetStandIn().GetMu(), -maxFigure),
		checkFigure("stand_in.sigma", request.GetStandIn().GetSigma(), minDeviation),
		checkFigure("stand_in.volatility", request.GetStandIn().GetVolatility(), minDeviation),
	)
}

// provisional returns the players whose own ratings the request does not trust.
func (r *Roster) provisional(request *pb.PredictRequest) (ids []string) {
	for _, player := range game.Players(request.GetTeams()) {
		id := player.GetId()
		if r.Careers[id].Games < int(request.GetMinGames()) || request.GetStandIn() != nil && slices.Contains(r.unknown, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// standIn gives some players a rating. If there is none to give, it returns them as unrated.
func (r *Roster) standIn(ids []string, rating *pb.Rating) (unrated []string) {
	if rating == nil {
		return ids
	}
	for _, id := range ids {
		r.Careers[id] = careerOf(&pb.Player{Rating: rating, Games: int32(r.Careers[id].Games)}, r.Model.Newcomer(r.Learnt))
	}
	return nil
}

func (r *Roster) placings(teams []*pb.Team, at time.Time, unrated []string) []*pb.ExpectedPlacing {
	var rated []*pb.Team
	var all, placed []*pb.ExpectedPlacing
	for _, team := range teams {
		placing := new(pb.ExpectedPlacing)
		all = append(all, placing)
		if !slices.ContainsFunc(team.GetPlayers(), func(p *pb.Participant) bool { return slices.Contains(unrated, p.GetId()) }) {
			rated, placed = append(rated, team), append(placed, placing)
		}
	}
	if len(rated) == 0 {
		return all
	}
	match := r.seat(rated, at)
	if len(unrated) == 0 {
		for i, row := range skill.Pairwise(r.Model, r.Learnt, match) {
			placed[i].Pairwise = row
		}
	}
	for i, score := range skill.ExpectedScores(r.Model, r.Learnt, match) {
		match.Teams[i].Score = score
	}
	skill.RankByScore(match.Teams)
	for i, team := range match.Teams {
		placed[i].Place, placed[i].ExpectedScore = int32(team.Rank), new(team.Score)
	}
	return all
}

func (r *Roster) stakes(teams []*pb.Team, at time.Time, importance *float64) (stakes []*pb.Stake, err error) {
	match := r.seat(teams, at)
	match.Scored, match.Importance = false, importance
	// outcome rates the match with one team at a rank and the others tied at 0.
	outcome := func(team, rank int) []skill.Rating {
		for i := range match.Teams {
			match.Teams[i].Rank, match.Teams[i].Outcome = 0, nil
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
			return nil, fault.Invalid("with_stakes", "%w", err)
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
