package ladder

import (
	"math"
	"math/rand/v2"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// scoreWindow is about how many results the running log loss covers.
	scoreWindow = 1000
	// leastChance keeps one confident miss from being an infinite loss.
	leastChance = 1e-6
	// favouriteBands is part of the stored format.
	favouriteBands = 10
)

// score notes what the ladder expected of two of a match's teams, and how that turned out.
func (d *draft) score(rated *record.RatedResult, match skill.Match) {
	first, second := samplePair(match.Teams, d.head.GetResults())
	chance := d.model.WinChance(d.head.GetLearnt(), first, second, match.At)
	if len(match.Teams) == 2 {
		rated.FirstChance = float32(chance)
	}
	if first.Rank == second.Rank {
		return
	} else if first.Rank > second.Rank {
		chance = 1 - chance
	}
	d.head.Scored++
	d.head.LogLoss += (-math.Log(max(chance, leastChance)) - d.head.GetLogLoss()) / float64(min(d.head.GetScored(), scoreWindow))
	d.countFavourite(chance)
}

// samplePair draws two of a larger field by lot, the same for each replay of a log. Fields are
// often listed in order of finish, where the first two are anything but a fair sample.
func samplePair(teams []skill.Team, results int64) (first, second skill.Team) {
	if len(teams) == 2 {
		return teams[0], teams[1]
	}
	lots, n := rand.NewPCG(uint64(results), 0), uint64(len(teams))
	i := lots.Uint64() % n
	return teams[i], teams[(i+1+lots.Uint64()%(n-1))%n]
}

func (d *draft) countFavourite(winnersChance float64) {
	for len(d.head.Favourites) < favouriteBands {
		d.head.Favourites = append(d.head.Favourites, new(record.Favourites))
	}
	chance := max(winnersChance, 1-winnersChance)
	band := d.head.Favourites[min(max(int((2*chance-1)*favouriteBands), 0), favouriteBands-1)]
	band.Results++
	band.ExpectedWins += chance
	// Rounding must not make a favourite of one of two equals.
	if math.Abs(winnersChance-0.5) < 1e-9 {
		band.Wins += 0.5
	} else if winnersChance > 0.5 {
		band.Wins++
	}
}

func calibration(head *record.LadderHead) (bands []*pb.CalibrationBand) {
	edge := func(i int) float64 { return float64(favouriteBands+i) / (2 * favouriteBands) }
	for i, band := range head.GetFavourites() {
		if n := float64(band.GetResults()); n > 0 {
			bands = append(bands, &pb.CalibrationBand{
				Low: edge(i), High: edge(i + 1), Results: band.GetResults(), Predicted: band.GetExpectedWins() / n, Actual: band.GetWins() / n,
			})
		}
	}
	return bands
}

// oddsBefore returns each team's chance of first place before a logged result. Only a duel's
// are stored, since those of a large field cost more than rating it.
func (v view) oddsBefore(rated *record.RatedResult, receipt *pb.Receipt) []float64 {
	result := rated.GetResult()
	switch teams := len(result.GetTeams()); {
	case rated.GetVoided() != nil || teams > maxDetailedTeams:
		return nil
	case teams == 2:
		return []float64{float64(rated.GetFirstChance()), 1 - float64(rated.GetFirstChance())}
	}
	newcomer, careers := v.model.Newcomer(v.Head.GetLearnt()), make(map[string]skill.Career)
	for _, change := range receipt.GetChanges() {
		careers[change.GetPlayerId()] = careerOf(&pb.Player{Rating: change.GetBefore()}, newcomer)
	}
	match := new(game.Table).SeatResult(result, func(id string) skill.Career { return careers[id] })
	return v.model.Predict(v.Head.GetLearnt(), match).Win
}
