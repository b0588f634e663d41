package fault

import (
	"fmt"
	"runtime/debug"
)

// Recover, when deferred, turns a panic into *err. The error has no [Kind], so
// its stack goes to the log and never to a client.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}
