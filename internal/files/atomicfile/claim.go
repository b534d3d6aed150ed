package atomicfile

import (
	"crypto/rand"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/gofrs/flock"
)

// Claimed is an output that this run has reserved.
type Claimed struct {
	// lock is nil on a file system without locks.
	lock *flock.Flock
	// target is the resolved name of a claimed file, and seen is what this run last knew to be there.
	target string
	seen   fs.FileInfo
}

// claims holds this process's claimed files by target, so that Write can guard them wherever it is called.
var claims sync.Map

// Claim reserves a file for [Write], before the work that will fill it. It fails if the file cannot
// be written, if it exists and force is not set, or with [ErrBusy] if another run has claimed it.
//
// A file system without locks cannot show the other run. There the run that ends second finds a
// file that it did not see at first, keeps its own result under another name, and fails.
func Claim(path string, force bool) (*Claimed, error) {
	target, err := checkTarget(path, force)
	if err != nil {
		return nil, err
	}
	if err := probe(target); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	c := &Claimed{target: target}
	c.lock, err = acquire(hidden(target, lockSuffix), false)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w; wait for it to end, or choose another name", path, err)
	}
	c.seen, _ = os.Stat(target) // nil if there is no file
	// The run that held the lock may have written the file since the first look.
	if err := CheckTarget(path, force); err != nil {
		c.Release()
		return nil, err
	}
	claims.Store(target, c)
	return c, nil
}

// ClaimFolder reserves a folder, which it creates if need be, and proves that it can be written.
// Processes that each make their own part of it claim it as shared, which keeps out only a run that
// wants all of it. On a file system without locks it keeps out nobody.
func ClaimFolder(dir string, shared bool) (*Claimed, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if err := RetryStale(func() error { return probe(filepath.Join(dir, lockSuffix)) }); err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", dir, err)
	}
	lock, err := acquire(filepath.Join(dir, lockSuffix), shared)
	if err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w; wait for it to end, or choose another folder", dir, err)
	}
	return &Claimed{lock: lock}, nil
}

// Release ends the claim. It does nothing the second time, or to nil.
func (c *Claimed) Release() {
	if c == nil {
		return
	}
	claims.CompareAndDelete(c.target, c)
	if c.lock != nil {
		release(c.lock)
		c.lock = nil
	}
}

// probe writes a byte beside path, which also finds a full disk or quota.
func probe(path string) error {
	f, err := createTemp(path)
	if err != nil {
		return withoutTempName(err)
	}
	defer func() { _ = os.Remove(f.Name()) }()
	if _, err := f.Write([]byte{0}); err != nil {
		_ = f.Close()
		return withoutTempName(err)
	}
	return withoutTempName(f.Close())
}

// renamerFor returns the last step of writing target.
func renamerFor(target string) func(temp, path string) error {
	if c, isClaimed := claims.Load(target); isClaimed {
		return c.(*Claimed).rename
	}
	return os.Rename
}

// rename moves temp into place, unless something else has put a file there during the claim.
func (c *Claimed) rename(temp, path string) error {
	now, err := os.Stat(path)
	if err == nil && (c.seen == nil || now.Size() != c.seen.Size() || !now.ModTime().Equal(c.seen.ModTime())) {
		ext := filepath.Ext(path)
		beside := strings.TrimSuffix(path, ext) + "-" + strings.ToLower(rand.Text()[:6]) + ext
		if err := os.Rename(temp, beside); err != nil {
			return err
		}
		return fmt.Errorf("another run has written it meanwhile, so this run's result is in %s", beside)
	}
	if err := os.Rename(temp, path); err != nil {
		return err
	}
	c.seen, _ = os.Stat(path)
	return nil
}
