package arena

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Stop is why a run ended.
type Stop string

// The reasons to stop.
const (
	BudgetSpent  Stop = "budget"
	OrderCertain Stop = "certain"
	Interrupted  Stop = "interrupted"
	TooFewAgents Stop = "too_few_agents"
)

// keptFailures is how many of the latest failures a report has in full.
const keptFailures = 20

// tournament is one run. A single goroutine picks and records; the others only play.
type tournament struct {
	Arena
	ladder   ladder
	entrants *entrants
	log      io.Writer

	underWay       []pairing
	started, rated int
	failed         map[FailureKind]int
	lastFailures   []*Failure
}

func newTournament(a Arena, ladder ladder, log io.Writer) *tournament {
	return &tournament{
		Arena: a, ladder: ladder, log: log,
		entrants:     newEntrants(a.Agents, a.MaxFailures),
		failed:       map[FailureKind]int{Crashed: 0, TimedOut: 0, Nonsense: 0},
		lastFailures: []*Failure{},
	}
}

// play keeps the workers busy until there is a reason to stop. Games under way are then
// played out, unless ctx has ended.
func (t *tournament) play(ctx context.Context) (stop Stop, err error) {
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	bar := cli.NewProgress(t.log, "playing", t.Games)
	defer bar.Clear()

	ended := make(chan playedGame, t.Workers)
	for {
		// A late result can unsettle the order, so each one reopens the question.
		for stop = ""; stop == "" && len(t.underWay) < t.Workers; {
			var next pairing
			switch next, stop, err = t.next(ctx); {
			case ctx.Err() != nil:
				return Interrupted, nil
			case err != nil:
				return "", err
			case stop == "":
				t.started++
				t.underWay = append(t.underWay, next)
				workers.Go(func() { ended <- t.playGame(ctx, next) })
			}
		}
		if len(t.underWay) == 0 {
			return stop, nil
		}
		game := <-ended
		if ctx.Err() != nil {
			return Interrupted, nil
		}
		// A result on its way to the server is seen through, so that the report agrees with the ladder.
		if err := t.record(context.WithoutCancel(ctx), game); err != nil {
			return "", err
		}
		bar.Step("playing")
	}
}

// next returns the game to start, or the reason to start none.
func (t *tournament) next(ctx context.Context) (pairing, Stop, error) {
	if len(t.entrants.active) < 2 {
		return pairing{}, TooFewAgents, nil
	}
	if t.started == t.Games {
		return pairing{}, BudgetSpent, nil
	}
	unsettled := t.entrants.suspects()
	for _, game := range t.underWay {
		if t.entrants.bothActive(game) {
			unsettled = append(unsettled, game)
		}
	}
	suggestion, err := t.ladder.suggest(ctx, t.entrants.active, pickers[t.Picker], unsettled)
	if err != nil {
		return pairing{}, "", err
	}
	if certain, err := t.certainEnough(ctx, suggestion.Certainty); certain || err != nil {
		return pairing{}, OrderCertain, err
	}
	pair := suggestion.GetPairing()
	return t.entrants.seat(pairing{pair.GetFirstPlayerId(), pair.GetSecondPlayerId()}), "", nil
}

func (t *tournament) certainEnough(ctx context.Context, certainty *float64) (bool, error) {
	switch {
	case t.Certainty == 1:
		return false, nil
	case certainty == nil:
		return false, fmt.Errorf("the model of ladder %q keeps no uncertainty; pass --certainty 1 to play the whole budget", t.Ladder)
	case *certainty < t.Certainty:
		return false, nil
	}
	// A newcomer to a large, settled field is in too few of its pairs to be missed.
	players, err := t.ladder.players(ctx, t.entrants.active)
	return !slices.ContainsFunc(players, func(player *pb.Player) bool { return player.GetGames() == 0 }), err
}

func (t *tournament) record(ctx context.Context, game playedGame) error {
	i := slices.Index(t.underWay, game.pairing)
	t.underWay = slices.Delete(t.underWay, i, i+1)
	if game.failure == nil {
		t.rated++
		t.entrants.finished(game)
		return t.ladder.rate(ctx, game)
	}

	t.failed[game.failure.Kind]++
	t.lastFailures = append(t.lastFailures[max(len(t.lastFailures)+1-keptFailures, 0):], game.failure)
	fmt.Fprintf(t.log, "not rated: %v\n", game.failure)
	for _, agent := range t.entrants.failed(game.pairing) {
		fmt.Fprintf(t.log, "%q is withdrawn: its last %d games failed\n", agent, t.MaxFailures)
	}
	return nil
}
