package client

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	shortestPause = 20 * time.Millisecond
	longestPause  = time.Second
)

// transient reports whether trying again can help. A stream that ends early counts.
func transient(err error) bool {
	return status.Code(err) == codes.Unavailable || errors.Is(err, io.EOF)
}

// pacer spaces out attempts, doubling the pause each time. Its zero value starts afresh.
type pacer struct{ pause time.Duration }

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
