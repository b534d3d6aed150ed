package net

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda/cudatest"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/lp"
)

func TestCUDATraining(t *testing.T) {
	device, standIn := cudatest.Card(t)
	o := quickOptions(generate(t, lp.Sphere, smallCube, 100))
	o.Hidden, o.Epochs = []int{8}, 2
	want := mustTrain(t, o).Info().Training.Best().ValidationLoss
	o.Device, o.Checkpoint, o.CheckpointEvery = device, filepath.Join(t.TempDir(), "checkpoint"), 1
	if got := mustTrain(t, o).Info().Training.Best().ValidationLoss; !(math.Abs(got/want-1) <= 1e-4) {
		t.Errorf("Train's validation loss is %g on the card and %g on the CPU", got, want)
	}
	if standIn != nil {
		o.Progress = func(p Progress) {
			if p.Epoch == 2 {
				standIn.Fail("cuLaunchKernel", 700, 0)
			}
		}
		_, err := Train(t.Context(), o)
		nntest.WantError(t, err, "CUDA_ERROR_ILLEGAL_ADDRESS")
	}
}

func TestEveryArchitectureHasASpeed(t *testing.T) {
	speeds, err := nn.MeasureSpeeds(t.Context(), "cpu", 2, 0)
	if err != nil || !slices.EqualFunc(speeds, Architectures(), func(s nn.Speed, arch string) bool { return s.Arch == arch && s.SamplesPerSecond > 0 }) {
		t.Errorf("the speeds are %v; %v", speeds, err)
	}
}
