// Package journal keeps Redis transactions in a file, so that a store held in
// memory outlives its process. The file is in Redis's own protocol, which lets
// `redis-cli --pipe` load it into a real Redis.
package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/gofrs/flock"
	"go.uber.org/zap"
)

const (
	fileName = "journal.resp"
	// The lock has a file of its own because on Windows it would bar our own writes.
	lockName = "lock"
)

var (
	// ErrInUse means that another process has the folder open.
	ErrInUse = errors.New("in use by another process")
	// ErrDamaged means that the journal has a fault which a crash cannot explain.
	ErrDamaged = errors.New("damaged")
	// ErrNewerFormat means that a later release wrote the journal.
	ErrNewerFormat = errors.New("written by a newer release")
)

// Transaction is Redis commands that apply together. Each argument is a string or a []byte.
type Transaction = [][]any

// Journal is an open journal. It is safe for concurrent use.
type Journal struct {
	lock *flock.Flock
	path string

	mu     sync.Mutex
	file   *os.File
	size   int64
	broken error // why nothing more may be appended
}

// Open creates dir if need be, locks it, and gives replay each stored transaction in
// order, with every argument as a string. A last transaction that a crash cut short is
// dropped with a warning. Any other fault is an error and leaves the file as it was,
// though replay has by then seen what came before the fault.
func Open(dir string, log *zap.Logger, replay func(Transaction) error) (*Journal, error) {
	lock, err := claim(dir)
	if err != nil {
		return nil, fmt.Errorf("data folder %s: %w", dir, err)
	}
	path := Path(dir)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	j := &Journal{lock: lock, path: path, file: file}
	if err := j.restore(log, replay); err != nil {
		return nil, errors.Join(fmt.Errorf("journal %s: %w", path, err), j.Close())
	}
	return j, nil
}

// Append returns once tx is on disk. After a failure every later call fails too,
// since nothing may follow a transaction that is missing or half written.
func (j *Journal) Append(tx Transaction) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.broken != nil {
		return j.broken
	}
	frame, err := encodeFrame(j.size, tx)
	if err == nil {
		err = j.write(frame)
	}
	if err != nil {
		j.broken = fmt.Errorf("append to the journal: %w", err)
	}
	return j.broken
}

// Close closes the file and frees the folder for another process.
func (j *Journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return errors.Join(j.file.Close(), j.lock.Unlock())
}

// restore replays the file and leaves it ready for the next transaction.
func (j *Journal) restore(log *zap.Logger, replay func(Transaction) error) error {
	if err := os.Remove(j.path + draftSuffix); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	info, err := j.file.Stat()
	if err != nil {
		return err
	}
	if j.size, err = scan(j.file, info.Size(), replay); err != nil {
		return err
	}
	if torn := info.Size() - j.size; torn > 0 {
		log.Warn("dropping an unfinished write from the end of the journal",
			zap.String("file", j.file.Name()), zap.Int64("offset", j.size), zap.Int64("bytes", torn))
		if err := j.file.Truncate(j.size); err != nil {
			return err
		}
	}
	if j.size > 0 {
		// A killed process may have left its last write unsynced, and we are about to vouch for it.
		return j.file.Sync()
	}
	if err := j.write(header); err != nil {
		return err
	}
	return syncDir(filepath.Dir(j.file.Name()))
}

func (j *Journal) write(data []byte) error {
	if _, err := j.file.WriteAt(data, j.size); err != nil {
		return err
	}
	j.size += int64(len(data))
	return j.file.Sync()
}

// claim creates and locks dir. The system frees the lock however the process ends.
func claim(dir string) (*flock.Flock, error) {
	if err := makeDir(filepath.Clean(dir)); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o600))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, ErrInUse
	}
	return lock, nil
}

// makeDir is os.MkdirAll with each new folder's name made durable.
func makeDir(dir string) error {
	parent := filepath.Dir(dir)
	if _, err := os.Stat(dir); !errors.Is(err, os.ErrNotExist) || parent == dir {
		return err
	}
	if err := makeDir(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return syncDir(parent)
}

// syncDir makes the names in dir survive a power cut, which syncing the files does not.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
