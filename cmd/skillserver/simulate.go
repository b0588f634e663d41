package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/simulate"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const usualWarmUp = 2 * time.Minute

type simulateCmd struct {
	Config   string         `placeholder:"FILE" help:"A YAML file of ladders and queues."`
	Queue    string         `placeholder:"NAME" help:"One of the file's queues, or the built-in 1v1, 2v2 or 5v5. Unset is the file's only queue, or 5v5 without a file."`
	Duration time.Duration  `default:"5m" placeholder:"TIME" help:"How much virtual time to measure (${default})."`
	WarmUp   *time.Duration `placeholder:"TIME" help:"How long the queue fills first (2m, or its ticket_ttl if waits turn out longer)."`
	Seed     uint64         `default:"1" placeholder:"N" help:"The same seed brings the same players (${default})."`
	Sweep    bool           `help:"Also try skill limits that widen faster and slower, and draw wait against fairness."`
	Report   string         `placeholder:"FILE" help:"Where --sweep writes its page (sweep.html)."`
	Crowd    crowdFlags     `embed:"" group:"Players"`
}

// crowdFlags say who comes to the queue. What they leave unset is chosen to suit it.
type crowdFlags struct {
	Rate        float64      `default:"20" placeholder:"N" help:"Players, not tickets, who arrive each second (${default})."`
	Parties     simulate.Mix `placeholder:"MIX" help:"Tickets by party size, such as 1:80,2:15,5:5; 1 is all solo."`
	Roles       simulate.Mix `placeholder:"MIX" help:"What players offer, such as tank:1,damage+support:3,any:1."`
	Regions     simulate.Mix `placeholder:"MIX" help:"Where tickets come from, neighbours side by side, such as us:4,eu:5,asia:1."`
	Attribute   []string     `sep:"none" placeholder:"NAME=MIX" help:"An attribute's values, such as mode=duel:3,flag:1 or maps=harbour+ruins,ruins or level=1..100. Repeatable."`
	SkillSpread *float64     `placeholder:"POINTS" help:"The deviation of true skill, in rating points (a newcomer's sigma)."`
	RatingError *float64     `placeholder:"POINTS" help:"The deviation of true skill from a rating (settled: a fifth of beta)."`
}

func (c *simulateCmd) Run(ctx context.Context, out *cli.Output) error {
	if c.Report != "" && !c.Sweep {
		return errors.New("--report needs --sweep")
	}
	scenario, err := c.scenario()
	if err != nil {
		return err
	}
	if c.Sweep {
		return c.sweep(ctx, scenario, out)
	}
	bar := cli.NewProgress(out.Stderr, "Simulating", simulate.Steps)
	outcome, err := simulate.Run(ctx, scenario, bar.Add)
	if bar.Clear(); err != nil {
		return err
	}
	return out.Print(outcome, outcome.Print)
}

func (c *simulateCmd) sweep(ctx context.Context, scenario simulate.Scenario, out *cli.Output) error {
	bar := cli.NewProgress(out.Stderr, "Sweeping", simulate.SweepSteps)
	sweep, err := simulate.RunSweep(ctx, scenario, bar.Add)
	if bar.Clear(); err != nil {
		return err
	}
	path := cmp.Or(c.Report, "sweep.html")
	if err := cmp.Or(out.Print(sweep, sweep.Print), cli.WriteFile(path, sweep.Page().Write)); err != nil {
		return err
	}
	fmt.Fprintf(out.Stderr, "Wrote %s.\n", path)
	return nil
}

func (c *simulateCmd) scenario() (s simulate.Scenario, err error) {
	var file *pb.Config
	if c.Config != "" {
		if file, err = config.Load(c.Config); err != nil {
			return s, err
		}
	}
	if s.Queue, err = c.queueIn(file); err != nil {
		return s, err
	}
	if s.Model, err = modelOfQueue(s.Queue, file); err != nil {
		return s, err
	}
	s.Seed, s.Duration = c.Seed, c.Duration
	s.WarmUp, s.Rewarm = *cmp.Or(c.WarmUp, new(usualWarmUp)), c.WarmUp == nil
	s.Crowd, err = c.Crowd.crowd(s.Queue, s.Model)
	return s, err
}

// queueIn chooses among the queues that a server started with the file would have.
func (c *simulateCmd) queueIn(file *pb.Config) (*pb.Queue, error) {
	queues := map[string]*pb.Queue{}
	for _, q := range append(queue.BuiltIn(), file.GetQueues()...) {
		queues[q.GetName()] = q
	}
	switch names := slices.Sorted(maps.Keys(queues)); {
	case queues[c.Queue] != nil:
		return queues[c.Queue], nil
	case c.Queue != "":
		return nil, fmt.Errorf("there is no queue %q, only %q", c.Queue, names)
	case file == nil:
		return queues["5v5"], nil
	case len(file.GetQueues()) == 1:
		return file.GetQueues()[0], nil
	default:
		return nil, fmt.Errorf("%s has %d queues: choose one of %q with --queue", c.Config, len(file.GetQueues()), names)
	}
}

func modelOfQueue(q *pb.Queue, file *pb.Config) (skill.Model, error) {
	name := ladder.Name(q.GetLadder())
	for _, l := range file.GetLadders() {
		if ladder.Name(l.GetName()) == name {
			return ladder.Model(l)
		}
	}
	if name != ladder.Default {
		return nil, fmt.Errorf("queue %q reads ladder %q, which the file does not define", q.GetName(), name)
	}
	return ladder.Model(new(pb.Ladder))
}

func (f crowdFlags) crowd(q *pb.Queue, model skill.Model) (simulate.Crowd, error) {
	crowd := simulate.UsualCrowd(q, model, f.Rate)
	if f.Parties != nil {
		crowd.Parties = f.Parties
	}
	if f.Roles != nil {
		crowd.Roles = f.Roles
	}
	if f.Regions != nil {
		crowd.Regions = f.Regions
	}
	crowd.SkillSpread = *cmp.Or(f.SkillSpread, &crowd.SkillSpread)
	crowd.RatingError = *cmp.Or(f.RatingError, new(min(crowd.RatingError, crowd.SkillSpread)))

	given := map[string]bool{}
	for _, flag := range f.Attribute {
		name, values, ok := strings.Cut(flag, "=")
		if !ok || given[name] {
			return crowd, fmt.Errorf("--attribute %q: give each attribute once, as NAME=MIX", flag)
		}
		var mix simulate.Mix
		if err := mix.UnmarshalText([]byte(values)); err != nil {
			return crowd, fmt.Errorf("--attribute %q: %w", flag, err)
		}
		crowd.Attributes[name], given[name] = mix, true
	}
	return crowd, nil
}
