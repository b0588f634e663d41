package queue

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const maxUnassigned = 1000

// Claim sends the caller matches to assign, until ctx ends.
func (s *Service) Claim(ctx context.Context, request *pb.ClaimMatchesRequest, send func(*pb.Match) error) error {
	capacity := cmp.Or(int(request.GetMaxUnassigned()), 1)
	if capacity < 0 || capacity > maxUnassigned {
		return fault.Invalid("max_unassigned", "must be from 1 to %d, not %d", maxUnassigned, capacity)
	}
	if err := game.CheckNames("regions", request.GetRegions()); err != nil {
		return err
	}
	if _, err := s.Get(ctx, request.GetQueue()); err != nil {
		return err
	}
	r := s.runner(request.GetQueue())
	c := &claimer{regions: request.GetRegions(), offers: make(chan *pb.Match, capacity), held: make(map[string]time.Time)}
	r.claimers.add(c)
	// Its offers stand until they lapse: it may hang up and then assign them.
	defer r.claimers.remove(c)
	for {
		select {
		case match := <-c.offers:
			if err := send(match); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		case <-r.life.Done():
			return context.Cause(r.life)
		}
	}
}

// Assign tells a match's players where to connect.
func (s *Service) Assign(ctx context.Context, request *pb.AssignMatchRequest) (*pb.Match, error) {
	id, connection := request.GetMatchId(), request.GetConnection()
	if err := cmp.Or(game.CheckID("queue", request.GetQueue()), game.CheckID("match_id", id), checkConnection("connection", connection)); err != nil {
		return nil, err
	}
	var match *pb.Match
	err := s.do(ctx, request.GetQueue(), &change{matches: []string{id}, apply: func(d *draft) error {
		err := d.assign(id, connection)
		match = d.matches.get(id).GetMatch()
		return err
	}})
	if err != nil {
		return nil, err
	}
	return match, nil
}

// claimer is one open Claim call. Only the runner touches held and served.
type claimer struct {
	regions []string
	offers  chan *pb.Match
	held    map[string]time.Time // by match: when the offer lapses
	served  time.Time
}

func (c *claimer) serves(match *pb.Match) bool {
	return len(c.regions) == 0 || match.GetRegion() == "" || slices.Contains(c.regions, match.GetRegion())
}

// room returns how many more offers it can take. One that has stopped reading takes none.
func (c *claimer) room() int { return cap(c.offers) - max(len(c.held), len(c.offers)) }

// claimers is a queue's open Claim calls on this server.
type claimers struct {
	changed signal
	mu      sync.Mutex
	all     []*claimer
}

func (cs *claimers) add(c *claimer) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.all = append(cs.all, c)
	cs.changed.raise()
}

func (cs *claimers) remove(c *claimer) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.all = slices.DeleteFunc(cs.all, func(other *claimer) bool { return other == c })
}

func (cs *claimers) list() []*claimer {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return slices.Clone(cs.all)
}
