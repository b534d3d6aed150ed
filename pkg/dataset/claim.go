package dataset

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// Reserve marks dir as the unfinished dataset that s describes, as the first of several parts would.
// Called before they start, it leaves them no file to race for. undo puts back what was there, for
// parts that could not be started.
func Reserve(ctx context.Context, dir string, s Settings) (undo func() error, err error) {
	r, err := newRun(ctx, dir, s, Options{CheckOnly: true})
	if err != nil {
		return nil, err
	}
	defer r.unlock()
	if err := r.lock(); err != nil {
		return nil, err
	}
	if err := atomicfile.RetryStale(r.checkFolder); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, manifestName)
	old, err := atomicfile.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return func() error { return os.Remove(path) }, r.begin()
	case err != nil:
		return nil, err
	}
	return func() error { return atomicfile.ReplaceBytes(path, old) }, r.begin()
}

func (r *run) unlock() { r.claimed.Release() }

// lock claims the folder if the run does not hold it yet. Parts and checks share it, and any other
// run has it alone.
func (r *run) lock() (err error) {
	if r.claimed == nil {
		r.claimed, err = atomicfile.ClaimFolder(r.dir, r.sharesFolder)
	}
	return err
}

// lockEarly claims the folder before the run looks into it. One that cannot be written is no error
// yet, since it may be complete.
func (r *run) lockEarly() error {
	if _, err := os.Stat(r.dir); err != nil && r.CheckOnly {
		return nil
	}
	if err := r.lock(); errors.Is(err, atomicfile.ErrBusy) {
		return err
	}
	return nil
}

// begin marks the folder as this dataset's and as unfinished, unless its manifest is the very one
// that the run will restore.
func (r *run) begin() error {
	if err := r.lock(); err != nil {
		return err
	}
	if m, err := readManifest(r.dir); err == nil && m.Settings.identity() == r.identity && m.Settings.Problems == r.Problems {
		return nil
	}
	return manifest{Settings: r.Settings}.write(r.dir)
}

// checkStillOurs finds a run with other settings that began in the folder at the same time. No lock
// shows it if both are parts, or if the file system has no locks.
func (r *run) checkStillOurs() error {
	m, err := readManifest(r.dir)
	if err != nil || m.Settings.identity() == r.identity {
		return nil
	}
	return fmt.Errorf("another run is writing %s with other settings (%s): choose another folder", r.dir, differences(m.Settings, r.Settings))
}
