package server

import (
	"strings"
	"testing"

	"go.uber.org/zap"
)

// This calls secure and not Start, so that nothing is bound beyond loopback even if it fails.
func TestListeningBeyondLoopbackNeedsKeys(t *testing.T) {
	const loopback = "127.0.0.1:0"
	s := &Server{log: zap.NewNop()}
	for address, exposed := range map[string]bool{
		loopback: false, "[::1]:0": false, "localhost:0": false,
		":0": true, "0.0.0.0:0": true, "[::]:0": true, "192.0.2.1:0": true,
	} {
		for _, config := range []Config{{Listen: address}, {Listen: loopback, HTTPListen: address}} {
			err := s.secure(t.Context(), config)
			if (err != nil) != exposed || (exposed && !strings.Contains(err.Error(), "--insecure")) {
				t.Errorf("gRPC on %q and HTTP on %q: got %v", config.Listen, config.HTTPListen, err)
			}
		}
		for _, config := range []Config{{Insecure: true}, {APIKeys: "keys"}} {
			if err := s.checkExposure(t.Context(), "--listen", address, config); err != nil {
				t.Errorf("%q with keys or --insecure: %v", address, err)
			}
		}
	}
}
