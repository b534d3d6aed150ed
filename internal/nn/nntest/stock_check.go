package nntest

import (
	"math"
	"testing"

	"gorgonia.org/gorgonia"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// stockTolerance allows for float32 sums in another order, and for our approximations of exp and arctan.
const stockTolerance = 1e-4

// MatchStockOps checks that an mlp or a cnn has the loss and the gradients that Gorgonia finds with its stock ops.
func MatchStockOps(t *testing.T, info nn.Info) {
	n := New(t, info, 3)
	examples := NoiseExamples(Random(), 14, info.Field.ImageLen(), info.Field.Dim)
	n.Arch.Initialise(n.Weights, examples)
	stock := newStock(t, n, 7)
	// The second batch shows that a run leaves nothing behind, as the benchmark assumes.
	for _, batch := range nn.EvenBatches(examples, 7) {
		want := stock.run(t, batch)
		for _, level := range kernel.Levels() {
			g, loss := n.Loaded(t, level, batch, batch)
			g.Forward()
			g.Backward()
			got := float64(loss.Buf.Floats()[0]) / float64(len(batch))
			if !(math.Abs(got-want) < stockTolerance*want) {
				t.Errorf("%v: the loss is %g, and %g with stock ops", level, got, want)
			}
			for _, spec := range n.Weights.Tensors {
				if spec.Fixed {
					continue
				}
				ours, miss := Widen(g.Grads.Tensor(spec.Name).Floats()), Widen(stock.gradient(t, spec.Name))
				for i := range miss {
					miss[i] -= ours[i]
				}
				if !(vec.Norm(miss) < stockTolerance*vec.Norm(ours)) {
					t.Errorf("%v: the gradient of %s has the length %g, and is %g from Gorgonia's", level, spec.Name, vec.Norm(ours), vec.Norm(miss))
				}
			}
		}
		// A solver's step clears the gradients, which would otherwise add up.
		stock.step(t, gorgonia.NewVanillaSolver(gorgonia.WithLearnRate(0)))
	}
}

func (s *stockNetwork) gradient(t *testing.T, name string) []float32 {
	grad, err := s.graph.ByName(name)[0].Grad()
	if err != nil {
		t.Fatal(err)
	}
	return grad.Data().([]float32)
}

func (s *stockNetwork) step(t testing.TB, solver gorgonia.Solver) {
	err := solver.Step(gorgonia.NodesToValueGrads(s.learned))
	if err != nil {
		t.Fatal(err)
	}
}

// BenchmarkStockOps is [BenchmarkSteps] for n made of stock ops, with Gorgonia's Adam.
func BenchmarkStockOps(b *testing.B, n Network, batches [][]nn.Example) {
	n.Arch.Initialise(n.Weights, batches[0])
	stock, adam, steps := newStock(b, n, len(batches[0])), gorgonia.NewAdamSolver(gorgonia.WithLearnRate(1e-3)), 0
	for b.Loop() {
		stock.run(b, batches[steps%len(batches)])
		stock.step(b, adam)
		steps++
	}
	b.ReportMetric(float64(steps*len(batches[0]))/b.Elapsed().Seconds(), "samples/s")
}
