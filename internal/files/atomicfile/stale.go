package atomicfile

import (
	"bytes"
	"errors"
	"os"
	"syscall"
	"time"
)

const (
	// The pause doubles with each try, to about 2.5 seconds in all.
	staleTries = 9
	stalePause = 10 * time.Millisecond
)

// readFile is replaced in tests, by one that fails as NFS does.
var readFile = os.ReadFile

// IsStale reports NFS's error for a file that another machine replaced or removed while it was open.
func IsStale(err error) bool { return errors.Is(err, syscall.ESTALE) }

// RetryStale repeats op while it fails with a stale file handle. op must open its files anew.
func RetryStale(op func() error) error {
	err := op()
	for try := 0; try < staleTries-1 && IsStale(err); try++ {
		time.Sleep(stalePause << try)
		err = op()
	}
	return err
}

// ReadFile is os.ReadFile for a file that another machine may replace meanwhile.
func ReadFile(path string) (data []byte, err error) {
	err = RetryStale(func() error {
		data, err = readFile(path)
		return err
	})
	return data, err
}

// holds reports whether path is itself a file, and no link, with exactly this content.
func holds(path string, data []byte) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(data)) {
		return false
	}
	old, err := ReadFile(path)
	return err == nil && bytes.Equal(old, data)
}
