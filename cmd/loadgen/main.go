// Command loadgen puts a Skillserver under load, measures it and checks its answers.
package main

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/load"
)

type commands struct {
	Results resultsCmd `cmd:"" help:"Stream match results and time their receipts."`
	Tickets ticketsCmd `cmd:"" help:"Queue a crowd of players and time their matches."`
	Loop    loopCmd    `cmd:"" help:"Have players queue, play by hidden skill and be rated, over and over."`
}

var program = cli.Program{
	Name:        "loadgen",
	Description: "Puts a Skillserver under load and checks its answers.",
	Commands:    new(commands),
	Examples:    examples,
}

func main() { program.Main() }

// sharedFlags are those of every generator.
type sharedFlags struct {
	cli.Remote
	Rate     float64       `placeholder:"N" help:"Send this many a second and time each from when it was due. Unset is as fast as the server goes."`
	Patience time.Duration `default:"10s" help:"Give up on a server that does not answer for this long."`
	Seed     uint64        `default:"1" help:"The seed of the players' skills and luck."`
}

func (f sharedFlags) settings() load.Settings {
	return load.Settings{Rate: f.Rate, Patience: f.Patience, Seed: f.Seed}
}

// report is a pointer to what a generator measured.
type report interface {
	comparable
	WriteText(w io.Writer)
}

// generate runs a generator and prints its report, which a failed run has too.
func generate[R report](ctx context.Context, out *cli.Output, remote cli.Remote, run func(context.Context, *client.Client) (R, error)) error {
	defer cli.CollectSparingly()()
	c, err := remote.Dial()
	if err != nil {
		return err
	}
	defer func() { _ = c.Close() }()
	var none R
	measured, err := run(ctx, c)
	if measured == none {
		return err
	}
	return cmp.Or(err, out.Print(measured, measured.WriteText))
}
