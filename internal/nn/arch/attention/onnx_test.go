package attention

import (
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func TestONNXHoldsTheNetworkWithoutItsReader(t *testing.T) {
	n := randomNetwork(t, facets, 8, 2)
	var cases []nntest.ONNXCase
	for _, spec := range []field.Spec{
		thinStar,
		{Kind: field.Star, Dim: 2, Density: 3},
		{Kind: field.Star, Dim: 7, Density: 41, Floor: true},
		{Kind: field.Star, Dim: 28, Density: 5, Floor: true},
		{Kind: field.Cube, Dim: 4, Density: 7},
		{Kind: field.Cross, Dim: 6, Density: 5, Floor: true},
	} {
		set := pointSetOf(t, spec)
		r, points := n.Arch.(*network).newInference(n.Weights, set, false), nntest.Tensor{Dims: []int{spec.Points(), spec.Dim - 1}}
		for j := range spec.Points() {
			points.Data = append(points.Data, set.field.Point(j)...)
		}
		images := [][]float32{slices.Repeat([]float32{field.MaxBias, -field.MaxBias}[:spec.Channels()], spec.Points())}
		examples := nntest.Examples(t, n.Arch, spec, nntest.Family(lp.Sphere, spec.Dim, spec.Dim), spec.Dim, nil)
		for some := range slices.Chunk(examples, (spec.Dim+3)/4) {
			images = append(images, some[len(some)-1].Image)
		}
		for _, image := range images {
			direction := answerOf(t, r, image)
			vec.Normalize(direction)
			cases = append(cases, nntest.ONNXCase{Dims: []int{len(image)}, Data: image, Direction: direction, Inputs: map[string]nntest.Tensor{"points": points}})
		}
	}
	nntest.MatchONNX(t, n.Model(t), cases)
}
