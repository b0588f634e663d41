package ladder

import (
	"cmp"
	"context"
	"maps"
	"math"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxSkipped is the most empty periods that one call can close.
const maxSkipped = math.MaxInt32

// ClosePeriod rates the results of the open period. Every rating changes in the one
// commit that logs the close; it returns once the leaderboard has followed.
func (s *Service) ClosePeriod(ctx context.Context, request *pb.ClosePeriodRequest) (*pb.Period, error) {
	if err := cmp.Or(game.CheckText("ladder", request.GetLadder()), game.CheckID("name", request.GetName())); err != nil {
		return nil, err
	}
	if skipped := request.GetSkipped(); skipped < 0 || skipped > maxSkipped {
		return nil, fault.Invalid("skipped", "must be from 0 to %d, not %d", maxSkipped, skipped)
	}
	c := &periodClose{ladder: Name(request.GetLadder()), name: request.GetName(), skipped: request.GetSkipped()}
	if err := s.commits.Do(ctx, c.ladder, c, 1); err != nil {
		return nil, err
	}
	if c.err != nil {
		return nil, c.err
	}
	// A ladder that has just been restored finds who has a tally by relisting.
	if err := s.relistAll(ctx, c.ladder); err != nil {
		return nil, err
	}
	return c.period, s.settleAll(ctx, c.ladder) // if this is cut short, upkeep finishes it
}

// periodClose is a change that closes the open period.
type periodClose struct {
	ladder, name string
	skipped      int64

	period *pb.Period
	err    error
}

// id keeps the names of periods apart from the ids that callers give to other requests.
func (c *periodClose) id() string { return "close period " + c.name }

func (c *periodClose) needs() ([]string, cache.EntryKey) { return nil, cache.RequestKey(c.id()) }

func (c *periodClose) apply(r *round) {
	first, logged := r.logged[cache.RequestKey(c.id())]
	c.period, c.err = first.Entry.GetPeriod(), nil
	switch {
	case r.model == nil:
		c.err = notFound(c.ladder)
	case logged && (c.period == nil || c.period.GetSkipped() != c.skipped):
		c.err = fault.IDReused.Errorf("period %q was closed before by a different request", c.name)
	case logged:
	case r.periodic() == nil:
		c.err = fault.NoPeriods.Errorf("ladder %q rates each result as it arrives: set periods in its definition", c.ladder)
	default:
		c.period = &pb.Period{Name: c.name, ClosedAt: timestamppb.New(r.now), Skipped: c.skipped}
		c.err = r.log(&record.Entry{RequestId: c.id(), Step: &record.Entry_Period{Period: c.period}})
	}
}

// periodic returns the model of a ladder that gathers its results, and otherwise nil.
func (d *draft) periodic() skill.Periodic {
	if d.head.GetDefinition().GetLadder().GetPeriods() == nil {
		return nil
	}
	model, _ := d.model.(skill.Periodic)
	return model
}

// closePeriod touches no player: each is settled as they are read. It writes the period's number into it.
func (d *draft) closePeriod(period *pb.Period) {
	status := d.head.GetPeriods()
	period.Number = status.GetClosed() + 1
	status.Closed, status.Results = period.GetNumber()+period.GetSkipped(), 0
	if period.GetName() == "" {
		status.EndsAt = timestamppb.New(period.GetClosedAt().AsTime().Add(periodLength(d.head.GetDefinition())))
	}
}

// endSeasonsPeriod closes a period that has results, so that none is rated across a reset.
// It returns how many have closed.
func (d *draft) endSeasonsPeriod() int64 {
	status := d.head.GetPeriods()
	if status.GetResults() > 0 {
		status.Closed, status.Results = status.GetClosed()+1, 0
	}
	return status.GetClosed()
}

// periodLength is 0 unless the clock closes periods.
func periodLength(definition *record.Definition) time.Duration {
	return definition.GetLadder().GetPeriods().GetLength().AsDuration()
}

// windClock prepares for a definition that takes effect at a time. A new length counts from then.
func (d *draft) windClock(next *record.Definition, at time.Time) {
	if next.GetLadder().GetPeriods() != nil && d.head.GetPeriods() == nil {
		d.head.Periods = new(pb.PeriodStatus)
	}
	switch length := periodLength(next); length {
	case periodLength(d.head.GetDefinition()):
	case 0:
		d.head.Periods.EndsAt = nil
	default:
		d.head.Periods.EndsAt = timestamppb.New(at.Add(length))
	}
}

func isPeriodOver(head *record.LadderHead, now time.Time) bool {
	end := head.GetPeriods().GetEndsAt()
	return end != nil && !now.Before(end.AsTime())
}

// followClock logs the close of the periods whose time is up. Every commit begins with it.
func (r *round) followClock() error {
	if !isPeriodOver(r.head, r.now) {
		return nil
	}
	end, length := r.head.GetPeriods().GetEndsAt().AsTime(), periodLength(r.head.GetDefinition())
	skipped := r.now.Sub(end) / length
	period := &pb.Period{ClosedAt: timestamppb.New(end.Add(skipped * length)), Skipped: int64(skipped)}
	return r.log(&record.Entry{Step: &record.Entry_Period{Period: period}})
}

// keepPeriods closes a period that no commit has, and finishes what any close has left.
func (s *Service) keepPeriods(ctx context.Context, name string, head *record.LadderHead) error {
	if isPeriodOver(head, time.Now()) {
		if err := s.edit(ctx, name, nil, func(*round) error { return nil }); err != nil {
			return err
		}
	}
	return s.settleAll(ctx, name)
}

// settleAll brings the leaderboard up to date for those who played in the periods closed so far.
func (s *Service) settleAll(ctx context.Context, name string) error {
	stored, err := s.store.Ladder(ctx, name)
	if err != nil {
		return err
	}
	for closed := stored.Head.GetPeriods().GetClosed(); closed > 0; {
		ids, err := stored.Unsettled(ctx, closed, batchPlayers)
		if err != nil || len(ids) == 0 {
			return err
		}
		if err := s.relist(ctx, name, ids); err != nil {
			return err
		}
		// A rebuild may have replaced the ladder, and may have fewer periods.
		if stored, err = s.store.Ladder(ctx, name); err != nil {
			return err
		}
		closed = min(closed, stored.Head.GetPeriods().GetClosed())
	}
	return nil
}

func checkPeriods(rules *pb.PeriodRules, name string, model skill.Model) error {
	if rules == nil {
		return nil
	}
	if rules.GetLength() != nil && rules.GetLength().AsDuration() < time.Second {
		return fault.Invalid("periods.length", "must be at least a second")
	}
	if _, ok := model.(skill.Periodic); !ok {
		return fault.Invalid("periods", "%s has no rule for rating periods; these models have: %s", name, strings.Join(periodicModels(), ", "))
	}
	return nil
}

func periodicModels() (names []string) {
	for _, spec := range skill.Specs() {
		model, _ := spec.New(nil) // defaults are in range
		if _, ok := model.(skill.Periodic); ok {
			names = append(names, spec.Name)
		}
	}
	return names
}

// checkPeriodsKept refuses a definition that would change what a period has done or is to do.
// Players are settled as they are read, so new parameters would reach back into closed periods.
func checkPeriodsKept(head *record.LadderHead, next *pb.Ladder) error {
	status := head.GetPeriods()
	current := head.GetDefinition().GetLadder()
	switch {
	case current.GetPeriods() == nil, head.GetPlayers() == 0 && head.GetResults() == 0:
	case next.GetPeriods() == nil && status.GetClosed()+status.GetResults() > 0:
		return fault.ModelInUse.Errorf("ladder %q has ratings that depend on its periods, so they cannot be turned off", next.GetName())
	case status.GetClosed() > 0 && !maps.Equal(current.GetParams(), next.GetParams()):
		return fault.ModelInUse.Errorf("ladder %q has closed periods under its parameters: rebuild it under the new ones", next.GetName())
	}
	return nil
}
