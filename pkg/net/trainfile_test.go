package net

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/lp"
)

func TestTrainFileCanBeRepeatedUntilItIsDone(t *testing.T) {
	o, path := quickOptions(generate(t, lp.Sphere, smallCube, 200)), filepath.Join(t.TempDir(), "model")
	want, stopped := fileOf(t, mustTrain(t, o)), o
	stopped.Checkpoint = path + CheckpointSuffix
	interrupt(t, stopped, 2)
	_, _, err := TrainFile(t.Context(), path, FileOptions{Options: o})
	nntest.WantError(t, err, "holds an unfinished training: set the option Resume")

	o.Resume = true
	for _, first := range []bool{true, false} {
		m, trained, err := TrainFile(t.Context(), path, FileOptions{Options: o})
		if err != nil {
			t.Fatal(err)
		}
		saved, _ := os.ReadFile(path)
		if trained != first || !bytes.Equal(saved, want) || !bytes.Equal(fileOf(t, m), want) || exists(stopped.Checkpoint) {
			t.Errorf("first call %v: trained is %v, the model is another, or the checkpoint is left", first, trained)
		}
	}

	o.Seed++
	_, _, err = TrainFile(t.Context(), path, FileOptions{Options: o})
	nntest.WantError(t, err, "seed 0, and this one has 1): choose another name, or set the option Force")
	if _, trained, err := TrainFile(t.Context(), path, FileOptions{Options: o, Force: true}); err != nil || !trained {
		t.Errorf("with Force, trained is %v and the error %v", trained, err)
	}
}
