package ladder

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// jobLease is how long a ladder stays busy after the server that ran its job has died.
	jobLease = 10 * time.Second
	// jobHeartbeat is how often a job renews its lease and shows its progress.
	jobHeartbeat = 500 * time.Millisecond
)

// job is long work on one ladder. While it holds the ladder's lease, there is no other
// job, the definition stands still and the log is not trimmed.
type job struct {
	ladder     string
	generation int64 // its own to build, and its fencing token
	done       atomic.Int64
}

// runJob runs work under a ladder's lease. The context that work gets ends if the lease is lost.
func (s *Service) runJob(ctx context.Context, ladder, kind string, work func(context.Context, *job) error) error {
	j := &job{ladder: ladder}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer context.AfterFunc(s.life, func() { stop(fault.Stopping.Errorf("the server is stopping, and nothing has changed")) })()

	// Neither of these two is given up on, which would leave the ladder busy for nothing.
	if err := s.edit(context.WithoutCancel(ctx), ladder, nil, func(r *round) error { return j.begin(r, kind) }); err != nil {
		return err
	}
	defer s.edit(context.WithoutCancel(ctx), ladder, nil, j.end) //nolint:errcheck // failing that, the lease lapses

	var heartbeat sync.WaitGroup
	defer heartbeat.Wait()
	heartbeat.Go(func() {
		for ticker := time.Tick(jobHeartbeat); ; {
			select {
			case <-ticker:
				if err := s.edit(ctx, ladder, nil, j.renew); errors.Is(err, fault.LadderBusy) || errors.Is(err, fault.LadderNotFound) {
					stop(err)
				}
			case <-ctx.Done():
				return
			}
		}
	})
	err := work(ctx, j)
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	stop(nil)
	return err
}

func (j *job) begin(r *round, kind string) error {
	if r.afterLostReply && j.holds(r.head) {
		return nil
	}
	if err := checkIdle(r.head, r.now); err != nil {
		return err
	}
	dropJob(r.head, r.now)
	j.generation = nextGeneration(r.head)
	r.head.Job = &record.Job{Generation: j.generation, Progress: &pb.Job{Kind: kind}}
	return j.renew(r)
}

func (j *job) renew(r *round) error {
	if r.head.GetGeneration() == j.generation {
		return nil // it has just been swapped in
	}
	if err := j.check(r.head); err != nil {
		return err
	}
	lease := r.head.GetJob()
	lease.Until = timestamppb.New(r.now.Add(jobLease))
	lease.Progress.Done, lease.Progress.Total = j.done.Load(), r.head.GetSequence()-r.head.GetCheckpoint().GetSequence()
	r.moved = true
	return nil
}

// end gives up the lease. Unless its generation is live, that is debris, even if it was
// swept once already while this server was frozen.
func (j *job) end(r *round) error {
	if j.holds(r.head) {
		r.head.Job = nil
	}
	if r.head.GetGeneration() != j.generation {
		discard(r.head, j.generation, r.now)
	}
	r.moved = true
	return nil
}

func (j *job) holds(head *record.LadderHead) bool {
	return head.GetJob() != nil && head.GetJob().GetGeneration() == j.generation
}

func (j *job) check(head *record.LadderHead) error {
	if !j.holds(head) {
		return fault.LadderBusy.Errorf("ladder %q was deleted, or this job stalled and lost its hold on it; the job has changed nothing", j.ladder)
	}
	return nil
}

// runningJob returns nil if there is none, or its server has died.
func runningJob(head *record.LadderHead, now time.Time) *pb.Job {
	if lease := head.GetJob(); lease != nil && now.Before(lease.GetUntil().AsTime()) {
		return lease.GetProgress()
	}
	return nil
}

func checkIdle(head *record.LadderHead, now time.Time) error {
	if running := runningJob(head, now); running != nil {
		return fault.LadderBusy.Errorf("the ladder is busy with a job (%s, %d of %d entries done); try again when that has finished",
			running.GetKind(), running.GetDone(), running.GetTotal())
	}
	return nil
}

// dropJob takes the lease from whoever has it.
func dropJob(head *record.LadderHead, now time.Time) {
	if lease := head.GetJob(); lease != nil {
		head.Job = nil
		discard(head, lease.GetGeneration(), now)
	}
}

func nextGeneration(head *record.LadderHead) int64 {
	head.LastGeneration++
	return head.GetLastGeneration()
}

func discard(head *record.LadderHead, generation int64, now time.Time) {
	head.Debris = append(head.Debris, &record.Debris{Generation: generation, Since: timestamppb.New(now)})
}

// BackUp copies a real Redis while it is in use.
func (s *Service) BackUp(ctx context.Context, to io.Writer) error {
	return s.store.BackUp(ctx, to, func(ctx context.Context, ladder string, while func(context.Context) error) error {
		v, err := s.open(ctx, ladder)
		if err != nil {
			return err
		}
		if v.Head.GetDefinition().GetLadder().GetRetention() == nil {
			return while(ctx) // with no need to write, which a full Redis would refuse
		}
		return s.runJob(ctx, ladder, "backup", func(ctx context.Context, _ *job) error { return while(ctx) })
	})
}
