package batch

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
)

// gate is a commit function that records each batch and waits to be told its outcome.
type gate struct {
	outcomes chan error
	batches  [][]int
}

func (g *gate) commit(_ context.Context, _ string, changes []int) error {
	g.batches = append(g.batches, changes)
	return <-g.outcomes
}

func submit(t *testing.T, g *Group[int], change int) *Batch[int] {
	t.Helper()
	batch, err := g.Submit(t.Context(), "key", change, 1)
	if err != nil {
		t.Fatal(err)
	}
	synctest.Wait()
	return batch
}

func TestChangesShareTheNextCommitUpToTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := &gate{outcomes: make(chan error)}
		g := NewGroup(3, gate.commit)
		for change := range 6 {
			submit(t, g, change)
		}
		close(gate.outcomes)
		g.Flush()
		if want := [][]int{{0}, {1, 2, 3}, {4, 5}}; !slices.EqualFunc(gate.batches, want, slices.Equal) {
			t.Errorf("batches = %v, want %v", gate.batches, want)
		}
	})
}

func TestAFailedCommitFailsThoseBehindIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := &gate{outcomes: make(chan error)}
		g := NewGroup(1, gate.commit)
		first, second := submit(t, g, 1), submit(t, g, 2)
		down := errors.New("down")
		gate.outcomes <- down
		for _, batch := range []*Batch[int]{first, second} {
			if err := batch.Wait(t.Context()); !errors.Is(err, down) {
				t.Errorf("Wait = %v, want %v", err, down)
			}
		}
		close(gate.outcomes)
		if err := g.Do(t.Context(), "key", 3, 1); err != nil {
			t.Errorf("a later change failed: %v", err)
		}
	})
}

func TestSubmitBlocksWhileTheBacklogIsFull(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := &gate{outcomes: make(chan error)}
		defer close(gate.outcomes)
		g := NewGroup(1, gate.commit)
		for change := range backlog {
			submit(t, g, change)
		}
		ctx, cancel := context.WithTimeout(t.Context(), commitTimeout/2)
		defer cancel()
		if _, err := g.Submit(ctx, "key", backlog, 1); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Submit = %v, want it to block", err)
		}
	})
}

func TestAPanicFailsItsBatchOnly(t *testing.T) {
	g := NewGroup(1, func(_ context.Context, _ string, changes []int) error {
		if changes[0] == 13 {
			panic("unlucky")
		}
		return nil
	})
	if err := g.Do(t.Context(), "key", 13, 1); err == nil || !strings.Contains(err.Error(), "unlucky") {
		t.Errorf("Do = %v, want the panic", err)
	}
	if err := g.Do(t.Context(), "key", 14, 1); err != nil {
		t.Errorf("a later change failed: %v", err)
	}
}
