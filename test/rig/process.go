package rig

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/cache/redistest"
)

// Command is one run of a built program.
type Command struct {
	Program string // the name of one under cmd, or an absolute path
	Args    []string
	Env     []string // NAME=value; the caller's own SKILLSERVER_ variables are left out
}

// Skillserver returns the command skillserver with the given arguments.
func Skillserver(args ...string) Command { return Command{Program: "skillserver", Args: args} }

// Loadgen returns the command loadgen with the given arguments.
func Loadgen(args ...string) Command { return Command{Program: "loadgen", Args: args} }

// WithEnv returns the command with more variables, each as NAME=value.
func (c Command) WithEnv(env ...string) Command {
	c.Env = slices.Concat(c.Env, env)
	return c
}

func (c Command) String() string { return c.Program + " " + strings.Join(c.Args, " ") }

// Start runs the command in an empty folder. The process is killed when the test ends,
// and if the test has failed its standard error is shown.
func (c Command) Start(tb testing.TB) *Process {
	tb.Helper()
	if err := noteSources(); err != nil {
		tb.Fatal(err)
	}
	path := c.Program
	if !filepath.IsAbs(path) {
		path = filepath.Join(programDir, path)
	}
	p := &Process{tb: tb, cmd: exec.Command(path, c.Args...), exited: make(chan struct{})}
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SKILLSERVER_") })
	p.cmd.Env = slices.Concat(inherited, []string{"GORACE=atexit_sleep_ms=0"}, c.Env)
	p.cmd.Dir = tb.TempDir()
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	redistest.DieWithParent(p.cmd)
	if err := p.cmd.Start(); err != nil {
		tb.Fatalf("%v: %v", c, err)
	}
	go func() {
		defer close(p.exited)
		_ = p.cmd.Wait() // Process.Wait reports the exit code
	}()

	tb.Cleanup(func() {
		p.Kill()
		if strings.Contains(p.Stderr(), "WARNING: DATA RACE") {
			tb.Errorf("%v has a data race", c)
		}
		if tb.Failed() {
			tb.Logf("standard error of %v:\n%s", c, p.Stderr())
		}
	})
	return p
}

// Run runs the command, which must succeed, and returns its standard output.
func (c Command) Run(tb testing.TB) string {
	tb.Helper()
	p := c.Start(tb)
	if code := p.Wait(); code != 0 {
		tb.Fatalf("%v: exit code %d, after printing:\n%s", c, code, p.Stdout())
	}
	return p.Stdout()
}

// RunJSON runs the command with --json and decodes the one object that it must print.
func (c Command) RunJSON(tb testing.TB, object any) {
	tb.Helper()
	c.Args = append(slices.Clone(c.Args), "--json")
	output := c.Run(tb)
	if err := json.Unmarshal([]byte(output), object); err != nil {
		tb.Fatalf("%v: %v in:\n%s", c, err, output)
	}
}

// Process is a program that has been started.
type Process struct {
	tb             testing.TB
	cmd            *exec.Cmd
	stdout, stderr transcript
	exited         chan struct{}
}

// Stdout returns the standard output so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr returns the standard error so far.
func (p *Process) Stderr() string { return p.stderr.String() }

// Signal sends a signal to the process, which must be running.
func (p *Process) Signal(signal os.Signal) {
	p.tb.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.tb.Fatalf("send %v: %v", signal, err)
	}
}

// Kill sends SIGKILL and waits until the process has gone. It may be repeated.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // fails only if it has gone already
	<-p.exited
}

// Wait returns the exit code once the process ends, or -1 if a signal ended it.
func (p *Process) Wait() int {
	p.tb.Helper()
	select {
	case <-p.exited:
	case <-time.After(Patience):
		p.tb.Fatalf("%v is still running after %v", p.cmd, Patience)
	}
	return p.cmd.ProcessState.ExitCode()
}

// WaitForPeakMemory waits for the process to end, and returns the last PeakMemory that could be read.
func (p *Process) WaitForPeakMemory() (peak int64) {
	for ticker := time.Tick(10 * time.Millisecond); ; {
		select {
		case <-ticker:
			if latest, err := p.PeakMemory(); err == nil {
				peak = latest
			}
		case <-p.exited:
			return peak
		}
	}
}

// PeakMemory returns the most bytes that the running process has had resident. Only Linux tells.
func (p *Process) PeakMemory() (int64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	var kibibytes int64
	_, figure, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(figure, &kibibytes)
	return kibibytes << 10, err
}

// transcript is output that can be read while it is being written.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}
