package redistest

import (
	"io"
	"net"
	"regexp"
	"sync"
	"sync/atomic"
	"testing"
)

// committed matches the reply to a transaction that was carried out, and not aborted by WATCH.
var committed = regexp.MustCompile(`QUEUED\r\n\*[1-9]`)

// Proxy stands before one Redis and can spoil a chosen request. It takes each read for
// a whole request or reply, which on loopback a small one is.
type Proxy struct {
	tb        testing.TB
	listener  net.Listener
	target    string
	hold, cut atomic.Pointer[Trap]
}

// Trap waits for one request. It is safe for concurrent use.
type Trap struct {
	wants    func(request []byte) bool
	sprung   atomic.Bool
	released chan struct{}
	release  func()
}

// StartProxy relays connections to a server until the test ends.
func StartProxy(tb testing.TB, target *Server) *Proxy {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = listener.Close() })
	p := &Proxy{tb: tb, listener: listener, target: target.Addr()}
	go p.accept()
	return p
}

// URL returns the proxy's address as a redis:// URL.
func (p *Proxy) URL() string { return "redis://" + p.listener.Addr().String() }

// CutReply hangs up in place of the reply to the next wanted transaction that Redis carries out.
func (p *Proxy) CutReply(wants func(request []byte) bool) *Trap { return p.set(&p.cut, wants) }

// Hold keeps the next wanted request from Redis until the trap is released.
func (p *Proxy) Hold(wants func(request []byte) bool) *Trap { return p.set(&p.hold, wants) }

func (p *Proxy) set(place *atomic.Pointer[Trap], wants func([]byte) bool) *Trap {
	trap := &Trap{wants: wants, released: make(chan struct{})}
	trap.release = sync.OnceFunc(func() {
		place.CompareAndSwap(trap, nil)
		close(trap.released)
	})
	p.tb.Cleanup(trap.Release)
	place.Store(trap)
	return trap
}

// Sprung reports whether the trap has caught its request.
func (t *Trap) Sprung() bool { return t.sprung.Load() }

// Release disarms the trap, and lets a request that it holds go on. It may be repeated.
func (t *Trap) Release() { t.release() }

func (t *Trap) awaits(request []byte) bool { return t != nil && !t.Sprung() && t.wants(request) }

// spring reports whether the caller is the first to do so.
func (t *Trap) spring() bool { return t.sprung.CompareAndSwap(false, true) }

func (p *Proxy) accept() {
	for {
		client, err := p.listener.Accept()
		if err != nil {
			return
		}
		go p.relay(client)
	}
}

func (p *Proxy) relay(client net.Conn) {
	defer client.Close()
	store, err := net.Dial("tcp", p.target)
	if err != nil {
		return
	}
	var doomed atomic.Pointer[Trap] // set while the reply that is owed is one to cut
	go func() {
		defer store.Close()
		_, _ = io.Copy(writerFunc(func(request []byte) (int, error) {
			if hold := p.hold.Load(); hold.awaits(request) && hold.spring() {
				<-hold.released
			}
			if cut := p.cut.Load(); cut.awaits(request) {
				doomed.Store(cut)
			}
			return store.Write(request)
		}), client)
	}()
	_, _ = io.Copy(writerFunc(func(reply []byte) (int, error) {
		if cut := doomed.Swap(nil); cut != nil && committed.Match(reply) && cut.spring() {
			return 0, io.ErrClosedPipe
		}
		return client.Write(reply)
	}), store)
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }
