package queue

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// surveySize is how many waiting tickets stand for them all.
	surveySize = 200
	// surveyLife is how long one survey answers for a busy queue, so that polling it is cheap.
	surveyLife = time.Second
	// likeTickets is how many recent tickets of a kind it takes to go by that kind alone.
	likeTickets = 10
)

// survey is a look at a queue from which any server can explain a wait, leader or not.
type survey struct {
	taken      time.Time
	skew       time.Duration
	stamp      uint64
	definition *pb.Queue
	players    int
	sample     []*matchmaker.Ticket
	endings    []ending
}

// surveyor keeps a queue's latest survey.
type surveyor struct {
	mu     sync.Mutex
	latest *survey
}

// outlook returns nil for a ticket that is not players in the queue.
func (r *runner) outlook(ctx context.Context, stored *record.Ticket) (*pb.Wait, error) {
	waits, err := r.outlooks(ctx, stored)
	return waits[0], err
}

func (r *runner) outlooks(ctx context.Context, tickets ...*record.Ticket) ([]*pb.Wait, error) {
	waits := make([]*pb.Wait, len(tickets))
	var ids []string
	for _, stored := range tickets {
		if hasOutlook(stored) {
			ids = append(ids, playerIDs(stored.GetTicket())...)
		}
	}
	if len(ids) == 0 {
		return waits, nil
	}
	s, err := r.survey(ctx)
	if err != nil {
		return waits, err
	}
	roster, err := r.service.ladders.Roster(ctx, s.definition.GetLadder(), ids)
	if err != nil {
		return waits, err
	}
	for i, stored := range tickets {
		if hasOutlook(stored) {
			waits[i] = s.explain(poolTicket(stored, roster.Careers), roster)
		}
	}
	return waits, nil
}

func hasOutlook(stored *record.Ticket) bool {
	return stored.State() == queued && stored.GetTicket().GetBackfill() == nil
}

func (s *survey) explain(own *matchmaker.Ticket, roster *ladder.Roster) *pb.Wait {
	now := time.Now().Add(s.skew)
	others := slices.DeleteFunc(slices.Clone(s.sample), func(t *matchmaker.Ticket) bool { return t.ID == own.ID })
	players := s.players
	if len(others) == len(s.sample) && len(s.sample) < surveySize {
		players += len(own.Players) // it is newer than the survey
	}
	obstacle := matchmaker.Explain(Rules(s.definition), roster.Model, roster.Learnt, own, others, players, now)
	return &pb.Wait{
		Estimate:  estimate(s.endings, now.Sub(own.Since), len(own.Players) > 1),
		Obstacle:  pb.Obstacle(pb.Obstacle_value["OBSTACLE_"+strings.ToUpper(obstacle.Rule)]),
		Attribute: obstacle.Attribute,
	}
}

func (r *runner) survey(ctx context.Context) (*survey, error) {
	r.surveyor.mu.Lock()
	defer r.surveyor.mu.Unlock()

	last, next := r.surveyor.latest, &survey{taken: time.Now()}
	var sample []*record.Ticket
	err := r.ask(ctx, func() {
		next.skew, next.stamp, next.definition = r.skew, r.mirror.head.GetStamp(), r.mirror.definition
		if last != nil && time.Since(last.taken) < surveyLife && (last.stamp == next.stamp || len(last.sample) == surveySize) {
			next = last
			return
		}
		next.endings = r.recent.since(r.now().Add(-recentTime))
		for _, ticket := range r.mirror.waiting { // in random order
			next.players += len(ticket.GetTicket().GetPlayers())
			if len(sample) < surveySize && ticket.GetTicket().GetBackfill() == nil {
				sample = append(sample, ticket)
			}
		}
	})
	if err != nil || next == last {
		return next, err
	}

	if next.definition == nil { // the mirror has only just started
		if next.definition, err = r.service.Get(ctx, r.name); err != nil {
			return nil, err
		}
	}
	var ids []string
	for _, ticket := range sample {
		ids = append(ids, playerIDs(ticket.GetTicket())...)
	}
	roster, err := r.service.ladders.Roster(ctx, next.definition.GetLadder(), ids)
	if err != nil {
		return nil, err
	}
	for _, ticket := range sample {
		next.sample = append(next.sample, poolTicket(ticket, roster.Careers))
	}
	r.surveyor.latest = next
	return next, nil
}

// estimate returns the median further wait of the tickets that were matched after waiting
// longer than this one has. The endings are in order of wait.
func estimate(endings []ending, waited time.Duration, party bool) *durationpb.Duration {
	var longer, like []time.Duration
	for _, e := range endings {
		if e.expired || e.wait < waited {
			continue
		}
		if longer = append(longer, e.wait); e.party == party {
			like = append(like, e.wait)
		}
	}
	if len(like) >= likeTickets {
		longer = like
	}
	if len(longer) == 0 {
		return nil
	}
	return durationpb.New(longer[len(longer)/2] - waited)
}
