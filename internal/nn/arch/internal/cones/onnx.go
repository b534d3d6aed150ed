package cones

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// ExportAnswer declares the outputs direction = e − Aᵀλ and scores. image is A as [batch, k, n] and
// transposed is Aᵀ in float64. lambda and scores are [batch, k, 1].
func ExportAnswer(g nn.Exporter, image, transposed, lambda, scores onnx.Value) {
	// In the frame, e is n − 1 zeros and a one.
	before := g.Op("Sub", g.OpWith("Shape", onnx.Int("start", 2), image), g.Ints(1))
	e := g.Op("Pad", onnx.Constant(g.Graph, "e", []float32{1}, 1), g.OpWith("Concat", onnx.Int("axis", 0), before, g.Ints(0)))
	direction := g.Op("Sub", g.Cast(e, onnx.Double), g.Op("Flatten", g.Op("MatMul", transposed, lambda)))
	g.Output("direction", g.Cast(direction, onnx.Float), onnx.Float, "batch", "n")
	g.Output("scores", g.Op("Flatten", scores), onnx.Float, "batch", "k")
}
