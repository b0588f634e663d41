package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// stretches are the multiples of the time that the skill limits take to widen.
var stretches = [...]float64{1.0 / 8, 1.0 / 4, 1.0 / 2, 1, 2, 4, 8}

// SweepSteps is the most steps that a sweep reports to its progress function.
const SweepSteps = Steps * (len(stretches) + 1)

// The default limits are curves that a definition cannot stretch, so a sweep puts
// these lines in their place. They too end wide enough to match anyone.
var (
	standInSpread  = &pb.Schedule{Start: 0, End: 20, Over: durationpb.New(4 * time.Minute)}
	standInBalance = &pb.Schedule{Start: 1, End: 0, Over: durationpb.New(4 * time.Minute)}
)

// Sweep is one crowd's outcomes under skill limits that widen faster and slower.
type Sweep struct {
	Defined *Trial   `json:"as_defined"`
	Trials  []*Trial `json:"trials"` // fastest first
}

// Trial is a definition and how it did.
type Trial struct {
	// Limits has the definition's skill limits as YAML, by field. A default is left out.
	Limits  map[string]string `json:"limits"`
	Stretch float64           `json:"stretch"`
	Outcome *Outcome          `json:"outcome"`
}

// RunSweep runs the scenario as it is and at each pace, on the same arrivals.
// It calls progress from several goroutines.
func RunSweep(ctx context.Context, s Scenario, progress func(steps int)) (*Sweep, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if proto.Equal(stretched(s.Queue, 1), stretched(s.Queue, 2)) {
		return nil, errors.New("there is nothing to sweep: the queue's skill limits do not change with the wait")
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	try := func(definition *pb.Queue, stretch float64) *Trial {
		variant, trial := s, &Trial{Limits: limitsOf(definition), Stretch: stretch}
		variant.Queue = definition
		group.Go(func() (err error) {
			trial.Outcome, err = Run(ctx, variant, progress)
			return err
		})
		return trial
	}

	sweep := &Sweep{Defined: try(s.Queue, 1)}
	for _, stretch := range stretches {
		// A schedule that is very long or very short already may not stretch that far,
		// and a floor that falls too slowly is out of reach until tickets expire.
		if definition := stretched(s.Queue, stretch); queue.CheckFor(definition, s.Model) == nil {
			sweep.Trials = append(sweep.Trials, try(definition, stretch))
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return sweep, nil
}

// skillLimitNames are the fields that skillLimits returns.
var skillLimitNames = [...]string{"max_spread", "min_balance", "min_quality", "min_draw_probability"}

func skillLimits(q *pb.Queue) [len(skillLimitNames)]*pb.Schedule {
	return [...]*pb.Schedule{q.GetMaxSpread(), q.GetMinBalance(), q.GetMinQuality(), q.GetMinDrawProbability()}
}

// stretched returns the definition with skill limits that take factor times as long to widen.
func stretched(definition *pb.Queue, factor float64) *pb.Queue {
	q := proto.CloneOf(definition)
	q.MaxSpread = cmp.Or(q.GetMaxSpread(), proto.CloneOf(standInSpread))
	q.MinBalance = cmp.Or(q.GetMinBalance(), proto.CloneOf(standInBalance))
	for _, limit := range skillLimits(q) {
		if limit.GetStart() != limit.GetEnd() {
			limit.Over = durationpb.New(time.Duration(factor * float64(limit.GetOver().AsDuration())))
		}
	}
	return q
}

func limitsOf(definition *pb.Queue) map[string]string {
	limits := map[string]string{}
	for i, limit := range skillLimits(definition) {
		if limit != nil {
			limits[skillLimitNames[i]] = asYAML(limit)
		}
	}
	return limits
}

func asYAML(limit *pb.Schedule) string {
	if limit.GetStart() == limit.GetEnd() {
		return fmt.Sprintf("{start: %g, end: %g}", limit.GetStart(), limit.GetEnd())
	}
	var curve string
	if limit.GetCurve() != 0 {
		curve = fmt.Sprintf(", curve: %g", limit.GetCurve())
	}
	return fmt.Sprintf("{start: %g, end: %g, over: %v%s}", limit.GetStart(), limit.GetEnd(), limit.GetOver().AsDuration(), curve)
}
