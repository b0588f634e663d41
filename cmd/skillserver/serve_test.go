package main

import (
	"testing"

	"github.com/alecthomas/kong"

	"github.com/skillserver/skillserver/internal/access"
)

func TestServeLimits(t *testing.T) {
	parse := func(args ...string) (access.Limits, error) {
		var command serveCmd
		_, err := kong.Must(&command).Parse(args)
		return command.settings(nil).Limits, err
	}
	defaults := access.NewGate(access.Limits{}).Limits()
	if got, err := parse(); err != nil || got != defaults {
		t.Errorf("by default: got %+v and %v, want %+v", got, err, defaults)
	}
	set := access.Limits{MessageBytes: 1, Streams: 2, CallsPerSecond: 3}
	if got, err := parse("--max-message-bytes=1", "--max-streams=2", "--max-calls-per-second=3"); err != nil || got != set {
		t.Errorf("with flags: got %+v and %v, want %+v", got, err, set)
	}
	if _, err := parse("--max-streams=0"); err == nil {
		t.Error("a limit of 0 was taken, and would have meant the default")
	}
}
