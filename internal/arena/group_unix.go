//go:build unix

package arena

import (
	"os/exec"
	"syscall"
)

// runAsGroup runs cmd in a process group of its own, which does not outlive it.
// The terminal's Ctrl-C does not reach the group, so it cannot pass for a crash.
func runAsGroup(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	err := cmd.Wait()
	_ = cmd.Cancel() // fails if the game has left nothing running
	return err
}
