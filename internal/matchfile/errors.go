package matchfile

import (
	"fmt"
	"slices"
	"strings"
)

// faultsShown is how many bad rows are kept with their causes.
const faultsShown = 10

// Error is a fault in a file's content.
type Error struct {
	Line  int
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Cause) }
func (e *Error) Unwrap() error { return e.Cause }

// BadRows is the faults that [Options.SkipBad] would pass over, one for each match.
type BadRows struct {
	Count int
	First []*Error // the earliest few, by line
}

func (b *BadRows) Error() string {
	var text strings.Builder
	for _, fault := range b.First {
		fmt.Fprintln(&text, fault)
	}
	if more := b.Count - len(b.First); more > 0 {
		fmt.Fprintf(&text, "and %d more\n", more)
	}
	return text.String() + "correct the file, or pass --skip-bad to go on without what is bad"
}

// Unwrap returns the earliest fault.
func (b *BadRows) Unwrap() error { return b.First[0] }

func (b *BadRows) add(fault *Error) {
	b.Count++
	at, _ := slices.BinarySearchFunc(b.First, fault.Line, func(e *Error, line int) int { return e.Line - line })
	b.First = slices.Insert(b.First, at, fault)
	b.First = b.First[:min(len(b.First), faultsShown)]
}

// doubt is a spelling that can be read in two ways. Skipping its rows would drop
// good matches, so it always stops the reading.
type doubt string

func (d doubt) Error() string { return string(d) }
