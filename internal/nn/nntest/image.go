package nntest

import (
	"errors"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// CheckImageNetwork checks the gradients and the ONNX file of a network that reads images of a fixed length.
func CheckImageNetwork(t *testing.T, info nn.Info) {
	n := New(t, info, 3) // so that the early layers matter, and the biases do not drown the image
	batch := NoiseExamples(Random(), 7, info.Field.ImageLen(), info.Field.Dim)
	n.Arch.Initialise(n.Weights, batch)
	n.CheckGradients(t, batch)
	t.Run("with rows", func(t *testing.T) { n.CheckGradients(t, WithRows(Random(), batch)) })
	t.Run("ONNX", func(t *testing.T) {
		m := n.Model(t)
		f, err := field.New(info.Field)
		if err != nil {
			t.Fatal(err)
		}
		c := ONNXCase{Dims: []int{0, info.Field.ImageLen()}}
		err = VisitExactWalks(info.Field.Dim, 2, func(at *surface.Point, _ []float64) (err error) {
			advice := surface.Advice{Direction: make([]float64, info.Field.Dim)}
			c.Data, err = f.AppendImage(c.Data, &at.View)
			err = errors.Join(err, m.Advise(at, &advice))
			at.Frame.To(advice.Direction, advice.Direction)
			c.Dims[0], c.Direction = c.Dims[0]+1, append(c.Direction, advice.Direction...)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		MatchONNX(t, m, []ONNXCase{c})
	})
}

// CheckImageCUDA is CheckCUDA for such a network.
func CheckImageCUDA(t *testing.T, info nn.Info) {
	examples := NoiseExamples(Random(), 37, info.Field.ImageLen(), info.Field.Dim)
	arch := New(t, info, 1).Arch
	CheckCUDA(t, arch, examples, func(e *nn.Example) int { return len(e.Image) + len(e.Direction) })
	CheckCUDA(t, arch, WithRows(Random(), examples), func(e *nn.Example) int {
		return len(e.Image) + kernel.LabelHeader + len(e.Direction) + len(e.Rows)
	})
}
