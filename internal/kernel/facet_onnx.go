package kernel

import "github.com/surfmove/surfmove/internal/onnx"

// An ONNXCones states FacetPropose and FacetCommit as ONNX operations, for a batch of cones with
// the same number of rows. A vector is a float64 tensor [batch, k, 1], and a scalar [batch, 1, 1].
type ONNXCones struct {
	*onnx.Graph
	// Gram is G, Pull is Ae, and Scale is 1/max(1, Σⱼ|Gᵢⱼ|).
	Gram, Pull, Scale onnx.Value
}

// An ONNXState is what one round hands to the next. Energy is a scalar.
type ONNXState struct{ Lambda, Momentum, Gradient, Energy onnx.Value }

func (c ONNXCones) add(terms ...onnx.Value) onnx.Value { return c.fold("Add", terms) }
func (c ONNXCones) mul(terms ...onnx.Value) onnx.Value { return c.fold("Mul", terms) }
func (c ONNXCones) sub(a, b onnx.Value) onnx.Value     { return c.Op("Sub", a, b) }
func (c ONNXCones) div(a, b onnx.Value) onnx.Value     { return c.Op("Div", a, b) }
func (c ONNXCones) number(x float64) onnx.Value        { return onnx.Scalar(c.Graph, x) }
func (c ONNXCones) positive(x onnx.Value) onnx.Value   { return c.Op("Max", x, c.number(0)) }
func (c ONNXCones) times(x onnx.Value) onnx.Value      { return c.Op("MatMul", c.Gram, x) }
func (c ONNXCones) dot(x, y onnx.Value) onnx.Value     { return c.Op("ReduceSum", c.mul(x, y), c.Ints(1)) }

func (c ONNXCones) mean(x onnx.Value) onnx.Value {
	return c.OpWith("ReduceMean", onnx.List("axes", 1), x)
}

func (c ONNXCones) fold(op string, terms []onnx.Value) onnx.Value {
	result := terms[0]
	for _, term := range terms[1:] {
		result = c.Op(op, result, term)
	}
	return result
}

// loose is 1 for a row whose multiplier may move along x, and otherwise 0.
func (c ONNXCones) loose(lambda, x onnx.Value) onnx.Value {
	return c.Cast(c.Op("Greater", c.Op("Max", lambda, x), c.number(0)), onnx.Double)
}

func (c ONNXCones) size(x onnx.Value) onnx.Value {
	return c.Op("Sqrt", c.add(c.mean(c.mul(x, x)), c.number(sizeFloor*sizeFloor)))
}

func (c ONNXCones) filter(x, scale onnx.Value) onnx.Value {
	y := c.mul(x, scale)
	older, newer, factor := c.number(0), y, 1.0
	for _, tap := range filterTaps {
		reflected := c.sub(newer, c.mul(c.number(2), scale, c.times(newer)))
		older, newer, factor = newer, c.sub(c.mul(c.number(factor), reflected), older), 2
		y = c.add(y, c.mul(c.number(tap), newer))
	}
	return y
}

// Round returns the state after s. cell turns the float32 features [batch, k, FacetFeatures] into
// the float32 gates [batch, k, FacetGates].
func (c ONNXCones) Round(s ONNXState, cell func(features onnx.Value) onnx.Value) ONNXState {
	one, push := c.number(1), c.times(s.Lambda)
	rate := c.sub(c.Pull, push)
	free := c.loose(s.Lambda, rate)
	gradient := c.mul(rate, free)
	filtered := c.filter(gradient, c.mul(c.Scale, free))
	energy := c.dot(filtered, gradient)
	beta := c.positive(c.div(c.sub(energy, c.dot(filtered, s.Gradient)), c.add(s.Energy, c.number(ratioFloor))))
	search := c.add(filtered, c.mul(beta, s.Momentum))
	search = c.mul(search, c.loose(s.Lambda, search))
	bend := c.times(search)
	curvature := c.add(c.positive(c.dot(search, bend)), c.mul(c.number(damping), c.dot(search, search)), c.number(ratioFloor))
	alpha := c.positive(c.div(c.dot(rate, search), curvature))
	step := c.mul(alpha, search)
	growth := c.div(step, c.add(s.Lambda, c.number(sizeFloor)))
	reach := c.div(one, c.Op("Max", one, c.OpWith("ReduceMax", onnx.List("axes", 1), c.Op("Neg", growth))))
	gain := c.sub(c.mul(c.number(2), c.dot(s.Lambda, c.Pull)), c.dot(s.Lambda, push))
	nu := c.Op("Sqrt", c.add(c.positive(c.sub(one, gain)), c.number(squareFloor)))
	gamma, sigma, say := c.size(gradient), c.size(step), c.sub(one, reach)

	// The gains of a proposal whose scalars are all 1 are the bare factors.
	g := (&proposalTotals{nu: 1, gamma: 1, sigma: 1, alpha: 1}).gains()
	ratio := func(gain float64, x, unit onnx.Value) onnx.Value { return c.mul(c.number(gain), c.div(x, unit)) }
	logarithm := func(x onnx.Value) onnx.Value { return c.mul(c.number(logGain), c.Op("Log", x)) }
	features := []onnx.Value{
		ratio(g.multiplier, s.Lambda, nu), ratio(g.rate, rate, nu), ratio(g.gradient, rate, gamma), s.Lambda,
		ratio(g.step, step, sigma), growth, ratio(g.room, s.Lambda, sigma), ratio(g.bend, c.mul(alpha, bend), gamma),
		ratio(g.step, c.mul(alpha, filtered), sigma), c.mul(reach, growth), c.mul(c.number(2), c.Scale),
		logarithm(nu), logarithm(c.div(gamma, nu)), logarithm(c.div(sigma, gamma)), beta, c.mul(c.number(2), say),
	}
	shape := c.Op("Shape", rate)
	for i, x := range features {
		features[i] = c.Op("Expand", c.Cast(x, onnx.Float), shape)
	}
	gates := cell(c.OpWith("Concat", onnx.Int("axis", 2), features...))
	gate := func(i int64) onnx.Value {
		return c.mul(say, c.Cast(c.OpWith("Gather", onnx.Int("axis", 2), gates, c.Ints(i)), onnx.Double))
	}

	move := c.mul(step, c.sub(one, c.mean(gate(gateBrake))), c.add(one, gate(gateStep)))
	return ONNXState{c.positive(c.add(s.Lambda, move)), c.mul(search, c.add(one, gate(gateMomentum))), gradient, energy}
}
