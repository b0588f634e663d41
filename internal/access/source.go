package access

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"
)

// pollPeriod is how often files are looked at. Polling, unlike a notification, follows
// a swapped symbolic link, which is how Kubernetes updates a secret.
const pollPeriod = 250 * time.Millisecond

// Source is files whose contents are in force, and are put in force again when they change.
type Source struct {
	name  string
	paths []string
	apply func(files [][]byte) error // changes nothing if it fails

	mu    sync.Mutex
	tried digest // the fingerprint when they were last loaded, well or not
}

// Source returns the source that sets the gate's keys from a file.
func (g *Gate) Source(path string) *Source {
	return &Source{name: "API keys", paths: []string{path}, apply: func(files [][]byte) error { return g.SetKeys(files[0]) }}
}

// Load puts the files in force, or leaves things as they were.
func (s *Source) Load() (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tried = s.fingerprint()
	files := make([][]byte, len(s.paths))
	for i, path := range s.paths {
		if files[i], err = os.ReadFile(path); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	if err := s.apply(files); err != nil {
		return fmt.Errorf("%s in %s: %w", s.name, strings.Join(s.paths, ", "), err)
	}
	return nil
}

// Reload is [Source.Load] with the outcome in the log.
func (s *Source) Reload(log *zap.Logger) {
	if err := s.Load(); err != nil {
		log.Error("keeping the old "+s.name, zap.Error(err))
		return
	}
	log.Info("reloaded the " + s.name)
}

// Watch reloads the files after each change, until ctx ends. It waits for them to look
// the same twice running, lest a half-written file revoke the keys in its other half.
func (s *Source) Watch(ctx context.Context, log *zap.Logger) {
	ticker := time.NewTicker(pollPeriod)
	defer ticker.Stop()
	for before := s.fingerprint(); ; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		now := s.fingerprint()
		if now == before && !s.hasTried(now) {
			s.Reload(log)
		}
		before = now
	}
}

func (s *Source) hasTried(fingerprint digest) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tried == fingerprint
}

// fingerprint changes when the files' contents do. It leaves out a pipe, which can be read only once.
func (s *Source) fingerprint() digest {
	var all strings.Builder
	for _, path := range s.paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			contents, err := os.ReadFile(path)
			fmt.Fprintln(&all, path, string(contents), err)
		}
	}
	return digestOf(all.String())
}
