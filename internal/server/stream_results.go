package server

import (
	"context"
	"errors"
	"io"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// streamWindow is how many players' results a stream may have unanswered: enough to
	// fill the next commits while one is under way, and all that a stalled client can pin.
	streamWindow = 8000
	// leastWeight is what any request takes of the window, as in a 1v1.
	leastWeight = 2
)

// StreamResults takes results in on one goroutine and answers them on another, so
// that one stream can fill a commit.
func (r *ratings) StreamResults(stream pb.RatingService_StreamResultsServer) error {
	in := &intake{
		room:     semaphore.NewWeighted(streamWindow),
		accepted: make(chan accepted, streamWindow/leastWeight),
	}
	go func() { in.close(in.receive(stream, r.ladders)) }()
	defer context.AfterFunc(r.life, func() { in.close(queue.ErrStopping) })()
	// Revoking a key ends the context, but not a Recv that is under way.
	defer context.AfterFunc(stream.Context(), func() { in.close(stream.Context().Err()) })()

	for next := range in.accepted {
		if err := stream.Send(r.answer(stream.Context(), next)); err != nil {
			return err
		}
		in.room.Release(next.weight)
	}
	return in.err
}

func (r *ratings) answer(ctx context.Context, a accepted) *pb.StreamResultsResponse {
	err := a.err
	if err == nil {
		var receipt *pb.Receipt
		if receipt, err = a.report.Receipt(ctx); err == nil {
			return &pb.StreamResultsResponse{Reply: &pb.StreamResultsResponse_Receipt{Receipt: receipt}}
		}
	}
	v := r.classify(err)
	refusal := &pb.Refusal{MatchId: a.matchID, Code: int32(v.code), Message: v.message, Reason: v.reason}
	return &pb.StreamResultsResponse{Reply: &pb.StreamResultsResponse_Refusal{Refusal: refusal}}
}

// accepted is a request that is owed an answer.
type accepted struct {
	matchID string
	weight  int64
	report  *ladder.Report
	err     error
}

// intake is the receiving half of a stream.
type intake struct {
	room     *semaphore.Weighted
	accepted chan accepted // has space for all that room admits

	mu     sync.Mutex // makes submitting a result and owing its answer one step
	closed bool
	err    error // why it closed; set before accepted is
}

func (in *intake) receive(stream pb.RatingService_StreamResultsServer, ladders *ladder.Service) (err error) {
	defer fault.Recover(&err) // the interceptor guards only the handler's own goroutine
	ctx := stream.Context()
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		result := request.GetResult()
		weight := int64(min(max(game.HeadCount(result.GetTeams()), leastWeight), game.MaxPlayers))
		if len(result.GetMatchId()) > game.MaxIDBytes {
			weight = streamWindow // its refusal echoes the id, which may be megabytes
		}
		if err := in.room.Acquire(ctx, weight); err != nil {
			return err
		}
		in.submit(ctx, ladders, result, weight)
	}
}

func (in *intake) submit(ctx context.Context, ladders *ladder.Service, result *pb.MatchResult, weight int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if !in.closed {
		report, err := ladders.Submit(ctx, result)
		in.accepted <- accepted{result.GetMatchId(), weight, report, err}
	}
}

// close accepts no more. What was accepted is still answered.
func (in *intake) close(err error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if !in.closed {
		in.closed, in.err = true, err
		close(in.accepted)
	}
}
