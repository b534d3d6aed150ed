package facet

import "github.com/surfmove/surfmove/internal/nn/onnx"

// An onnxCones states propose and commit as ONNX operations, for a batch of cones with
// the same number of rows. A vector is a float64 tensor [batch, k, 1], and a scalar [batch, 1, 1].
type onnxCones struct {
	*onnx.Graph
	// Gram is G, Ae is Ae, and Scale is 1/max(1, Σⱼ|Gᵢⱼ|).
	Gram, Ae, Scale onnx.Value
}

// An onnxState is what one round hands to the next. GZ is a scalar.
type onnxState struct{ Lambda, Momentum, Gradient, GZ onnx.Value }

func (c onnxCones) add(terms ...onnx.Value) onnx.Value { return c.fold("Add", terms) }
func (c onnxCones) mul(terms ...onnx.Value) onnx.Value { return c.fold("Mul", terms) }
func (c onnxCones) sub(a, b onnx.Value) onnx.Value     { return c.Op("Sub", a, b) }
func (c onnxCones) div(a, b onnx.Value) onnx.Value     { return c.Op("Div", a, b) }
func (c onnxCones) number(x float64) onnx.Value        { return onnx.Scalar(c.Graph, x) }
func (c onnxCones) positive(x onnx.Value) onnx.Value   { return c.Op("Max", x, c.number(0)) }
func (c onnxCones) times(x onnx.Value) onnx.Value      { return c.Op("MatMul", c.Gram, x) }
func (c onnxCones) dot(x, y onnx.Value) onnx.Value     { return c.Op("ReduceSum", c.mul(x, y), c.Ints(1)) }

func (c onnxCones) mean(x onnx.Value) onnx.Value {
	return c.OpWith("ReduceMean", onnx.List("axes", 1), x)
}

func (c onnxCones) fold(op string, terms []onnx.Value) onnx.Value {
	result := terms[0]
	for _, term := range terms[1:] {
		result = c.Op(op, result, term)
	}
	return result
}

// loose is 1 for a row whose multiplier may move along x, and otherwise 0.
func (c onnxCones) loose(lambda, x onnx.Value) onnx.Value {
	return c.Cast(c.Op("Greater", c.Op("Max", lambda, x), c.number(0)), onnx.Double)
}

func (c onnxCones) size(x onnx.Value) onnx.Value {
	return c.Op("Sqrt", c.add(c.mean(c.mul(x, x)), c.number(sizeFloor*sizeFloor)))
}

func (c onnxCones) filter(x, scale onnx.Value) onnx.Value {
	y := c.mul(x, scale)
	older, newer, factor := c.number(0), y, 1.0
	for _, tap := range filterTaps {
		reflected := c.sub(newer, c.mul(c.number(2), scale, c.times(newer)))
		older, newer, factor = newer, c.sub(c.mul(c.number(factor), reflected), older), 2
		y = c.add(y, c.mul(c.number(tap), newer))
	}
	return y
}

// Round returns the state after s. cell turns the float32 features [batch, k, featureCount] into
// the float32 gates [batch, k, gateCount].
func (c onnxCones) Round(s onnxState, cell func(features onnx.Value) onnx.Value) onnxState {
	one, gLambda := c.number(1), c.times(s.Lambda)
	rate := c.sub(c.Ae, gLambda)
	free := c.loose(s.Lambda, rate)
	gradient := c.mul(rate, free)
	filtered := c.filter(gradient, c.mul(c.Scale, free))
	gz := c.dot(filtered, gradient)
	beta := c.positive(c.div(c.sub(gz, c.dot(filtered, s.Gradient)), c.add(s.GZ, c.number(ratioFloor))))
	search := c.add(filtered, c.mul(beta, s.Momentum))
	search = c.mul(search, c.loose(s.Lambda, search))
	gSearch := c.times(search)
	curvature := c.add(c.positive(c.dot(search, gSearch)), c.mul(c.number(damping), c.dot(search, search)), c.number(ratioFloor))
	alpha := c.positive(c.div(c.dot(rate, search), curvature))
	step := c.mul(alpha, search)
	growth := c.div(step, c.add(s.Lambda, c.number(sizeFloor)))
	reach := c.div(one, c.Op("Max", one, c.OpWith("ReduceMax", onnx.List("axes", 1), c.Op("Neg", growth))))
	gain := c.sub(c.mul(c.number(2), c.dot(s.Lambda, c.Ae)), c.dot(s.Lambda, gLambda))
	nu := c.Op("Sqrt", c.add(c.positive(c.sub(one, gain)), c.number(squareFloor)))
	gamma, sigma, gateWeight := c.size(gradient), c.size(step), c.sub(one, reach)

	// The gains of a proposal whose scalars are all 1 are the bare factors.
	g := (&proposalTotals{nu: 1, gamma: 1, sigma: 1, alpha: 1}).gains()
	ratio := func(gain float64, x, unit onnx.Value) onnx.Value { return c.mul(c.number(gain), c.div(x, unit)) }
	logarithm := func(x onnx.Value) onnx.Value { return c.mul(c.number(logGain), c.Op("Log", x)) }
	features := []onnx.Value{
		ratio(g.multiplier, s.Lambda, nu), ratio(g.rate, rate, nu), ratio(g.gradient, rate, gamma), s.Lambda,
		ratio(g.step, step, sigma), growth, ratio(g.room, s.Lambda, sigma), ratio(g.gSearch, c.mul(alpha, gSearch), gamma),
		ratio(g.step, c.mul(alpha, filtered), sigma), c.mul(reach, growth), c.mul(c.number(2), c.Scale),
		logarithm(nu), logarithm(c.div(gamma, nu)), logarithm(c.div(sigma, gamma)), beta, c.mul(c.number(2), gateWeight),
	}
	shape := c.Op("Shape", rate)
	for i, x := range features {
		features[i] = c.Op("Expand", c.Cast(x, onnx.Float), shape)
	}
	gates := cell(c.OpWith("Concat", onnx.Int("axis", 2), features...))
	gate := func(i int64) onnx.Value {
		return c.mul(gateWeight, c.Cast(c.OpWith("Gather", onnx.Int("axis", 2), gates, c.Ints(i)), onnx.Double))
	}

	move := c.mul(step, c.sub(one, c.mean(gate(gateBrake))), c.add(one, gate(gateStep)))
	return onnxState{c.positive(c.add(s.Lambda, move)), c.mul(search, c.add(one, gate(gateMomentum))), gradient, gz}
}
