// Package arena ranks game-playing agents: it asks a server who should play next,
// runs the user's command for each game, and reports the results.
package arena

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const maxWorkers = 1000

var pickers = map[string]pb.Picker{
	"informative":  pb.Picker_PICKER_INFORMATIVE,
	"random":       pb.Picker_PICKER_RANDOM,
	"fewest-games": pb.Picker_PICKER_FEWEST_GAMES,
	"longest-idle": pb.Picker_PICKER_LONGEST_IDLE,
}

// Arena says who plays, how, and for how long.
type Arena struct {
	Agents      []string
	Command     []string // plays one game, given two agents as further arguments
	Ladder      string
	Picker      string
	Workers     int
	Timeout     time.Duration // of one game
	Games       int           // the budget, which failed games use too
	Certainty   float64       // the expected share of pairs in order at which to stop; 1 never does
	MaxFailures int           // in a row, after which an agent is withdrawn
}

// Run plays on a server's ladder until there is a reason to stop, of which the end of ctx
// is one, and says on progress how it is going. An error that comes after play has
// begun may come with a report.
func (a Arena) Run(ctx context.Context, server *client.Client, progress io.Writer) (*Report, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	ladder := ladder{server, a.Ladder}
	if err := ladder.ensure(ctx); err != nil {
		return nil, err
	}
	t := newTournament(a, ladder, progress)
	stopped, err := t.play(ctx)
	if err != nil {
		return nil, err
	}
	report, err := t.report(context.WithoutCancel(ctx), stopped)
	if err == nil && stopped == TooFewAgents {
		err = errors.New("fewer than two agents can finish a game")
	}
	return report, err
}

func (a Arena) check() error {
	switch _, known := pickers[a.Picker]; {
	case len(a.Agents) < 2 || len(a.Agents) > game.MaxPlayers:
		return fmt.Errorf("--agent must be given from 2 to %d times, not %d", game.MaxPlayers, len(a.Agents))
	case !known:
		return fmt.Errorf("--picker must be one of %s, not %q", strings.Join(slices.Sorted(maps.Keys(pickers)), ", "), a.Picker)
	case a.Workers < 1 || a.Workers > maxWorkers:
		return fmt.Errorf("--workers must be from 1 to %d, not %d", maxWorkers, a.Workers)
	case a.Timeout <= 0:
		return fmt.Errorf("--timeout must be above 0, not %v", a.Timeout)
	case a.Games < 1:
		return fmt.Errorf("--games must be at least 1, not %d", a.Games)
	case !(a.Certainty > 0.5 && a.Certainty <= 1):
		return fmt.Errorf("--certainty must be above 0.5 and at most 1, not %v", a.Certainty)
	case a.MaxFailures < 1:
		return fmt.Errorf("--max-failures must be at least 1, not %d", a.MaxFailures)
	case len(a.Command) == 0:
		return errors.New("give the command that plays one game, after --")
	}
	for i, agent := range a.Agents {
		if slices.Contains(a.Agents[:i], agent) {
			return fmt.Errorf("--agent %q is given twice", agent)
		}
		if err := game.CheckID("--agent", agent); err != nil {
			return err
		}
	}
	_, err := exec.LookPath(a.Command[0])
	return cmp.Or(game.CheckID("--ladder", a.Ladder), err)
}
