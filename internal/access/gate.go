package access

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/skillserver/skillserver/internal/fault"
)

// Gate admits calls by their key's role and limits. Until it is given keys, it takes
// every caller for an admin. It is safe for concurrent use.
type Gate struct {
	limits    Limits
	anonymous *key
	keys      atomic.Pointer[keyring]

	mu     sync.Mutex // makes admitting a stream and recording it one step, which SetKeys cannot come between
	passes map[*pass]struct{}
}

// pass is an open stream.
type pass struct {
	key    *key
	need   Role
	revoke context.CancelCauseFunc
}

// NewGate returns a gate that has no keys.
func NewGate(limits Limits) *Gate {
	limits = limits.withDefaults()
	return &Gate{limits: limits, anonymous: &key{usage: newUsage(limits)}, passes: make(map[*pass]struct{})}
}

// Limits returns the limits in force.
func (g *Gate) Limits() Limits { return g.limits }

// Locked reports whether the gate has keys.
func (g *Gate) Locked() bool { return g.keys.Load() != nil }

// SetKeys replaces the keys with those in the text of a key file, and ends the streams
// that they no longer allow. After an error nothing has changed.
func (g *Gate) SetKeys(text []byte) error {
	ring, err := parseKeys(string(text))
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for i := range ring {
		ring[i].usage = g.usageOf(ring[i].digest)
	}
	g.keys.Store(&ring)
	for p := range g.passes {
		if p.need == Public {
			continue
		}
		if _, err := ring.authorize(p.key.digest, p.need); err != nil {
			p.revoke(err)
		}
	}
	return nil
}

func (g *Gate) usageOf(d digest) *usage {
	if ring := g.keys.Load(); ring != nil {
		if known := ring.find(d); known != nil {
			return known.usage
		}
	}
	return newUsage(g.limits)
}

// Authorize checks the values of an authorization header against a role. It counts no call.
func (g *Gate) Authorize(authorization []string, need Role) error {
	_, err := g.identify(authorization, need)
	return err
}

func (g *Gate) identify(authorization []string, need Role) (*key, error) {
	ring := g.keys.Load()
	if ring == nil || need == Public {
		return g.anonymous, nil
	}
	shown, err := bearer(authorization)
	if err != nil {
		return nil, err
	}
	return ring.authorize(shown, need)
}

// admit authorizes a call and counts it. Health checks go uncounted, so that a busy server does not seem dead.
func (g *Gate) admit(authorization []string, need Role) (*key, error) {
	k, err := g.identify(authorization, need)
	if err != nil || need == Public {
		return k, err
	}
	return k, k.usage.call()
}

// open admits a stream, which calls close when it ends. If it loses its right before then, revoke is told why.
func (g *Gate) open(authorization []string, need Role, revoke context.CancelCauseFunc) (*pass, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k, err := g.admit(authorization, need)
	if err != nil {
		return nil, err
	}
	if k.usage.streams >= g.limits.Streams {
		return nil, fault.TooManyStreams.Errorf("over the limit of %d open streams for one key (--max-streams)", g.limits.Streams)
	}
	k.usage.streams++
	p := &pass{k, need, revoke}
	g.passes[p] = struct{}{}
	return p, nil
}

func (g *Gate) close(p *pass) {
	g.mu.Lock()
	defer g.mu.Unlock()
	p.key.usage.streams--
	delete(g.passes, p)
}
