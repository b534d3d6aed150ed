package nntest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda/cudatest"
)

// StartEngine returns an engine with random weights, fitted to sample.
func StartEngine(t testing.TB, arch nn.Architecture, h nn.Hyperparameters, sample []nn.Example, o nn.Options) *nn.Engine {
	t.Helper()
	l := nn.NewLayout(arch.Tensors())
	e, err := nn.NewEngine(arch, l, h, nn.LimitsOf(sample), &o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := e.Close(); err != nil {
			t.Error(err)
		}
	})
	w := l.Random(Random())
	arch.Initialise(w, sample)
	if err := e.SetWeights(w); err != nil {
		t.Fatal(err)
	}
	return e
}

// BenchmarkSteps times training steps on the batches in turn, on one thread and on two.
func BenchmarkSteps(b *testing.B, arch nn.Architecture, batches [][]nn.Example) {
	for threads := 1; threads <= 2; threads++ {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			r := arch.Defaults()
			r.Batch = len(batches[0])
			e := StartEngine(b, arch, r, batches[0], nn.Options{Threads: threads})
			var steps, samples int64
			for b.Loop() {
				steps++
				sums, err := e.Step(batches[int(steps)%len(batches)], steps, 1e-3)
				if err != nil {
					b.Fatal(err)
				}
				samples += sums.Pairs
			}
			b.ReportMetric(float64(samples)/b.Elapsed().Seconds(), "samples/s")
		})
	}
}

// CheckCUDA trains arch on a card and on the CPU, and wants the same losses. A step must upload its
// batch, of which an example takes so many floats, read back its two sums, and no more. floats is nil if
// the size of an upload is drawn at random.
func CheckCUDA(t *testing.T, arch nn.Architecture, examples []nn.Example, floats func(*nn.Example) int) {
	const size, steps = 8, 50
	device, standIn := cudatest.Card(t)
	h, batches := arch.Defaults(), slices.Collect(slices.Chunk(examples, size))
	h.Batch = size
	cpu, card := StartEngine(t, arch, h, examples, nn.Options{Threads: 1}), StartEngine(t, arch, h, examples, nn.Options{Device: device})
	for step := range steps {
		batch := batches[step%len(batches)]
		want, _ := cpu.Step(batch, int64(step+1), h.Rate)
		expected := transfers(standIn)
		got, err := card.Step(batch, int64(step+1), h.Rate)
		if err != nil || !(math.Abs(got.Loss/want.Loss-1) <= 1e-4) {
			t.Fatalf("step %d: the loss is %g on the card and %g on the CPU; the error is %v", step, got.Loss, want.Loss, err)
		}
		expected.down += 2 * kernel.FloatBytes
		if floats == nil {
			expected.up = transfers(standIn).up
		} else {
			for i := range batch {
				expected.up += int64(floats(&batch[i])) * kernel.FloatBytes
			}
		}
		if after := transfers(standIn); standIn != nil && after != expected {
			t.Fatalf("after step %d the counts are %+v, want %+v", step, after, expected)
		}
	}
}

type traffic struct{ up, down, allocations int64 }

func transfers(s *cudatest.StandIn) traffic {
	if s == nil {
		return traffic{}
	}
	return traffic{s.Count("bytes up"), s.Count("bytes down"), s.Count("cuMemAlloc")}
}
