package cnn

import (
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
)

func TestGradientsAndONNX(t *testing.T) {
	for axes := 1; axes <= 4; axes++ {
		for _, kind := range []field.Kind{field.Cube, field.Cross} {
			spec := field.Spec{Kind: kind, Dim: axes + 1, Density: 5, Floor: axes == 2}
			t.Run(spec.String(), func(t *testing.T) {
				info := nn.Info{Arch: "cnn", Field: spec, Channels: []int{3, 5, 2}, Hidden: []int{9}}
				nntest.CheckImageNetwork(t, info)
				t.Run("stock ops", func(t *testing.T) { nntest.MatchStockOps(t, info) })
			})
		}
	}
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	nntest.CheckImageCUDA(t, nn.Info{Arch: "cnn", Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 5}, Hidden: []int{20}, Channels: []int{5, 6}})
}

// benchmarkCase is the default cnn on 5 × 5 × 5 images at batch 256.
func benchmarkCase(b *testing.B) (nntest.Network, [][]nn.Example) {
	n := nntest.New(b, nn.Info{Arch: "cnn", Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}}, 1)
	return n, nn.EvenBatches(nntest.NoiseExamples(nntest.Random(), 16*256, 125, 4), 256)
}

func BenchmarkStep(b *testing.B) {
	n, batches := benchmarkCase(b)
	nntest.BenchmarkSteps(b, n.Arch, batches)
}

func BenchmarkStockOps(b *testing.B) {
	n, batches := benchmarkCase(b)
	nntest.BenchmarkStockOps(b, n, batches)
}
