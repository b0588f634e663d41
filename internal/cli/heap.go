package cli

import "runtime"

// ballastBytes is about how much garbage gathers between two collections, however little is live.
const ballastBytes = 32 << 20

// CollectSparingly keeps a program whose heap is a few megabytes from collecting it many times a
// second, until release is called. A higher GOGC would multiply a large heap too. The ballast is
// never touched, so it takes no memory itself.
func CollectSparingly() (release func()) {
	ballast := make([]byte, ballastBytes)
	return func() { runtime.KeepAlive(ballast) }
}
