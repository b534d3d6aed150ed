package attention

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// observe returns g, and the unit vectors v̂.
func (g exporter) observe(h, v, context onnx.Value) (summary, units onnx.Value) {
	lengths := g.Op("Sqrt", g.plus(squareFloor, g.squares(v, 0)))
	units = g.Op("Div", v, lengths)
	return g.join(1, g.meanRow(h), g.take(units, 0, g.Ints(-1)), g.scaled(logGain, g.Op("Log", lengths)), context), units
}

// Export takes one image and its field's points, and gives a unit direction. The reader solves LPs,
// which ONNX cannot, so this is the network without it.
func (n *network) Export(to nn.Exporter) {
	g := exporter{to}
	b := g.encode()
	across, e := g.Op("Transpose", b.tokens), g.columns(b.anchors, anchorObjective, anchorObjective+1)
	h, v := g.Affine(embedName, b.features), g.Op("MatMul", b.anchors, g.Tensor(startName, vectorCount))
	for t := range n.layers {
		dense := func(part string, x onnx.Value) onnx.Value { return g.Affine(layerName(t, part), x) }
		times := func(part string, x onnx.Value, columns int) onnx.Value {
			return g.Op("MatMul", x, g.Tensor(layerName(t, part+".weight"), columns))
		}
		summary, units := g.observe(h, v, b.context)
		angles := g.Squash(g.scaled(angleGain, g.Op("MatMul", b.tokens, units)))
		z := g.SiLU(g.Op("Sum", dense("summary", summary), times("state", h, 2*n.width), times("angles", angles, 2*n.width)))
		h = g.Op("Add", h, dense("update", z))
		h = g.Op("Div", h, g.Op("Sqrt", g.plus(1, g.scaled(n.normGain(), g.squares(h, 1)))))

		logits := g.scaled(logitGain, times("logits", z, vectorCount))
		shares := g.Op("Add", g.scaled(softGain, g.OpWith("Softmax", onnx.Int("axis", 0), logits)), g.scaled(signedGain, dense("signed", z)))
		controls := dense("controls", summary)
		control := func(run int64) onnx.Value { return g.columns(controls, run*vectorCount, (run+1)*vectorCount) }
		v = g.Op("Sum",
			g.Op("Mul", g.Op("Sigmoid", control(controlGate)), v), times("mix", v, vectorCount),
			g.Op("Mul", g.plus(1, control(controlStep)), g.Op("MatMul", across, shares)), g.Op("Mul", control(controlLift), e))
	}
	summary, _ := g.observe(h, v, b.context)
	mixture := g.Affine(answerName, g.SiLU(g.Affine(headName, summary)))
	y := g.Op("Add", g.columns(b.anchors, anchorPlanes, anchorPlanes+1), g.sum(g.Op("Mul", g.join(1, v, b.anchors), mixture), 1))
	y = g.Op("Div", y, g.Op("Sqrt", g.plus(kernel.NormFloor, g.squares(y, 0))))
	g.Output("direction", g.list(y), onnx.Float, "n")
}
