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
			nntest.CheckImageNetwork(t, nn.Info{Arch: "mlp", Field: spec, Hidden: []int{19, 7}})
		})
	}
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	nntest.CheckImageCUDA(t, nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 5}, Hidden: []int{24, 17}})
}

// BenchmarkStep trains 121-256-256-256-16 at batch 256.
func BenchmarkStep(b *testing.B) {
	arch := nntest.New(b, nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Cross, Dim: 16, Density: 9}}, 1).Arch
	nntest.BenchmarkSteps(b, arch, nn.EvenBatches(nntest.NoiseExamples(nntest.Random(), 16*256, 121, 16), 256))
}
