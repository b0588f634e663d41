package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxOffers is the most that a host may hold at once.
const maxOffers = 1000

var errStrangers = errors.New("the match has none of our players")

// venue is the game server of a run of [Loop]: it hosts matches, plays them and reports them.
type venue struct {
	round      *round
	connection string
	players    map[string]int // numbers by id
	reporter   *client.Reporter

	mu         sync.Mutex
	population *sim.Population
	fixtures   map[string]*fixture // by match id

	// The rest belongs to the reporter's goroutine until that is closed.
	ledger      *ledger
	ratings     map[int]float64
	matches     int
	balance     float64 // summed over matches
	winnersGain float64 // negative on a scale where lower is stronger
}

// fixture is where a match's players and its host meet, whichever hears of it first.
type fixture struct {
	kickOff sync.Once     // a match can be offered twice
	rated   chan struct{} // closed once its result has a receipt
}

func newVenue(r *round, population *sim.Population, l *ledger) *venue {
	v := &venue{
		round: r, connection: "loadgen-" + r.run, population: population, ledger: l,
		players:  map[string]int{},
		fixtures: map[string]*fixture{},
		ratings:  map[int]float64{},
	}
	for player, id := range r.ids {
		v.players[id] = player
	}
	return v
}

// open hosts matches until the function that it returns is called, which waits for their receipts.
func (v *venue) open(ctx context.Context, abort context.CancelCauseFunc) (closeVenue func() error) {
	server := v.round.server
	v.reporter = server.NewReporter(ctx, client.WithPatience(server.patience))
	hosting, stop := context.WithCancel(ctx)
	var host sync.WaitGroup
	host.Go(func() {
		claim := &pb.ClaimMatchesRequest{Queue: v.round.Queue, MaxUnassigned: maxOffers}
		err := server.HostMatches(hosting, claim, client.Host{
			Allocate: v.allocate,
			Assigned: func(_ context.Context, match *pb.Match) {
				v.fixture(match.GetId()).kickOff.Do(func() { v.play(match, abort) })
			},
		})
		if hosting.Err() == nil {
			abort(fmt.Errorf("claim matches: %w", err))
		}
	})
	return func() error {
		stop()
		host.Wait()
		return v.reporter.Close()
	}
}

func (v *venue) allocate(_ context.Context, match *pb.Match) (string, error) {
	ours := func(player int) bool { return player != sim.Stranger }
	if !slices.ContainsFunc(slices.Concat(v.lineUp(match)...), ours) {
		return "", errStrangers
	}
	return v.connection, nil
}

// lineUp returns a match's teams as players of the population.
func (v *venue) lineUp(match *pb.Match) [][]int {
	teams := make([][]int, len(match.GetTeams()))
	for i, team := range match.GetTeams() {
		for _, participant := range team.GetPlayers() {
			player, ours := v.players[participant.GetId()]
			if !ours {
				player = sim.Stranger
			}
			teams[i] = append(teams[i], player)
		}
	}
	return teams
}

func (v *venue) fixture(matchID string) *fixture {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.fixtures[matchID] == nil {
		v.fixtures[matchID] = &fixture{rated: make(chan struct{})}
	}
	return v.fixtures[matchID]
}

// play reports how a match went. A result without a receipt ends the run, since its players wait for one.
func (v *venue) play(match *pb.Match, abort context.CancelCauseFunc) {
	v.mu.Lock()
	ranks := v.population.Play(v.lineUp(match))
	v.mu.Unlock()
	for i, team := range match.GetTeams() {
		team.Rank = new(int32(ranks[i]))
	}
	result := &pb.MatchResult{Ladder: match.GetLadder(), MatchId: match.GetId(), Teams: match.GetTeams()}
	done := func(receipt *pb.Receipt, err error) {
		if err != nil {
			abort(unrated(result, err))
			return
		}
		if v.ledger.enter(result, receipt) {
			v.score(match, receipt)
		}
		close(v.fixture(match.GetId()).rated)
	}
	if err := v.reporter.Report(result, done); err != nil {
		done(nil, err)
	}
}

func (v *venue) score(match *pb.Match, receipt *pb.Receipt) {
	if v.matches++; v.matches == v.round.Matches {
		v.round.lastCall()
	}
	v.balance += match.GetPrediction().GetBalance()
	changes := receipt.GetChanges()
	for _, team := range match.GetTeams() {
		for _, change := range changes[:len(team.GetPlayers())] {
			if player, ours := v.players[change.GetPlayerId()]; ours {
				v.ratings[player] = change.GetAfter().GetMu()
			}
			if team.GetRank() == 1 {
				v.winnersGain += change.GetAfter().GetMu() - change.GetBefore().GetMu()
			}
		}
		changes = changes[len(team.GetPlayers()):]
	}
	if v.round.OnRated != nil {
		v.round.OnRated(match, receipt)
	}
}

func (v *venue) report(elapsed time.Duration) *LoopReport {
	report := &LoopReport{
		Matches:          v.matches,
		MatchesPerSecond: perSecond(v.matches, elapsed),
		MeanBalance:      v.balance / float64(max(v.matches, 1)),
		RankCorrelation:  v.population.Recovery(v.ratings),
		Skills:           map[string]float64{},
	}
	if v.winnersGain < 0 {
		report.RankCorrelation = -report.RankCorrelation
	}
	for id, player := range v.players {
		report.Skills[id] = v.population.Skill(player)
	}
	return report
}
