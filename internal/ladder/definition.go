package ladder

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Put creates a ladder or replaces its definition, and returns it as stored.
func (s *Service) Put(ctx context.Context, request *pb.PutLadderRequest) (*pb.Ladder, error) {
	definition, err := newDefinition(request.GetLadder())
	if err := cmp.Or(err, game.CheckText("request_id", request.GetRequestId())); err != nil {
		return nil, err
	}
	return s.put(ctx, &put{definition: definition, etag: request.GetLadder().GetEtag(), requestID: request.GetRequestId()})
}

// Rehearse returns the error that replacing a ladder would give, and changes nothing.
func (s *Service) Rehearse(ctx context.Context, ladder *pb.Ladder) error {
	definition, err := newDefinition(ladder)
	if err != nil {
		return err
	}
	name := definition.GetLadder().GetName()
	stored, err := s.store.Ladder(ctx, name)
	if err != nil {
		return err
	}
	r, err := s.newRound(name, stored)
	if err != nil {
		return err
	}
	return (&put{definition: definition}).define(r)
}

// Seed makes sure that a ladder exists, now and if the store ever comes back empty.
// One that exists already is replaced if replace is set, and otherwise left alone.
func (s *Service) Seed(ctx context.Context, ladder *pb.Ladder, replace bool) error {
	definition, err := newDefinition(ladder)
	if err != nil {
		return err
	}
	// Looking first lets a server start, and serve reads, on a store that can take no writes.
	current, _, err := s.Get(ctx, ladder.GetName())
	if err != nil || replace && !sameRules(current, definition.GetLadder()) {
		if _, err := s.put(ctx, &put{definition: definition, onlyIfNew: !replace}); err != nil {
			return err
		}
	}
	s.seeds.Store(definition.GetLadder().GetName(), definition)
	return nil
}

// IsSeeded reports whether a ladder comes back when it is missing.
func (s *Service) IsSeeded(name string) bool { return s.seed(name) != nil }

func (s *Service) seed(name string) *record.Definition {
	seed, _ := s.seeds.Load(name)
	definition, _ := seed.(*record.Definition)
	return definition
}

