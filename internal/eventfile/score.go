package eventfile

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/engagement"
)

// Entrant is a classifier to be scored.
type Entrant struct {
	Name       string
	Classifier engagement.Classifier
}

// Outcome is how the entrants did on a file.
type Outcome struct {
	Events      int     `json:"events"`
	Engagements int     `json:"engagements"`
	Players     int     `json:"players"`
	Repeats     int     `json:"repeats"` // lines left out because their event id had come before
	Scores      []Score `json:"scores"`
}

// Score is how one entrant did over all events. A ratio of nothing is 0.
type Score struct {
	Name      string  `json:"name"`
	Accuracy  float64 `json:"accuracy"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
}

// Run has each entrant predict each event of a file, and only then learn from it.
func Run(ctx context.Context, file io.Reader, entrants []Entrant) (*Outcome, error) {
	var outcome Outcome
	tallies := make([]tally, len(entrants))
	players, seen := make(map[string][]engagement.Learner), make(map[string]bool)
	for entry, err := range Read(file) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if entry.ID != "" && seen[entry.ID] {
			outcome.Repeats++
			continue
		}
		seen[entry.ID] = true
		if outcome.Events++; entry.Engaged {
			outcome.Engagements++
		}
		if players[entry.PlayerID] == nil {
			players[entry.PlayerID] = make([]engagement.Learner, len(entrants))
		}
		for i, entrant := range entrants {
			learner := &players[entry.PlayerID][i]
			tallies[i].add(entrant.Classifier.Predict(learner, entry.Content).Engaged, entry.Engaged)
			entrant.Classifier.Fit(learner, entry.Event)
		}
	}
	if outcome.Events == 0 {
		return nil, errors.New("it has no events")
	}
	outcome.Players = len(players)
	for i, t := range tallies {
		outcome.Scores = append(outcome.Scores, Score{
			Name:      entrants[i].Name,
			Accuracy:  ratio(t.right, outcome.Events),
			Precision: ratio(t.hits, t.yeses),
			Recall:    ratio(t.hits, outcome.Engagements),
			F1:        ratio(2*t.hits, t.yeses+outcome.Engagements),
		})
	}
	return &outcome, nil
}

// tally counts an entrant's answers: those that were right, those that were yes, and those that were both.
type tally struct{ right, yeses, hits int }

func (t *tally) add(predicted, engaged bool) {
	if predicted == engaged {
		t.right++
	}
	if predicted {
		t.yeses++
	}
	if predicted && engaged {
		t.hits++
	}
}

func ratio(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) }

// Print writes the outcome for a person.
func (o *Outcome) Print(w io.Writer) {
	fmt.Fprintf(w, "%d events of %d players, who engaged in %.1f%% of them.\n", o.Events, o.Players, 100*ratio(o.Engagements, o.Events))
	if o.Repeats > 0 {
		fmt.Fprintf(w, "%d more were left out, as they repeat an event id.\n", o.Repeats)
	}
	fmt.Fprintln(w)
	rows := make([][]string, len(o.Scores))
	for i, s := range o.Scores {
		rows[i] = []string{s.Name}
		for _, figure := range []float64{s.Accuracy, s.Precision, s.Recall, s.F1} {
			rows[i] = append(rows[i], fmt.Sprintf("%.4f", figure))
		}
	}
	cli.Table(w, []string{"CLASSIFIER", "ACCURACY", "PRECISION", "RECALL", "F1"}, rows)
}
