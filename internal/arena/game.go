package arena

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

const (
	// keptOutput is how many bytes are kept from the end of each of a game's two outputs.
	keptOutput = 4096
	// pipeGrace is how long a game's outputs may stay open after it has ended.
	pipeGrace = time.Second
)

// verdicts gives the sides' ranks for each line that a game may end on.
var verdicts = map[string][2]int32{"first": {1, 2}, "second": {2, 1}, "draw": {1, 1}}

// pairing is the two agents of a game, in the order that the command gets them.
type pairing [2]string

func (p pairing) swapped() pairing { return pairing{p[1], p[0]} }

// playedGame is a game that has ended, with ranks or a failure.
type playedGame struct {
	pairing
	ranks   [2]int32
	failure *Failure
}

// FailureKind is a way in which a game can fail to give a result.
type FailureKind string

// The kinds of failure.
const (
	Crashed  FailureKind = "crashed"
	TimedOut FailureKind = "timed_out"
	Nonsense FailureKind = "nonsense"
)

// Failure is a game that gave no result.
type Failure struct {
	First  string      `json:"first"`
	Second string      `json:"second"`
	Kind   FailureKind `json:"kind"`
	Detail string      `json:"detail"`
	Stderr string      `json:"stderr"` // only the end of it
}

func (f *Failure) String() string {
	text := fmt.Sprintf("%q against %q %s", f.First, f.Second, f.Detail)
	if said := lastLine(f.Stderr); said != "" {
		text += fmt.Sprintf(": %.200q", said)
	}
	return text
}

// playGame runs the command once. What it returns means nothing if ctx has ended.
func (a Arena) playGame(ctx context.Context, agents pairing) playedGame {
	ctx, cancel := context.WithTimeout(ctx, a.Timeout)
	defer cancel()

	var stdout, stderr tail
	cmd := exec.CommandContext(ctx, a.Command[0], slices.Concat(a.Command[1:], agents[:])...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, pipeGrace
	// An agent has no business with the ladder that judges it.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SKILLSERVER_API_KEY=") })
	err := runAsGroup(cmd)
	if errors.Is(err, exec.ErrWaitDelay) {
		err = nil // the game ended well, but something that it started lingered
	}

	failed := func(kind FailureKind, format string, detail any) playedGame {
		return playedGame{pairing: agents, failure: &Failure{agents[0], agents[1], kind, fmt.Sprintf(format, detail), string(stderr)}}
	}
	verdict := lastLine(string(stdout))
	ranks, understood := verdicts[verdict]
	switch {
	case err != nil && ctx.Err() != nil:
		return failed(TimedOut, "timed out after %v", a.Timeout)
	case err != nil:
		return failed(Crashed, "crashed (%v)", err)
	case !understood:
		return failed(Nonsense, "ended on %.80q, not first, second or draw", verdict)
	}
	return playedGame{pairing: agents, ranks: ranks}
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	*t = append(*t, p...)
	*t = slices.Delete(*t, 0, max(len(*t)-keptOutput, 0))
	return len(p), nil
}

// lastLine returns the last line that is not blank, without the space around it.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:])
}
