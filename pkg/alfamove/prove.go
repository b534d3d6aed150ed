package alfamove

import (
	"math"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/vec"
)

// noiseShares are the shares of a vector's largest entry below which an entry may be a zero that
// rounding has disturbed. Each gives a candidate, and the check alone decides between them.
var noiseShares = [...]float64{1e-15, 1e-22, 0, 1e-13, 1e-10}

// prover turns the rows at which a walk ended into a certificate for the user's problem, and has it
// checked. Its results are valid until its next call.
type prover struct {
	face       *face // the equalities, and then the sides of the proof at hand
	equalities int
	checker    certify.Checker

	x, duals, reduced, farkas, ray []float64
	raw, target, multipliers       []float64
}

func (p *prover) use(equalities *face) {
	p.face, p.equalities = equalities, len(equalities.sides)
	n, m := len(p.face.system.Columns), len(p.face.system.Rows)
	p.x, p.reduced, p.ray = vec.Resize(p.x, n), vec.Resize(p.reduced, n), vec.Resize(p.ray, n)
	p.raw, p.target = vec.Resize(p.raw, n), vec.Resize(p.target, n)
	p.duals, p.farkas = vec.Resize(p.duals, m), vec.Resize(p.farkas, m)
}

func (p *prover) span(sides []side) {
	p.face.truncate(p.equalities)
	for _, s := range sides {
		p.face.add(s)
	}
}

// feasible sets x to a checked feasible point near the given one, on the given sides.
func (p *prover) feasible(near []float64, active []side) certify.Flaw {
	p.span(active)
	return p.tryPoints(near, func() certify.Flaw { return p.checker.Feasible(p.face.system.Problem, p.x) })
}

// optimal sets x, duals and reduced to a checked optimum near the given point, with multipliers
// on the binding sides alone.
func (p *prover) optimal(near []float64, binding, active []side) certify.Flaw {
	s := p.face.system
	p.span(binding)
	s.costs(p.target)
	p.express()
	for _, side := range active {
		p.face.add(side)
	}
	return p.tryPoints(near, func() certify.Flaw {
		if flaw := p.checker.Feasible(s.Problem, p.x); !flaw.OK() {
			return flaw
		}
		return tryEach(func(share float64) certify.Flaw {
			p.spread(p.duals, certify.Sense(s.Problem), share)
			return p.checker.Optimal(s.Problem, p.x, p.duals, p.reduced)
		})
	})
}

// infeasible sets farkas to a checked combination of the pivot with the other sides and the equalities.
func (p *prover) infeasible(near []float64, pivot side, others []side) (flaw certify.Flaw, slight bool) {
	s := p.face.system
	p.span(others)
	clear(p.target)
	for _, t := range s.terms(pivot.constraint) {
		p.target[t.Column] -= pivot.sign * t.Value
	}
	p.express()
	flaw = tryEach(func(share float64) (flaw certify.Flaw) {
		if p.spread(p.farkas, 1, share); pivot.constraint < len(p.farkas) {
			p.farkas[pivot.constraint] += pivot.sign
		}
		flaw, slight = p.checker.Infeasible(s.Problem, p.farkas, near)
		return flaw
	})
	return flaw, slight
}

// unbounded sets ray to a checked ray near the given direction, along the given sides.
func (p *prover) unbounded(near []float64, along []side) certify.Flaw {
	p.span(along)
	copy(p.raw, near)
	p.face.align(p.raw)
	largest := vec.MaxAbs(p.raw)
	for j := range p.raw {
		p.raw[j] /= largest
	}
	return tryEach(func(share float64) certify.Flaw {
		p.denoise(p.ray, share)
		return p.checker.Ray(p.face.system.Problem, p.ray, p.face.system.scale)
	})
}

func (p *prover) tryPoints(near []float64, check func() certify.Flaw) certify.Flaw {
	copy(p.raw, near)
	p.face.land(p.raw)
	return tryEach(func(share float64) certify.Flaw {
		p.denoise(p.x, share)
		p.face.system.clamp(p.x)
		return check()
	})
}

// tryEach stops at the first noise share that passes. If none does, it returns the first flaw.
func tryEach(check func(share float64) certify.Flaw) (first certify.Flaw) {
	for i, share := range noiseShares {
		flaw := check(share)
		if flaw.OK() {
			return flaw
		}
		if i == 0 {
			first = flaw
		}
	}
	return first
}

// denoise copies raw to x, without the entries that are below the share in scaled units.
func (p *prover) denoise(x []float64, share float64) {
	scale, largest := p.face.system.scale, 0.0
	for j, v := range p.raw {
		largest = max(largest, math.Abs(v)/scale[j])
	}
	for j, v := range p.raw {
		if x[j] = v; math.Abs(v)/scale[j] <= share*largest {
			x[j] = 0
		}
	}
}

func (p *prover) express() {
	p.multipliers = vec.Resize(p.multipliers, len(p.face.sides))
	p.face.express(p.multipliers, p.target)
}

// spread sets y, which has an entry for each of the user's rows, to sense times the multipliers
// that have their side's sign and are above the share. Those of bounds follow from the rest.
func (p *prover) spread(y []float64, sense, share float64) {
	clear(y)
	largest := 0.0
	for i, m := range p.multipliers {
		largest = max(largest, math.Abs(m)*p.face.norms[i])
	}
	for i, m := range p.multipliers {
		if s := p.face.sides[i]; s.constraint < len(y) && s.sign*m >= 0 && math.Abs(m)*p.face.norms[i] > share*largest {
			y[s.constraint] = sense * m
		}
	}
}
