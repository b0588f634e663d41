package fault

import (
	"fmt"
	"runtime/debug"
)

// Recover turns a panic into *err, when deferred. The error has no [Kind], so
// its stack goes to the log and never to a client.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}
