package arena

import (
	"os/exec"
	"strconv"
	"syscall"
)

// runAsGroup runs cmd so that cancelling it ends every process that it has started.
// The console's Ctrl-C does not reach the group, so it cannot pass for a crash.
func runAsGroup(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	cmd.Cancel = func() error {
		return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run()
	}
	return cmd.Run()
}
