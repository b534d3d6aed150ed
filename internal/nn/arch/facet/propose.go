package facet

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// squareFloor lies under ‖d‖², which 1 − gain gives only to rounding.
	squareFloor = 1e-14
	// sizeFloor is the size under which a multiplier, a gradient or a step counts as nothing, so
	// that no feature magnifies rounding errors.
	sizeFloor = 1e-10
	// ratioFloor lies under the denominators of alpha and beta, and stills a converged iteration.
	ratioFloor = 1e-24
	// A gradient that is stilled at about 1e-12 tilts d by as much as makes a walker leave a row, and a
	// walk along d itself then zigzags. Such a walk gets fineRatioFloor.
	fineRatioFloor = 1e-34
	// damping bounds a step along which dependent rows cancel.
	damping = 1e-14
	// logGain brings the logarithms among the features to about ±1.
	logGain = 1.0 / 6
)

// filterTaps weight the Chebyshev polynomials T₁ to T₃ of the preconditioner. They are 0.95 times
// Fejér's, whose sum with T₀ approximates 1/x on (0, 1] and is nowhere negative.
var filterTaps = [...]float64{1.425, 0.95, 0.475}

func (o cpuOps) ratioFloor() float64 {
	if o.fine {
		return fineRatioFloor
	}
	return ratioFloor
}

// propose implements ops.
func (o cpuOps) propose(batch *cones.Batch, proposal, features, state kernel.Buffer) {
	for i := range batch.Count {
		c := cone{batch.At(i)}
		s, p := c.state(state), c.proposal(proposal)
		c.propose(&p, &s, o.ratioFloor())
		c.describe(c.Rows(features, featureCount), &p)
	}
}

// propose makes a step of projected, preconditioned conjugate gradients on ½‖e − Aᵀλ‖².
func (c *cone) propose(p *stepProposal, s *roundState, floor float64) {
	copy(p.lambda, s.lambda)
	for i, lambda := range p.lambda {
		rate := c.Ae[i] - s.gLambda[i]
		free := indicator(lambda > 0) | indicator(rate > 0)
		p.rate[i], p.gradient[i], p.scale[i] = rate, keep(rate, free), keep(c.Scale[i], free)
	}
	c.filter(p.filtered, p.gradient, p.scale, p)
	p.gz = vec.Dot(p.filtered, p.gradient)
	p.beta = max(0, (p.gz-vec.Dot(p.filtered, s.gradient))/(s.gz+floor))
	for i, lambda := range p.lambda {
		search := p.filtered[i] + p.beta*s.momentum[i]
		p.search[i] = keep(search, indicator(lambda > 0)|indicator(search > 0))
	}

	c.Times(p.gSearch, p.search)
	square, k := vec.Dot(p.search, p.search), float64(c.K)
	p.curvature = max(0, vec.Dot(p.search, p.gSearch)) + damping*square + floor
	p.alpha = max(0, vec.Dot(p.rate, p.search)/p.curvature)
	p.reach, p.blocker = 1, -1
	for i, lambda := range p.lambda {
		if room, fall := lambda+sizeFloor, -p.alpha*p.search[i]; room < p.reach*fall {
			p.reach, p.blocker = room/fall, float64(i)
		}
	}
	p.nu = math.Sqrt(s.square())
	p.gamma = math.Sqrt(vec.Dot(p.gradient, p.gradient)/k + sizeFloor*sizeFloor)
	p.sigma = math.Sqrt(p.alpha*p.alpha*square/k + sizeFloor*sizeFloor)
}

// square returns ‖d‖².
func (s *stateTotals) square() float64 { return max(0, 1-s.gain) + squareFloor }

// filter sets y = (T₀ + Σⱼ filterTaps[j−1]·Tⱼ)(I − 2SG)·Sx for S = diag(scale), which is a
// symmetric map of x. It uses the scratch space of work. y may be x.
func (c *cone) filter(y, x, scale []float64, work *stepProposal) {
	k := len(y)
	older, newer, product, scale := work.older[:k], work.newer[:k], work.product[:k], scale[:k]
	for i, v := range x[:k] {
		v *= scale[i]
		y[i], older[i], newer[i] = v, 0, v
	}
	factor := 1.0
	for _, tap := range filterTaps {
		c.Times(product, newer)
		for i := range y {
			older[i] = factor*(newer[i]-2*scale[i]*product[i]) - older[i]
			y[i] += tap * older[i]
		}
		older, newer, factor = newer, older, 2
	}
}

// featureGains are the factors that make a row's values into features of about ±1.
type featureGains struct{ multiplier, rate, gradient, step, room, gSearch float64 }

func (p *proposalTotals) gains() featureGains {
	return featureGains{
		multiplier: 0.3 / p.nu, rate: 4 / p.nu, gradient: 0.5 / p.gamma,
		step: 0.5 * p.alpha / p.sigma, room: 0.1 / p.sigma, gSearch: 0.5 * p.alpha / p.gamma,
	}
}

// describe writes the features. Most are ratios that keep their size as the iteration converges.
func (c *cone) describe(features []float32, p *stepProposal) {
	g := p.gains()
	shared := [...]float32{
		float32(logGain * math.Log(p.nu)), float32(logGain * math.Log(p.gamma/p.nu)),
		float32(logGain * math.Log(p.sigma/p.gamma)), float32(p.beta), float32(2 * (1 - p.reach)),
	}
	for i, lambda := range p.lambda {
		x := (*[featureCount]float32)(features[i*featureCount:])
		rate, search := p.rate[i], p.search[i]
		growth := p.alpha * search / (lambda + sizeFloor)
		x[featureMultiplier] = float32(g.multiplier * lambda)
		x[featureRate] = float32(g.rate * rate)
		x[2] = float32(g.gradient * rate)
		x[3] = float32(lambda)
		x[4] = float32(g.step * search)
		x[5] = float32(growth)
		x[6] = float32(g.room * lambda)
		x[7] = float32(g.gSearch * p.gSearch[i])
		x[8] = float32(g.step * p.filtered[i])
		x[9] = float32(p.reach * growth)
		x[10] = float32(2 * c.Scale[i])
		*(*[len(shared)]float32)(x[11:]) = shared
	}
}

// indicator returns all ones or all zeros. With keep it replaces branches that no CPU can predict.
func indicator(holds bool) uint64 {
	var bit uint64
	if holds {
		bit = 1
	}
	return -bit
}

func keep(x float64, mask uint64) float64 { return math.Float64frombits(math.Float64bits(x) & mask) }
