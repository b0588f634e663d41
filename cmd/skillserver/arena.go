package main

import (
	"context"
	"errors"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/arena"
	"github.com/skillserver/skillserver/internal/cli"
)

type arenaCmd struct {
	Arena  arenaFlags  `embed:""`
	Data   string      `xor:"ratings" group:"Ratings" placeholder:"DIR" help:"Keep the ratings in this folder, and carry on from what it holds."`
	Remote arenaRemote `embed:"" group:"Ratings"`
}

type arenaFlags struct {
	Agents      []string      `name:"agent" short:"a" sep:"none" placeholder:"NAME" help:"An agent; give two or more. Write --agent=-x for a name that begins with a dash."`
	Command     []string      `arg:"" optional:"" help:"After --, the command that plays one game. It gets two agents as its last arguments, and its last line is first, second or draw."`
	Ladder      string        `default:"arena" group:"Ratings" help:"The ladder, which is created if it is missing."`
	Picker      string        `default:"informative" suggest:"informative,random,fewest-games,longest-idle" help:"Who plays next: informative, random, fewest-games or longest-idle."`
	Workers     int           `default:"1" help:"How many games run at once."`
	Timeout     time.Duration `default:"10m" help:"The longest that one game may take."`
	Games       int           `default:"1000" help:"The most games to play, failed ones included."`
	Certainty   float64       `default:"0.95" help:"Stop once this share of pairs should be in the right order; 1 plays the whole budget."`
	MaxFailures int           `default:"8" help:"Withdraw an agent after this many failed games in a row."`
}

// arenaRemote is a cli.Remote that has no server unless given one.
type arenaRemote struct {
	Server string        `xor:"ratings" placeholder:"HOST:PORT" help:"Keep the ratings on this server, which many machines can share."`
	APIKey string        `name:"api-key" placeholder:"KEY" help:"The API key. In the environment it stays out of process lists."`
	TLS    cli.RemoteTLS `embed:""`
}

func (c *arenaCmd) Run(ctx context.Context, out *cli.Output) error {
	report, err := c.play(ctx, out)
	if report == nil {
		return err
	}
	return errors.Join(err, out.Print(report, report.WriteText))
}

func (c *arenaCmd) play(ctx context.Context, out *cli.Output) (*arena.Report, error) {
	switch {
	case c.Remote.Server != "":
		return ask(cli.Remote(c.Remote), func(server *client.Client) (*arena.Report, error) {
			return arena.Arena(c.Arena).Run(ctx, server, out.Stderr)
		})
	case c.Remote != arenaRemote{}:
		return nil, errors.New("--api-key and the --tls… flags need --server")
	default:
		return arena.Arena(c.Arena).RunAlone(ctx, c.Data, out.Stderr)
	}
}
