package rig

import (
	"sync/atomic"
	"testing"
)

// Fleet is servers that share a store. Each has a place, which it passes on when it is replaced.
type Fleet struct {
	tb       testing.TB
	commands []Command
	servers  []atomic.Pointer[Server]
}

// StartFleet runs a server for each command, and returns once all are ready.
func StartFleet(tb testing.TB, commands ...Command) *Fleet {
	tb.Helper()
	f := &Fleet{tb: tb, commands: commands, servers: make([]atomic.Pointer[Server], len(commands))}
	for place := range commands {
		f.Replace(place)
	}
	return f
}

// Size returns the number of places.
func (f *Fleet) Size() int { return len(f.servers) }

// Server returns the latest server in a place, dead or alive. Any goroutine may call it.
func (f *Fleet) Server(place int) *Server { return f.servers[place].Load() }

// Replace starts a new server in a place.
func (f *Fleet) Replace(place int) {
	f.tb.Helper()
	f.servers[place].Store(Connect(f.commands[place].Start(f.tb)))
}
