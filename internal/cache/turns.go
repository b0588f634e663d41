package cache

import (
	"context"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	// turnLength is how long a server that dies in its turn holds up the others.
	turnLength = 500 * time.Millisecond
	// contentionMemory is how long a server goes on taking turns after meeting another.
	contentionMemory = 2 * time.Second
	// bellWait, in seconds, bounds the wait for a release that is never announced.
	bellWait = "0.1"
)

// turns is an advisory lock on heads that several servers are moving. It saves wasted
// work and keeps a slow server from always losing. Safety rests on WATCH alone,
// so its errors are ignored, and a server on its own never pays for it.
type turns struct {
	mu        sync.Mutex
	contended map[string]time.Time // by head: until when
}

// contend notes that another server is moving head.
func (t *turns) contend(head string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.contended == nil {
		t.contended = make(map[string]time.Time)
	}
	t.contended[head] = time.Now().Add(contentionMemory)
}

func (t *turns) isContended(head string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	until, ok := t.contended[head]
	if ok && time.Now().After(until) {
		delete(t.contended, head)
		return false
	}
	return ok
}

// take waits for this server's turn on head, if it needs one.
func (t *turns) take(ctx context.Context, client redis.UniversalClient, head string) (release func()) {
	for t.isContended(head) {
		taken, err := client.SetNX(ctx, turnKey(head), "", turnLength).Result()
		if err != nil {
			break
		}
		if taken {
			return func() { endTurn(ctx, client, head) }
		}
		t.contend(head)
		client.Do(ctx, "blpop", bellKey(head), bellWait)
	}
	return func() {}
}

// endTurn wakes the server that has waited longest.
func endTurn(ctx context.Context, client redis.UniversalClient, head string) {
	pipe := client.TxPipeline()
	pipe.Del(ctx, turnKey(head), bellKey(head))
	pipe.RPush(ctx, bellKey(head), "")
	pipe.PExpire(ctx, bellKey(head), turnLength)
	_, _ = pipe.Exec(ctx) // the turn lapses by itself
}
