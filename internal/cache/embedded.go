package cache

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache/journal"
)

// expiryTick is how often the embedded store's TTLs run down. Each time costs a pass over all keys.
const expiryTick = 2 * time.Second

// embedded is miniredis with a journal, which makes ladders and definitions durable.
type embedded struct {
	server     *miniredis.Miniredis
	log        *zap.Logger
	stop       context.CancelFunc
	upkeep     sync.WaitGroup
	compacting sync.Mutex
	bells      bells

	mu      sync.Mutex // spans EXEC, append and sync, so that the journal keeps the store's order
	journal *journal.Journal
	growth  growth
	broken  error // memory and the journal may differ, so nothing more is written
}

// OpenEmbedded starts a store in this process, with its journal in dir.
func OpenEmbedded(ctx context.Context, dir string, log *zap.Logger) (*Store, error) {
	// miniredis's in-memory pipe deadlocks on a long pipeline, so it listens on
	// loopback, where the password keeps other local users out.
	server, password := miniredis.NewMiniRedis(), rand.Text()
	server.RequireAuth(password)
	if err := server.StartAddr("127.0.0.1:0"); err != nil {
		return nil, fmt.Errorf("start the embedded store: %w", err)
	}
	// No timeout: a slow commit that was given up on would have an unknown outcome.
	s := connect(single(redis.Options{Addr: server.Addr(), Password: password, ReadTimeout: -1}))

	e := &embedded{server: server, log: log}
	opened, err := journal.Open(dir, log, func(tx journal.Transaction) error {
		e.growth.note(tx)
		return (&writes{commands: tx}).exec(ctx, s.redis)
	})
	if err != nil {
		defer server.Close()
		return nil, errors.Join(err, s.Close())
	}

	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	s.embedded, e.stop, e.journal = e, stop, opened
	e.upkeep.Go(func() { e.keepUp(ctx) })
	return s, nil
}

// exec commits a transaction and returns once it is on disk. Even one with nothing to
// write waits for the journal, as its caller may be about to vouch for an earlier one.
func (e *embedded) exec(ctx context.Context, conn redis.Cmdable, w *writes) error {
	if !w.durable {
		return w.exec(ctx, conn)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.broken != nil {
		return e.broken
	}
	if len(w.commands) == 0 {
		return checkWatch(ctx, conn)
	}
	err := w.exec(context.WithoutCancel(ctx), conn)
	if errors.Is(err, redis.TxFailedErr) {
		return err
	}
	if err == nil {
		err = e.journal.Append(w.commands)
		e.growth.note(w.commands)
	}
	if err != nil {
		e.broken = fmt.Errorf("writes have stopped until a restart: %w", err)
		e.log.Error("the embedded store failed to commit", zap.Error(err))
	}
	return e.broken
}

// settled waits for the commit under way and reports whether all are on disk.
func (e *embedded) settled() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	return unavailable(e.broken)
}

// keepUp moves miniredis's clock, which otherwise stands still, and keeps the journal short.
func (e *embedded) keepUp(ctx context.Context) {
	ticker := time.NewTicker(expiryTick)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			e.server.FastForward(expiryTick)
			e.compactIfDue()
		case <-ctx.Done():
			return
		}
	}
}

func (e *embedded) close() error {
	e.stop()
	e.upkeep.Wait()
	e.server.Close()
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.journal.Close()
}

// bells stand in for blocking reads, which miniredis retries after every command from anyone.
type bells struct {
	mu      sync.Mutex
	waiting map[string]chan struct{}
}

// next returns a channel that closes when key is next rung.
func (b *bells) next(key string) <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting == nil {
		b.waiting = make(map[string]chan struct{})
	}
	if b.waiting[key] == nil {
		b.waiting[key] = make(chan struct{})
	}
	return b.waiting[key]
}

func (b *bells) ring(key string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if bell, ok := b.waiting[key]; ok {
		close(bell)
		delete(b.waiting, key)
	}
}
