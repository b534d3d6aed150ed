package mlp

import (
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
)

func TestGradientsAndONNX(t *testing.T) {
	for _, spec := range []field.Spec{{Kind: field.Star, Dim: 4, Density: 5}, {Kind: field.Mosaic, Dim: 3, Density: 3, Floor: true}} {
		t.Run(spec.String(), func(t *testing.T) {
			info := nn.Info{Arch: "mlp", Field: spec, Hidden: []int{19, 7}}
			nntest.CheckImageNetwork(t, info)
			t.Run("stock ops", func(t *testing.T) { nntest.MatchStockOps(t, info) })
		})
	}
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	nntest.CheckImageCUDA(t, nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 5}, Hidden: []int{24, 17}})
}

// benchmarkCase is 121-256-256-256-16 at batch 256.
func benchmarkCase(b *testing.B) (nntest.Network, [][]nn.Example) {
	n := nntest.New(b, nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Cross, Dim: 16, Density: 9}}, 1)
	return n, nn.EvenBatches(nntest.NoiseExamples(nntest.Random(), 16*256, 121, 16), 256)
}

func BenchmarkStep(b *testing.B) {
	n, batches := benchmarkCase(b)
	nntest.BenchmarkSteps(b, n.Arch, batches)
}

func BenchmarkStockOps(b *testing.B) {
	n, batches := benchmarkCase(b)
	nntest.BenchmarkStockOps(b, n, batches)
}
