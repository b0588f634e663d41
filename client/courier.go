package client

import (
	"context"
	"errors"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

var errOutOfPatience = errors.New("out of patience")

// courier is the goroutine behind a [Reporter]. It carries reports over one stream after another.
type courier struct {
	ratings  pb.RatingServiceClient
	target   string
	patience time.Duration
	fresh    <-chan *report
	finish   func(*report)

	backlog []*report // taken from fresh and not finished, oldest first
	pace    pacer
	setback error       // the last failure since an answer
	alarm   *time.Timer // runs while an answer is owed
	giveUp  func()
	waiting bool // the alarm is running
}

// deliver returns nil once fresh is closed and every report is finished.
func (c *courier) deliver(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	c.giveUp = func() { cancel(errOutOfPatience) }
	defer c.stopAlarm()

	for ctx.Err() == nil {
		if len(c.backlog) == 0 {
			// Connect only when there is something to send.
			select {
			case next, open := <-c.fresh:
				if !open {
					return nil
				}
				c.backlog = append(c.backlog, next)
			case <-ctx.Done():
				continue
			}
		}
		err := c.stream(ctx)
		if err == nil || ctx.Err() != nil {
			continue
		}
		if !transient(err) {
			return err
		}
		c.setback = err
		_ = c.pace.wait(ctx) // the loop's condition sees the same error
	}
	if !errors.Is(context.Cause(ctx), errOutOfPatience) {
		return contextError(ctx.Err())
	}
	cause := "it is silent"
	if c.setback != nil {
		cause = status.Convert(c.setback).Message()
	}
	return status.Errorf(codes.Unavailable, "no receipt from %s for %v: %s", c.target, c.patience, cause)
}

// stream sends the backlog and then fresh reports on one stream, until there are no more or it fails.
func (c *courier) stream(ctx context.Context) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	c.startAlarm()
	stream, err := c.ratings.StreamResults(ctx)
	if err != nil {
		return err
	}

	sending, stopSending := context.WithCancel(ctx)
	defer stopSending()
	sent := make(chan *report, cap(c.fresh))
	go send(sending, stream, slices.Clone(c.backlog), c.fresh, sent)

	c.backlog = c.backlog[:0]
	var refused, broken error
	for next := range sent {
		if broken == nil && !next.answered() {
			if broken = c.await(stream, next); broken != nil {
				hangUp()
			} else if status.Code(next.err) == codes.Unavailable {
				// Whatever is sent from here on would overtake this result. Those
				// already on their way cannot be recalled, so their answers are kept.
				refused, next.err = next.err, nil
				stopSending()
			}
		}
		if next.answered() && len(c.backlog) == 0 {
			c.stopAlarm()
			c.pace, c.setback = pacer{}, nil
			c.finish(next)
		} else {
			c.backlog = append(c.backlog, next)
		}
	}
	if broken != nil {
		return broken
	}
	return refused
}

// await reads the stream's next response, which is the answer to next.
func (c *courier) await(stream pb.RatingService_StreamResultsClient, next *report) error {
	c.startAlarm()
	response, err := stream.Recv()
	if err != nil {
		return err
	}
	receipt, want := response.GetReceipt(), next.request.GetResult().GetMatchId()
	switch {
	case receipt == nil:
		next.err = refusalError(response.GetRefusal())
	case receipt.GetMatchId() == want:
		next.receipt = receipt
	default:
		return status.Errorf(codes.Internal, "the server answered match %q with the receipt of %q", want, receipt.GetMatchId())
	}
	return nil
}

// send writes reports to the stream until ctx ends, and passes each one that it takes
// to sent. It ignores failed writes, since the reader of the stream is told the cause.
func send(ctx context.Context, stream pb.RatingService_StreamResultsClient, backlog []*report, fresh <-chan *report, sent chan<- *report) {
	defer close(sent)
	defer func() { _ = stream.CloseSend() }()
	write := func(next *report) {
		owed, request := !next.answered(), next.request
		sent <- next
		if owed {
			_ = stream.Send(request)
		}
	}
	for _, next := range backlog {
		write(next)
	}
	for ctx.Err() == nil {
		select {
		case next, open := <-fresh:
			if !open {
				return
			}
			write(next)
		case <-ctx.Done():
		}
	}
}

func (c *courier) startAlarm() {
	if c.waiting || c.patience <= 0 {
		return
	}
	c.waiting = true
	if c.alarm == nil {
		c.alarm = time.AfterFunc(c.patience, c.giveUp)
	} else {
		c.alarm.Reset(c.patience)
	}
}

func (c *courier) stopAlarm() {
	if c.waiting {
		c.waiting = false
		c.alarm.Stop()
	}
}
