package client

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	shortestPause = 20 * time.Millisecond
	longestPause  = time.Second
)

// Retry calls a stub's method, such as c.Ratings.GetPlayers, and repeats the call with
// back-off while it fails with UNAVAILABLE. Once ctx ends, it returns the last attempt's error.
//
// A failed call may have taken effect, so a request that changes anything should carry its id.
func Retry[Request, Response any](
	ctx context.Context,
	method func(context.Context, Request, ...grpc.CallOption) (Response, error),
	request Request,
	options ...grpc.CallOption,
) (response Response, err error) {
	// Why the server is unavailable says more than that time ran out.
	_ = new(pacer).repeat(ctx, func(ctx context.Context) error {
		response, err = method(ctx, request, options...)
		return err
	})
	return response, err
}

// transient reports whether trying again can help. A stream that ends early counts.
func transient(err error) bool {
	return status.Code(err) == codes.Unavailable || errors.Is(err, io.EOF)
}

// pacer spaces out attempts, doubling the pause each time. Its zero value starts afresh.
type pacer struct{ pause time.Duration }

// repeat makes attempts until one ends in a way that is not transient, or ctx ends.
func (p *pacer) repeat(ctx context.Context, attempt func(context.Context) error) error {
	for {
		if err := attempt(ctx); !transient(err) {
			return err
		}
		if err := p.wait(ctx); err != nil {
			return err
		}
	}
}

// wait returns when the next attempt is due, or with an error if ctx ends first.
func (p *pacer) wait(ctx context.Context) error {
	p.pause = min(max(2*p.pause, shortestPause), longestPause)
	// Jitter keeps the clients of a restarted server from all returning at once.
	due := time.NewTimer(p.pause/2 + rand.N(p.pause/2))
	defer due.Stop()
	select {
	case <-due.C:
		return nil
	case <-ctx.Done():
		return contextError(ctx.Err())
	}
}
