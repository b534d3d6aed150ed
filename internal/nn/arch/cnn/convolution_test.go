package cnn

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/nntest"
)

// naiveConvolution convolves one sample on a lattice by comparing the
// coordinates of every input place with those of every output place.
func naiveConvolution(g grid, stride int, l *convolution, x, weight, bias []float32) (y []float64) {
	out, offsets := g.strided(stride), g.offsets()
	for p := range out.places() {
		lattice, centre := out.coordinates(p)
		for o := range l.out {
			sum := float64(bias[o])
			for q := range g.places() {
				other, at := g.coordinates(q)
				for axis := range at {
					at[axis] -= stride * centre[axis]
				}
				tap := slices.IndexFunc(offsets, func(offset []int) bool { return slices.Equal(offset, at) })
				for i := 0; other == lattice && tap >= 0 && i < l.in; i++ {
					sum += float64(x[q*l.in+i]) * float64(weight[(tap*l.in+i)*l.out+o])
				}
			}
			y = append(y, sum/(1+math.Exp(-sum)))
		}
	}
	return y
}

func TestConvolutionMatchesANaiveOne(t *testing.T) {
	const samples = directSamples + 1
	taps := map[grid]int{{1, 7, 1}: 3, {3, 5, 1}: 3, {1, 4, 2}: 9, {1, 5, 2}: 9, {1, 5, 3}: 27, {1, 3, 4}: 9}
	for g, want := range taps {
		for stride := 1; stride <= 2; stride++ {
			l := &convolution{name: "conv", in: 1 + 16*(stride-1), out: 3, over: g.neighbours(stride, nil)}
			if l.over.taps != want {
				t.Errorf("%v has %d taps, want %d", g, l.over.taps, want)
			}
			rng := nntest.Random()
			w, x := nn.NewLayout(l.Tensors()).Random(rng), nntest.Gaussians(rng, samples*l.Inputs())
			var naive []float64
			for sample := range slices.Chunk(x, l.Inputs()) {
				naive = append(naive, naiveConvolution(g, stride, l, sample, w.Tensor("conv.weight").Floats(), w.Tensor("conv.bias").Floats())...)
			}
			for _, level := range kernel.Levels() {
				y, direct := make([]float32, len(naive)), make([]float32, len(naive))
				l.Bind(kernel.NewCPU(level), w, samples).Forward(kernel.Host(direct), kernel.Host(x))
				l.Bind(nntest.SmallCache{Device: kernel.NewCPU(level)}, w, samples).Forward(kernel.Host(y), kernel.Host(x))
				for i := range y {
					if !(math.Abs(float64(y[i])-naive[i]) < 1e-5) || direct[i] != y[i] {
						t.Fatalf("%v, stride %d, %v: output %d is %g, and without gathering %g; want %g", g, stride, level, i, y[i], direct[i], naive[i])
					}
				}
			}
		}
	}
}
