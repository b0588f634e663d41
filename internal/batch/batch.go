// Package batch is group commit: changes that arrive while one commit is under way
// share the next. There is no timer, so a lone change waits for nothing.
package batch

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/skillserver/skillserver/internal/fault"
)

const (
	// backlog is how many full batches may wait, over all keys, before Submit blocks.
	backlog = 8
	// commitTimeout bounds a commit, which belongs to no one caller's deadline.
	commitTimeout = 10 * time.Second
)

// Group commits changes of type C in order of submission, one batch at a time per key.
type Group[C any] struct {
	commit func(ctx context.Context, key string, changes []C) error
	limit  int
	room   *semaphore.Weighted

	mu    sync.Mutex
	lanes map[string][]*Batch[C] // a key is present while a goroutine is committing for it
}

// NewGroup returns a Group whose batches weigh at most limit, unless one change does by itself.
func NewGroup[C any](limit int, commit func(ctx context.Context, key string, changes []C) error) *Group[C] {
	return &Group[C]{
		commit: commit,
		limit:  limit,
		room:   semaphore.NewWeighted(int64(backlog * limit)),
		lanes:  make(map[string][]*Batch[C]),
	}
}

// Batch is changes that are committed together.
type Batch[C any] struct {
	changes []C
	weight  int
	done    chan struct{}
	err     error
}

// Wait returns the outcome of the commit. If ctx ends first, the commit still goes ahead.
func (b *Batch[C]) Wait(ctx context.Context) error {
	select {
	case <-b.done:
		return b.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Submit queues a change and returns its batch. It blocks while the backlog is full.
func (g *Group[C]) Submit(ctx context.Context, key string, change C, weight int) (*Batch[C], error) {
	weight = min(max(weight, 1), g.limit)
	if err := g.room.Acquire(ctx, int64(weight)); err != nil {
		return nil, err
	}

	g.mu.Lock()
	defer g.mu.Unlock()
	lane, running := g.lanes[key]
	if len(lane) == 0 || lane[len(lane)-1].weight+weight > g.limit {
		lane = append(lane, &Batch[C]{done: make(chan struct{})})
		g.lanes[key] = lane
	}
	last := lane[len(lane)-1]
	last.changes = append(last.changes, change)
	last.weight += weight
	if !running {
		go g.drain(key)
	}
	return last, nil
}

// Do submits a change and waits for its commit.
func (g *Group[C]) Do(ctx context.Context, key string, change C, weight int) error {
	batch, err := g.Submit(ctx, key, change, weight)
	if err != nil {
		return err
	}
	return batch.Wait(ctx)
}

// Flush waits until every change submitted so far has been committed or has failed.
func (g *Group[C]) Flush() {
	all := int64(backlog * g.limit)
	_ = g.room.Acquire(context.Background(), all) // fails only when its context ends
	g.room.Release(all)
}

func (g *Group[C]) drain(key string) {
	for batch := g.next(key); batch != nil; batch = g.next(key) {
		err := g.attempt(key, batch)
		if err != nil {
			// Those behind must not overtake it, nor each wait out a timeout of their own.
			for _, waiting := range g.takeAll(key) {
				g.finish(waiting, err)
			}
		}
		g.finish(batch, err)
	}
}

// attempt commits a batch. No caller is on this goroutine to contain a panic, so it becomes the batch's error.
func (g *Group[C]) attempt(key string, batch *Batch[C]) (err error) {
	defer fault.Recover(&err)
	ctx, cancel := context.WithTimeout(context.Background(), commitTimeout)
	defer cancel()
	return g.commit(ctx, key, batch.changes)
}

// next takes the key's oldest batch, or closes its lane if there is none.
func (g *Group[C]) next(key string) *Batch[C] {
	g.mu.Lock()
	defer g.mu.Unlock()
	lane := g.lanes[key]
	if len(lane) == 0 {
		delete(g.lanes, key)
		return nil
	}
	g.lanes[key] = lane[1:]
	return lane[0]
}

func (g *Group[C]) takeAll(key string) []*Batch[C] {
	g.mu.Lock()
	defer g.mu.Unlock()
	lane := g.lanes[key]
	g.lanes[key] = nil
	return lane
}

func (g *Group[C]) finish(batch *Batch[C], err error) {
	batch.changes, batch.err = nil, err
	close(batch.done)
	g.room.Release(int64(batch.weight))
}
