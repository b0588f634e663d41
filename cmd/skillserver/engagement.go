package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/eventfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type engagementCmd struct {
	File   string   `arg:"" help:"Events in order: JSON Lines, or CSV in the PEEK layout."`
	Model  []string `placeholder:"NAME" suggest:"knowledge,novelty,interest,ink" help:"knowledge, novelty, interest or ink. Repeatable; unset is all four."`
	Params string   `placeholder:"JSON" help:"Parameters for each --model, such as '{\"beta\": 0.5}'."`
}

func (c *engagementCmd) Run(ctx context.Context, out *cli.Output) error {
	entrants, err := c.entrants()
	if err != nil {
		return err
	}
	file := os.Stdin
	if c.File != "-" {
		if file, err = os.Open(c.File); err != nil {
			return err
		}
		defer file.Close()
	}
	outcome, err := eventfile.Run(ctx, file, entrants)
	if err != nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	return out.Print(outcome, outcome.Print)
}

func (c *engagementCmd) entrants() (entrants []eventfile.Entrant, err error) {
	var params pb.ClassifierParams
	if c.Params != "" {
		if len(c.Model) == 0 {
			return nil, errors.New("--params needs --model, since each model has its own")
		}
		if err := protojson.Unmarshal([]byte(c.Params), &params); err != nil {
			return nil, fmt.Errorf("--params: %w", err)
		}
	}
	models := c.Model
	if len(models) == 0 {
		models = engagement.Models()
	}
	for _, model := range models {
		classifier, err := engagement.New(model, &params)
		if err != nil {
			return nil, err
		}
		entrants = append(entrants, eventfile.Entrant{Name: model, Classifier: classifier})
	}
	return entrants, nil
}
