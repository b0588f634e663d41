package observe_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/observe"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// TestAlertsAndDocsKeepUp guards against a rename, after which an alert would silently never fire.
func TestAlertsAndDocsKeepUp(t *testing.T) {
	t.Parallel()
	f := start(t, observe.Config{})
	_, conn := f.serve()
	_, err := pb.NewRatingServiceClient(conn).Predict(t.Context(), new(pb.PredictRequest))
	f.ok(err)
	defer f.exchange(conn)()
	f.ok(f.report("a"))
	f.enqueue("cat")
	f.enqueue("dan")
	exported := f.await(samples{
		`skillserver_queue_recent_matched_tickets{queue="duel"}`:                           2,
		`skillserver_calls_total{code="OK",method="skillserver.v1.RatingService.Predict"}`: 1,
	})

	alerts, err := os.ReadFile("../../deploy/alerts.yml")
	f.ok(err)
	selectors := regexp.MustCompile(`(skillserver_\w+)(?:\{(\w+="\w+"))?`).FindAllStringSubmatch(string(alerts), -1)
	if len(selectors) == 0 {
		t.Error("the alerts name no metrics")
	}
	for _, selector := range selectors {
		name, label := selector[1], selector[2]
		if _, bare := exported[name+label]; !bare && !exported.mention(name+"{", label) {
			t.Errorf("the alerts use %s{%s}, which is not exported", name, label)
		}
	}

	docs, err := os.ReadFile("../../docs/monitoring.md")
	f.ok(err)
	for line := range strings.Lines(get(f.observer.Metrics(), "/metrics").Body.String()) {
		if family, ok := strings.CutPrefix(line, "# TYPE skillserver_"); ok {
			if name := strings.Fields(family)[0]; !strings.Contains(string(docs), "`"+name+"`") {
				t.Errorf("the docs leave out %s", name)
			}
		}
	}
}
