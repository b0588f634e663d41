//go:build unix

package arena

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestNothingOutlivesAGame(t *testing.T) {
	for name, game := range map[string]struct {
		script    string
		cancelled bool
	}{
		"cancelled": {"sleep 60 & echo started; wait", true},
		"finished":  {"sleep 60 & echo started", false},
	} {
		t.Run(name, func(t *testing.T) {
			// The pipe ends only when the last process that holds it has.
			r, w, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer r.Close()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			cmd := exec.CommandContext(ctx, "sh", "-c", game.script)
			cmd.Stdout = w
			go func() {
				defer w.Close()
				_ = runAsGroup(cmd)
			}()

			output := bufio.NewReader(r)
			if _, err := output.ReadString('\n'); err != nil {
				t.Fatal(err)
			}
			if game.cancelled {
				cancel()
			}
			if err := r.SetReadDeadline(time.Now().Add(20 * time.Second)); err != nil {
				t.Fatal(err)
			}
			if _, err := io.ReadAll(output); err != nil {
				t.Errorf("the game's child is still running: %v", err)
			}
		})
	}
}
