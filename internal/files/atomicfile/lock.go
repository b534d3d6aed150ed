package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

const (
	lockSuffix = ".surfmove-lock"
	// A process that leaves holds a lock alone for a moment, to remove its file. Others wait that out.
	lockTries = 20
	lockPause = 10 * time.Millisecond
)

// ErrBusy reports an output that another run has claimed.
var ErrBusy = errors.New("another run is writing it")

// tryLock is replaced in tests, by a file system that has no locks.
var tryLock = func(l *flock.Flock, shared bool) (bool, error) {
	if shared {
		return l.TryRLock()
	}
	return l.TryLock()
}

// acquire locks the file at path, which it creates. The system ends a lock with its process, so
// the file that a killed run leaves means nothing. Where nothing can be locked it returns nil.
func acquire(path string, shared bool) (*flock.Flock, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		_ = os.Remove(path) // it leads to the lock of another copy of the folder
	}
	for range lockTries {
		l := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		locked, err := tryLock(l, shared)
		if errors.Is(err, fs.ErrPermission) {
			// Another user's file can still be locked for reading.
			l = flock.New(path, flock.SetFlag(os.O_RDONLY))
			locked, err = tryLock(l, shared)
		}
		switch {
		case IsStale(err): // the last holder has just removed the file
		case err != nil:
			_ = os.Remove(path)
			return nil, nil
		case locked && isInPlace(l):
			return l, nil
		}
		_ = l.Close()
		time.Sleep(lockPause)
	}
	return nil, ErrBusy
}

// isInPlace is false if the last holder removed the file between our opening and locking it.
func isInPlace(l *flock.Flock) bool {
	held, errHeld := l.Stat()
	named, errNamed := os.Stat(l.Path())
	return errHeld == nil && errNamed == nil && os.SameFile(held, named)
}

// release unlocks l, and removes its file unless others still share it.
func release(l *flock.Flock) {
	if l.RLocked() {
		_ = l.Unlock()
		_, _ = l.TryLock()
	}
	isLast := l.Locked() && isInPlace(l)
	if runtime.GOOS == "windows" {
		_ = l.Close() // Windows removes no open file, so it also keeps one that another run has just opened
	}
	if isLast {
		_ = os.Remove(l.Path())
	}
	_ = l.Close()
}
