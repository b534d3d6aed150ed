package net

import (
	"fmt"
	"math"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
)

// startEngine returns an engine with random weights, fitted to sample.
func startEngine(t testing.TB, arch architecture, r recipe, sample []example, o Options) *engine {
	t.Helper()
	var limits batchLimits
	for _, e := range sample {
		limits.dim, limits.active = max(limits.dim, int(e.dim)), max(limits.active, int(e.active))
	}
	l := newLayout(arch.tensors())
	e, err := newEngine(arch, l, r, limits, &o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := e.close(); err != nil {
			t.Error(err)
		}
	})
	w := l.random(testRandom())
	arch.initialise(w, sample)
	e.dev.Upload(e.weights.buf, w.buf.Floats())
	return e
}

func TestThreadsChangeOnlyTheRounding(t *testing.T) {
	arch, _, err := design(&Info{Arch: "mlp", Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 3}, Hidden: []int{20, 9}})
	if err != nil {
		t.Fatal(err)
	}
	r, batch := arch.defaults(), noiseExamples(testRandom(), 23, 9, 3)
	r.batch, r.minPart, r.clip = len(batch), 1, 0.1
	var want []float64
	for _, threads := range []int{1, 2, 5} {
		e := startEngine(t, arch, r, batch, Options{Threads: threads})
		for step := range 40 {
			size := []int{23, 1, 3, 22}[step%4] // some leave threads idle
			sums, err := e.step(batch[:size], int64(step+1), 0.01)
			if err != nil {
				t.Fatal(err)
			}
			if threads == 1 {
				want = append(want, sums.Loss)
			} else if !(math.Abs(sums.Loss-want[step]) < 1e-3*float64(size)) {
				t.Fatalf("step %d: the loss is %g on %d threads and %g on one", step, sums.Loss, threads, want[step])
			}
		}
	}
	if first, last := want[0], want[36]; !(last < 0.8*first) {
		t.Errorf("the loss went from %g to %g", first, last)
	}
}

// benchmarkSteps times training steps on the batches in turn, on one thread and on two.
func benchmarkSteps(b *testing.B, arch architecture, batches [][]example) {
	for threads := 1; threads <= 2; threads++ {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			r := arch.defaults()
			r.batch = len(batches[0])
			e := startEngine(b, arch, r, batches[0], Options{Threads: threads})
			var steps, samples int64
			for b.Loop() {
				steps++
				sums, err := e.step(batches[int(steps)%len(batches)], steps, 1e-3)
				if err != nil {
					b.Fatal(err)
				}
				samples += sums.Pairs
			}
			b.ReportMetric(float64(samples)/b.Elapsed().Seconds(), "samples/s")
		})
	}
}

// BenchmarkStepMLP trains 128-256-256-256-16 at batch 256.
func BenchmarkStepMLP(b *testing.B) {
	n := &imageNet{pixels: 128, dim: 16}
	n.addDense(n.pixels, []int{256, 256, 256}, n.dim)
	benchmarkSteps(b, n, n.batches(noiseExamples(testRandom(), 16*256, n.pixels, n.dim), 256, nil))
}

// BenchmarkStepCNN trains the default cnn on 5 × 5 × 5 images at batch 256.
func BenchmarkStepCNN(b *testing.B) {
	arch, _, err := design(&Info{Arch: "cnn", Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}})
	if err != nil {
		b.Fatal(err)
	}
	benchmarkSteps(b, arch, arch.batches(noiseExamples(testRandom(), 16*256, 125, 4), 256, nil))
}