// Get returns a ladder's definition and what it has come to.
func (s *Service) Get(ctx context.Context, name string) (*pb.Ladder, *pb.LadderStatus, error) {
	v, err := s.open(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	status := &pb.LadderStatus{
		Results:      v.Head.GetResults(),
		Players:      v.Head.GetPlayers(),
		Sequence:     v.Head.GetSequence(),
		LogLoss:      v.Head.GetLogLoss(),
		Scored:       v.Head.GetScored(),
		ModelVersion: v.Head.GetDefinition().GetModelVersion(),
		Periods:      v.Head.GetPeriods(),
	}
	status.Trimmed, status.Job = v.Head.GetCheckpoint().GetSequence(), runningJob(v.Head, time.Now())
	for _, closed := range v.Head.GetSeasons() {
		status.Seasons = append(status.Seasons, closed.GetSeason())
	}
	if learner, ok := v.model.(skill.Learner); ok {
		status.Learnt = learner.Describe(v.Head.GetLearnt())
	}
	return v.Head.GetDefinition().GetLadder(), status, nil
}

// List returns every ladder's definition, in order of name.
func (s *Service) List(ctx context.Context) ([]*pb.Ladder, error) {
	names, err := s.names(ctx)
	if err != nil {
		return nil, err
	}
	var ladders []*pb.Ladder
	for _, name := range names {
		ladder, _, err := s.Get(ctx, name)
		if errors.Is(err, fault.LadderNotFound) {
			continue // its put was refused, or is still under way
		} else if err != nil {
			return nil, err
		}
		ladders = append(ladders, ladder)
	}
	return ladders, nil
}

func (s *Service) names(ctx context.Context) ([]string, error) {
	names, err := s.store.LadderNames(ctx)
	for name := range s.seeds.Range {
		names = append(names, name.(string))
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

// Check refuses a definition that Put would refuse whatever the store holds.
func Check(ladder *pb.Ladder) error {
	_, err := newDefinition(ladder)
	return err
}

// Model returns the model that a new ladder with this definition would have.
func Model(ladder *pb.Ladder) (skill.Model, error) {
	definition, err := newDefinition(ladder)
	if err != nil {
		return nil, err
	}
	return modelOf(definition)
}

func newDefinition(ladder *pb.Ladder) (*record.Definition, error) {
	if ladder == nil {
		return nil, fault.Invalid("ladder", "is required")
	}
	if err := cmp.Or(game.CheckText("name", ladder.GetName()), game.CheckText("model", ladder.GetModel()),
		checkLeaderboard(ladder.GetLeaderboard()), checkRetention(ladder.GetRetention())); err != nil {
		return nil, err
	}
	spec, err := skill.Lookup(cmp.Or(ladder.GetModel(), skill.DefaultModel))
	if err != nil {
		return nil, fault.Invalid("model", "%w", err)
	}
	model, err := spec.New(ladder.GetParams())
	if err != nil {
		return nil, fault.Invalid("params", "%w", err)
	}
	if err := checkPeriods(ladder.GetPeriods(), spec.Name, model); err != nil {
		return nil, err
	}
	stored := proto.CloneOf(ladder)
	stored.Name, stored.Model, stored.Etag = Name(ladder.GetName()), spec.Name, rand.Text()
	return &record.Definition{Ladder: stored, ModelVersion: int32(spec.Version)}, nil
}

func modelOf(definition *record.Definition) (skill.Model, error) {
	ladder := definition.GetLadder()
	spec, err := skill.Lookup(ladder.GetModel())
	if err != nil || int(definition.GetModelVersion()) > spec.Version {
		return nil, fault.NewerFormat.Errorf("ladder %q uses version %d of model %q, which this server lacks: upgrade it",
			ladder.GetName(), definition.GetModelVersion(), ladder.GetModel())
	}
	return spec.New(ladder.GetParams())
}

// put is a change of definition.
type put struct {
	definition *record.Definition
	etag       string // of the definition that the caller means to replace, if it said
	requestID  string
	onlyIfNew  bool

	stored *pb.Ladder
	err    error
}

func (s *Service) put(ctx context.Context, p *put) (*pb.Ladder, error) {
	name := p.definition.GetLadder().GetName()
	if err := s.store.NameLadder(ctx, name); err != nil {
		return nil, err
	}
	if err := s.commits.Do(ctx, name, p, 1); err != nil {
		return nil, err
	}
	if p.err != nil {
		return nil, p.err
	}
	if err := s.store.NameLadder(ctx, name); err != nil {
		return nil, err
	}
	return p.stored, s.relistAll(ctx, name) // if this is cut short, upkeep finishes it
}

func (p *put) needs() ([]string, cache.EntryKey) { return nil, p.key() }

func (p *put) key() cache.EntryKey { return cache.RequestKey(p.id()) }

// id falls back on the new etag, by which a retry knows a put whose reply was lost.
func (p *put) id() string { return cmp.Or(p.requestID, p.definition.GetLadder().GetEtag()) }

func (p *put) apply(r *round) {
	p.err = p.define(r)
	p.stored = r.head.GetDefinition().GetLadder()
}

func (p *put) define(r *round) error {
	definition := p.definition
	current, next := r.head.GetDefinition().GetLadder(), definition.GetLadder()
	first, logged := r.logged[p.key()]
	switch {
	case logged && first.Entry.GetDefinition() == nil:
		return fault.IDReused.Errorf("request_id %q was used before for something else", p.requestID)
	case logged:
		return nil
	case p.etag != "" && p.etag != current.GetEtag():
		return fault.StaleEtag.Errorf("ladder %q has changed since that etag was read", next.GetName())
	case current != nil && p.onlyIfNew, sameRules(current, next) && p.requestID == "":
		return nil
	case current.GetModel() == next.GetModel():
		definition = &record.Definition{Ladder: next, ModelVersion: r.head.GetDefinition().GetModelVersion()}
	case r.head.GetUsed():
		return fault.ModelInUse.Errorf("ladder %q has %d results and %d players rated by %s, and their ratings mean nothing to %s: keep that model in its definition, or rebuild it under the new one",
			next.GetName(), r.head.GetResults(), r.head.GetPlayers(), current.GetModel(), next.GetModel())
	}
	if err := cmp.Or(checkPeriodsKept(r.head, next), checkIdle(r.head, r.now)); err != nil {
		return err
	}
	r.head.Relist = r.head.GetRelist() || r.head.GetPlayers() > 0 && listsDifferently(current.GetLeaderboard(), next.GetLeaderboard())
	return r.log(&record.Entry{RequestId: p.id(), Step: &record.Entry_Definition{Definition: definition}})
}

// sameRules compares two definitions, apart from their etags.
func sameRules(a, b *pb.Ladder) bool {
	b = proto.CloneOf(b)
	b.Etag = a.GetEtag()
	return proto.Equal(a, b)
}

func (d *draft) define(definition *record.Definition, at time.Time) error {
	model, err := modelOf(definition)
	if err == nil {
		d.windClock(definition, at)
		d.model, d.head.Definition = model, definition
	}
	return err
}
