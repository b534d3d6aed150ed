package graph

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// Export takes a batch of sets of k unit normals, and gives their scores and d = e − Aᵀλ.
func (n *network) Export(g nn.Exporter) {
	normals := g.Input("image", onnx.Float, "batch", "k", "n")
	a, rows, across := g.Cast(normals, onnx.Double), g.Ints(1), onnx.Int("axis", 2)
	number := func(x float64) onnx.Value { return onnx.Scalar(g.Graph, x) }
	transposed, ae := g.TransposeBatch(a), g.OpWith("Gather", across, a, g.Ints(-1))
	gram, column := g.Op("MatMul", a, transposed), g.Op("Shape", ae)
	narrowGram, lambda := g.Cast(gram, onnx.Float), g.Op("Sub", ae, ae)
	h := g.Op("Expand", g.Cast(lambda, onnx.Float), g.Ints(1, 1, int64(n.width)))
	var outputs onnx.Value
	for t := range n.layers {
		rate := g.Op("Sub", ae, g.Op("MatMul", gram, lambda))
		gain := g.Op("ReduceSum", g.Op("Mul", lambda, g.Op("Add", ae, rate)), rows)
		nu := g.Op("Sqrt", g.Op("Add", g.Op("Max", g.Op("Sub", number(1), gain), number(0)), number(squareFloor)))
		feature := func(activation string, x onnx.Value) onnx.Value { return g.Op(activation, g.Cast(x, onnx.Float)) }
		x := g.OpWith("Concat", across,
			h, g.Op("Sub", g.Op("MatMul", narrowGram, h), h), g.Op("Expand", g.OpWith("ReduceMean", onnx.List("axes", 1), h), column),
			feature("Asinh", g.Op("Div", g.Op("Mul", number(rateGain), rate), nu)), feature("Asinh", lambda),
			feature("Tanh", g.Op("Div", lambda, nu)), g.Op("Expand", g.Cast(g.Op("Mul", number(sizeGain), g.Op("Log", nu)), onnx.Float), column))

		hidden, update, output := denseNames(t)
		h = g.Op("Add", h, g.Affine(update, g.SiLU(g.Affine(hidden, x))))
		square := g.Op("Mul", g.Op("ReduceSum", g.Op("Mul", h, h), g.Ints(2)), onnx.Scalar(g.Graph, n.normGain()))
		h = g.Op("Div", h, g.Op("Sqrt", g.Op("Add", square, onnx.Scalar[float32](g.Graph, 1))))
		outputs = g.Affine(output, h)
		step := g.OpWith("Gather", across, outputs, g.Ints(outputStep))
		if t == 0 {
			lambda = g.Cast(g.Op("Softplus", g.Op("Sub", step, onnx.Scalar[float32](g.Graph, 1))), onnx.Double)
		} else {
			lambda = g.Op("Max", number(0), g.Op("Add", lambda, g.Op("Mul", nu, g.Cast(step, onnx.Double))))
		}
	}
	cones.ExportAnswer(g, normals, transposed, lambda, g.OpWith("Gather", across, outputs, g.Ints(outputScore)))
}
