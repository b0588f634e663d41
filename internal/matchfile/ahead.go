package matchfile

import (
	"iter"
	"sync"
)

const batchRows = 1024

// batch is some rows, and the error that follows them.
type batch struct {
	rows  []row
	cells []string // of all the rows
	err   error
}

// readAhead decodes and splits rows on another goroutine, while the caller parses them.
// As with all, a row holds until the next.
func readAhead(all iter.Seq2[row, error]) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		const batches = 4
		full, empty := make(chan *batch, batches), make(chan *batch, batches)
		for range batches {
			empty <- new(batch)
		}
		var reader sync.WaitGroup
		reader.Go(func() { fillBatches(all, empty, full) })
		defer reader.Wait()
		defer close(empty)

		for b := range full {
			for _, r := range b.rows {
				if !yield(r, nil) {
					return
				}
			}
			if b.err != nil {
				yield(row{}, b.err)
				return
			}
			b.rows, b.cells = b.rows[:0], b.cells[:0]
			empty <- b
		}
	}
}

// fillBatches runs until the rows end or empty is closed. full has room for every batch.
func fillBatches(all iter.Seq2[row, error], empty <-chan *batch, full chan<- *batch) {
	defer close(full)
	b := <-empty
	for r, err := range all {
		if b.err = err; err != nil {
			break
		}
		start := len(b.cells)
		b.cells = append(b.cells, r.cells...)
		if b.rows = append(b.rows, row{r.line, b.cells[start:]}); len(b.rows) == batchRows {
			full <- b
			if b = <-empty; b == nil {
				return
			}
		}
	}
	full <- b
}
