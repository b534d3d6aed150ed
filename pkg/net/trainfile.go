package net

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/managed"
	"github.com/surfmove/surfmove/internal/remedy"
)

// CheckpointSuffix turns the name of a model's file into that of its checkpoint.
const CheckpointSuffix = ".checkpoint"

// FileOptions say what [TrainFile] does.
type FileOptions struct {
	// Options are those of [Train]. Their Checkpoint is by default the model's path with [CheckpointSuffix].
	Options
	// Force replaces another model at the path, and a checkpoint that is not resumed.
	Force bool
}

// TrainFile is [Train] with its result saved at path, and its checkpoint then removed. With Resume,
// the same call can be repeated until it succeeds: it goes on from the checkpoint, and if path holds
// the finished model it returns that, with trained false. It fails if another process is writing path.
func TrainFile(ctx context.Context, path string, o FileOptions) (m *Model, trained bool, err error) {
	o.Checkpoint = cmp.Or(o.Checkpoint, path+CheckpointSuffix)
	done, err := o.finished(path)
	// A checkpoint beside a finished model is left by a kill at the very end. Resuming checks and removes it.
	if err != nil || done != nil && !exists(o.Checkpoint) {
		return done, false, err
	}
	claim, err := atomicfile.Claim(path, o.Force || done != nil)
	if err != nil {
		return nil, false, err
	}
	defer claim.Release()
	// The checkpoint is our own file, so a link there may lead into another copy of this run.
	if err := managed.Check(o.Checkpoint, true); err != nil {
		return nil, false, err
	}
	if exists(o.Checkpoint) && !o.Resume && !o.Force {
		return nil, false, fmt.Errorf("%s holds an unfinished training: %s to go on with it, or %s to start again", o.Checkpoint, remedy.Resume, remedy.Force)
	}
	m, err = Train(ctx, o.Options)
	if err != nil {
		return nil, false, err
	}
	if err := m.Save(path); err != nil {
		return nil, false, err
	}
	if err := os.Remove(o.Checkpoint); err != nil && !errors.Is(err, fs.ErrNotExist) && o.Warn != nil {
		o.Warn(err.Error())
	}
	return m, true, nil
}

// finished returns the model at path, if a training that resumes finds that it has made it.
func (o FileOptions) finished(path string) (*Model, error) {
	if !o.Resume || !exists(path) {
		return nil, nil
	}
	m, err := Load(path)
	if err == nil {
		err = o.Trained(m)
	}
	switch {
	case err == nil:
		return m, nil
	case o.Force:
		return nil, nil
	}
	return nil, fmt.Errorf("%s exists, and is not this training's result (%w): choose another name, or %s to replace it", path, err, remedy.Force)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
