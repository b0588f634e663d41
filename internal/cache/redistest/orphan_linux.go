package redistest

import (
	"os/exec"
	"syscall"
)

// DieWithParent has the kernel kill cmd if this process ends first, as it does
// without any cleanup when a test times out. Call it before starting cmd.
func DieWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
