package rig

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// feedWindow is how many results a feed keeps unanswered, so that a fault always finds some in flight.
const feedWindow = 64

// Feed streams results to one server in the background, and never resends.
type Feed struct {
	tb       testing.TB
	window   chan struct{}
	stopping atomic.Bool
	answered atomic.Int64
	ended    chan struct{}
	outcome  Outcome // complete once ended is closed
}

// Outcome is all that passed over a feed's stream.
type Outcome struct {
	Sent     []*pb.MatchResult
	Receipts []*pb.Receipt
	Refusals []*pb.Refusal
	Err      error // nil if the stream ended cleanly
}

// Feed starts to stream results, until they run out, the stream fails or the feed is stopped.
func (s *Server) Feed(results iter.Seq[*pb.MatchResult]) *Feed {
	s.tb.Helper()
	f, err := s.feed(Context(s.tb), results)
	if err != nil {
		s.tb.Fatalf("open a stream of results: %v", err)
	}
	return f
}

func (s *Server) feed(ctx context.Context, results iter.Seq[*pb.MatchResult]) (*Feed, error) {
	ctx, cancel := context.WithCancel(ctx)
	stream, err := s.Ratings.StreamResults(ctx)
	if err != nil {
		cancel()
		return nil, err
	}
	f := &Feed{tb: s.tb, window: make(chan struct{}, feedWindow), ended: make(chan struct{})}
	go func() {
		defer close(f.ended)
		var sender sync.WaitGroup
		sender.Go(func() { f.send(ctx, stream, results) })
		f.outcome.Err = f.receive(stream)
		cancel()
		sender.Wait()
	}()
	return f, nil
}

// Report streams results, each of which must get a receipt.
func (s *Server) Report(results []*pb.MatchResult) Outcome {
	s.tb.Helper()
	outcome := s.Feed(slices.Values(results)).Wait()
	if err := outcome.Complete(); err != nil {
		s.tb.Fatal(err)
	}
	return outcome
}

// send leaves the stream's errors to receive, which is where gRPC gives their cause.
func (f *Feed) send(ctx context.Context, stream pb.RatingService_StreamResultsClient, results iter.Seq[*pb.MatchResult]) {
	for result := range results {
		select {
		case f.window <- struct{}{}:
		case <-ctx.Done():
			return
		}
		f.outcome.Sent = append(f.outcome.Sent, result)
		if stream.Send(&pb.StreamResultsRequest{Result: result}) != nil || f.stopping.Load() {
			break
		}
	}
	_ = stream.CloseSend()
}

func (f *Feed) receive(stream pb.RatingService_StreamResultsClient) error {
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if receipt := response.GetReceipt(); receipt != nil {
			f.outcome.Receipts = append(f.outcome.Receipts, receipt)
		} else {
			f.outcome.Refusals = append(f.outcome.Refusals, response.GetRefusal())
		}
		f.answered.Add(1)
		select {
		case <-f.window:
		default:
			return fmt.Errorf("an answer to nothing: %v", response)
		}
	}
}

// Advance waits until n more results have been answered.
func (f *Feed) Advance(n int64) {
	f.tb.Helper()
	target := f.answered.Load() + n
	Await(f.tb, "results to be answered", func() error {
		select {
		case <-f.ended:
			f.tb.Fatalf("the stream ended after %d answers: %v", f.answered.Load(), f.outcome.Err)
		default:
		}
		if answered := f.answered.Load(); answered < target {
			return fmt.Errorf("%d of %d are", answered, target)
		}
		return nil
	})
}

// Stop sends no more, and waits for the answers that are owed.
func (f *Feed) Stop() Outcome {
	f.stopping.Store(true)
	return f.Wait()
}

// Wait returns the outcome once the stream has ended.
func (f *Feed) Wait() Outcome {
	<-f.ended
	return f.outcome
}

// Complete returns an error unless every result got its receipt, in the order sent.
func (o Outcome) Complete() error {
	inOrder := slices.EqualFunc(o.Sent, o.Receipts, func(result *pb.MatchResult, receipt *pb.Receipt) bool {
		return result.GetMatchId() == receipt.GetMatchId()
	})
	switch {
	case o.Err != nil:
		return fmt.Errorf("the stream failed after %d receipts: %w", len(o.Receipts), o.Err)
	case len(o.Refusals) > 0:
		return fmt.Errorf("%d results were refused, the first with %v", len(o.Refusals), o.Refusals[0])
	case !inOrder:
		return fmt.Errorf("the %d receipts do not answer the %d results in order", len(o.Receipts), len(o.Sent))
	}
	return nil
}
