package eventfile_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/eventfile"
)

func TestBothLayoutsGiveTheSameEvent(t *testing.T) {
	want := []eventfile.Entry{{PlayerID: "42", Event: engagement.Event{At: time.Unix(90, 5e8), Engaged: true, Content: engagement.Content{
		{Topic: "12", Gaussian: engagement.Gaussian{Mean: 0.25, Variance: 1e-9}},
		{Topic: "7", Gaussian: engagement.Gaussian{Mean: 0.5, Variance: 1e-9}},
	}}}}
	for _, file := range []string{
		"\ufeff1,2,3,90.5,42,7,0.5,12.0,0.25,-1,0,-1.0,0,-1,0,1\r\n\r\n",
		"\n" + `{"player_id": "42", "topics": {"7": {"mean": 0.5}, "12": {"mean": 0.25}}, "engaged": true, "occurred_at": "1970-01-01T00:01:30.5Z"}`,
	} {
		var got []eventfile.Entry
		for entry, err := range eventfile.Read(strings.NewReader(file)) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, entry)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q (-want +got):\n%s", file, diff)
		}
	}
}

func TestABadFileIsRefusedByLine(t *testing.T) {
	const padding = ",-1,0,-1,0,-1,0,-1,0,"
	for file, want := range map[string]string{
		"":                                       "no events",
		"\n1,2,3":                                "line 2: has 3 columns",
		"1,2,3,NaN,ann,7,0.5" + padding + "1":    "column 4",
		"1,2,3,0,ann,7,0.5" + padding + "2":      "label",
		"1,2,3,0,ann,-1,0" + padding + "1":       "topics",
		"1,2,3,0,,7,0.5" + padding + "1":         "learner",
		`{"player_id":"a","topics":{"t":{}}}`:    "engaged: is required",
		`{"engaged":true,"topics":{"t":{}}}`:     "player_id: is required",
		`{"player_id":"a","engaged":true,"x":1}`: `unknown field "x"`,
		strings.Repeat("1", 2<<20):               "line 1: bufio.Scanner: token too long",
	} {
		if _, err := eventfile.Run(t.Context(), strings.NewReader(file), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gave %v, want %q", file, err, want)
		}
	}
}

// returning expects engagement of any player who has had an event.
type returning struct{}

func (returning) Predict(l *engagement.Learner, _ engagement.Content) engagement.Prediction {
	return engagement.Prediction{Engaged: l.Events > 0}
}

func (returning) Fit(l *engagement.Learner, _ engagement.Event) { l.Events++ }

func TestEachEventIsPredictedBeforeItIsLearntFrom(t *testing.T) {
	var file strings.Builder
	for _, event := range []string{
		`"player_id": "a", "engaged": true`,
		`"player_id": "b", "engaged": true`,
		`"player_id": "c", "engaged": false`,
		`"player_id": "a", "engaged": true, "event_id": "e"`,
		`"player_id": "a", "engaged": true, "event_id": "e"`,
		`"player_id": "b", "engaged": false`,
	} {
		file.WriteString(`{"topics": {"t": {}}, ` + event + "}\n")
	}
	got, err := eventfile.Run(t.Context(), strings.NewReader(file.String()), []eventfile.Entrant{{Name: "returning", Classifier: returning{}}})
	if err != nil {
		t.Fatal(err)
	}
	want := &eventfile.Outcome{Events: 5, Engagements: 3, Players: 3, Repeats: 1, Scores: []eventfile.Score{
		{Name: "returning", Accuracy: 2.0 / 5, Precision: 1.0 / 2, Recall: 1.0 / 3, F1: 2.0 / 5},
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
