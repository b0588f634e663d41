// Package rig is the harness of the black-box tests. It builds and runs the programs,
// feeds them results and tickets, and audits what they answer.
//
// A function that takes a testing.TB ends the test when the rig itself cannot go on.
// The audits return errors instead, so that a test can show that they catch a fault.
package rig

import (
	"context"
	"testing"
	"time"
)

// Patience bounds every wait. It is generous, because only a failing test uses it up.
const Patience = time.Minute

const pollPeriod = 5 * time.Millisecond

// Context returns a context that ends with the test, or when Patience runs out.
func Context(tb testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(tb.Context(), Patience)
	tb.Cleanup(cancel)
	return ctx
}

// Await repeats check until it returns nil. If it never does, its last error ends the test.
func Await(tb testing.TB, what string, check func() error) {
	tb.Helper()
	poll, deadline := time.Tick(pollPeriod), time.After(Patience)
	for err := check(); err != nil; err = check() {
		select {
		case <-poll:
		case <-deadline:
			tb.Fatalf("waited %v for %s: %v", Patience, what, err)
		}
	}
}
