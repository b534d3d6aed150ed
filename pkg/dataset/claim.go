package dataset

import (
	"errors"
	"fmt"
	"os"

	"github.com/surfmove/surfmove/internal/atomicfile"
)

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
