package net

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/kernel/cuda/cudatest"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func TestCUDATraining(t *testing.T) {
	device, standIn := cudatest.Card(t)
	const size, steps = 8, 50
	cube := field.Spec{Kind: field.Cube, Dim: 3, Density: 5}
	images := noiseExamples(testRandom(), 5*size-3, cube.Pixels(), cube.Dim)
	for _, c := range []struct {
		info     Info
		examples []example
	}{
		{Info{Arch: "mlp", Field: cube, Hidden: []int{24, 17}}, images},
		{Info{Arch: "cnn", Field: cube, Hidden: []int{20}, Channels: []int{5, 6}}, images},
		{Info{Arch: "facet", Field: facetsSpec, Hidden: []int{6}, Rounds: 4}, slices.Concat(
			facetExamples(t, family(lp.Sphere, 8, 12), 3*size, nil),
			facetExamples(t, family(lp.Sphere, 40, 40), size-1, func(e *example) bool { return e.active > 33 }))},
	} {
		t.Run(c.info.Arch+" follows the CPU", func(t *testing.T) {
			arch, _, err := design(&c.info)
			if err != nil {
				t.Fatal(err)
			}
			r, batches := arch.defaults(), slices.Collect(slices.Chunk(c.examples, size))
			r.batch = size
			cpu, card := startEngine(t, arch, r, c.examples, Options{Threads: 1}), startEngine(t, arch, r, c.examples, Options{Device: device})
			worst := 0.0
			for step := range steps {
				batch := batches[step%len(batches)]
				want, _ := cpu.step(batch, int64(step+1), r.rate)
				before := transfers(standIn)
				got, err := card.step(batch, int64(step+1), r.rate)
				if worst = max(worst, math.Abs(got.Loss/want.Loss-1)); err != nil || !(worst <= 1e-4) {
					t.Fatalf("step %d: the loss is %g on the card and %g on the CPU; the error is %v", step, got.Loss, want.Loss, err)
				}
				if standIn != nil {
					checkTransfers(t, before, transfers(standIn), batch)
				}
			}
			t.Logf("the losses differ by at most %.1e", worst)
		})
	}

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
		wantError(t, err, "CUDA_ERROR_ILLEGAL_ADDRESS")
	}
}

type traffic struct{ up, down, allocations int64 }

func transfers(s *cudatest.StandIn) traffic {
	if s == nil {
		return traffic{}
	}
	return traffic{s.Count("bytes up"), s.Count("bytes down"), s.Count("cuMemAlloc")}
}

// checkTransfers wants a step to upload its batch, to read back its two sums, and no more.
func checkTransfers(t *testing.T, before, after traffic, batch []example) {
	t.Helper()
	floats := 0
	for _, e := range batch {
		if e.multipliers != nil {
			floats += kernel.ConeFloats(1, int(e.active))
		} else {
			floats += len(e.image) + len(e.direction)
		}
	}
	want := traffic{before.up + int64(floats)*kernel.FloatBytes, before.down + 2*kernel.FloatBytes, before.allocations}
	if after != want {
		t.Fatalf("a step took the counts from %+v to %+v, want %+v", before, after, want)
	}
}
