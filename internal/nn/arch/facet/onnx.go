package facet

import (
	"strconv"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

func (n *network) Export(g nn.Exporter) {
	image := g.Input("image", onnx.Float, "batch", "k", "n")
	a, last := g.Cast(image, onnx.Double), g.Ints(-1)
	transposed, one := g.TransposeBatch(a), onnx.Scalar(g.Graph, 1.0)
	batch := onnxCones{Graph: g.Body(), Gram: g.Op("MatMul", a, transposed), Ae: g.OpWith("Gather", onnx.Int("axis", 2), a, last)}
	batch.Scale = g.Op("Div", one, g.Op("Max", one, g.Op("ReduceSum", g.Op("Abs", batch.Gram), last)))
	n.exportRound(nn.Exporter{Graph: batch.Graph, Weights: g.Weights}, batch)

	zeros := g.Op("Sub", batch.Ae, batch.Ae)
	narrow := g.Cast(zeros, onnx.Float)
	end := g.Loop(n.rounds, batch.Graph, zeros, zeros, zeros, g.Op("ReduceSum", zeros, g.Ints(1)), g.Op("Expand", narrow, g.Ints(1, 1, int64(n.width))), narrow)
	lambda, scores := end[0], end[len(end)-1]

	cones.ExportAnswer(g, image, transposed, lambda, scores)
}

// exportRound fills the body of the loop.
func (n *network) exportRound(g nn.Exporter, batch onnxCones) {
	g.Input("round", onnx.Int64)
	g.Output("next_going", g.Input("going", onnx.Bool), onnx.Bool)
	var outputs []func()
	carry := func(name string, v *onnx.Value, t onnx.Type, rows string, columns int) {
		*v = g.Input(name, t, "batch", rows, strconv.Itoa(columns))
		outputs = append(outputs, func() { g.Output("next_"+name, *v, t, "batch", rows, strconv.Itoa(columns)) })
	}
	var s onnxState
	var memory, score onnx.Value
	carry("lambda", &s.Lambda, onnx.Double, "k", 1)
	carry("momentum", &s.Momentum, onnx.Double, "k", 1)
	carry("gradient", &s.Gradient, onnx.Double, "k", 1)
	carry("gz", &s.GZ, onnx.Double, "1", 1)
	carry("memory", &memory, onnx.Float, "k", n.width)
	carry("score", &score, onnx.Float, "k", 1)

	s = batch.Round(s, func(features onnx.Value) onnx.Value {
		x, across := g.Squash(features), onnx.Int("axis", 2)
		z := g.SiLU(g.Affine("hidden", g.OpWith("Concat", across, memory, x)))
		memory = g.Op("Add", memory, g.Op("Mul", g.Op("Sigmoid", g.Affine("gate", z)), g.Op("Sub", g.Affine("candidate", z), memory)))
		gates := g.Squash(g.Affine("output", g.OpWith("Concat", across, memory, x)))
		score = g.OpWith("Gather", across, gates, g.Ints(gateScore))
		return gates
	})
	for _, declare := range outputs {
		declare()
	}
}
