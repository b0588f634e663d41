package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Progress is a progress bar. It draws only on a terminal, and no command fails for it.
type Progress struct {
	bar *progressbar.ProgressBar
	log io.Writer // set in place of a terminal
}

// NewProgress returns a bar that is full after total steps.
func NewProgress(w io.Writer, doing string, total int) Progress {
	var log io.Writer
	if !isTerminal(w) {
		log, w = w, io.Discard
	}
	return Progress{progressbar.NewOptions(max(total, 1),
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(doing),
		progressbar.OptionSetWidth(20),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	), log}
}

// Add moves the bar on.
func (p Progress) Add(steps int) { _ = p.bar.Add(steps) }

// Step moves the bar on by one and rewords it. Off a terminal, it writes a line at each tenth.
func (p Progress) Step(doing string) {
	p.bar.Describe(doing)
	p.Add(1)
	if state := p.bar.State(); p.log != nil && state.CurrentNum%max(state.Max/10, 1) == 0 {
		fmt.Fprintf(p.log, "%s (%d/%d)\n", doing, state.CurrentNum, state.Max)
	}
}

// Set moves the bar to a place, out of a total that may have changed.
func (p Progress) Set(done, total int64) {
	p.bar.ChangeMax64(max(total, done+1)) // a full bar would end itself
	_ = p.bar.Set64(done)
}

// Clear takes the bar off the screen.
func (p Progress) Clear() { _ = p.bar.Finish() }

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
