package facet

import (
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// proposeBack implements ops.
func (cpuOps) proposeBack(batch *cones.Batch, dstate, dproposal, dfeatures, proposal, state kernel.Buffer) {
	for i := range batch.Count {
		c := cone{batch.At(i)}
		s, p, ds, dp := c.state(state), c.proposal(proposal), c.state(dstate), c.proposal(dproposal)
		c.describeBack(&dp, c.Rows(dfeatures, featureCount), &p)
		c.proposeBack(&ds, &dp, &p, &s)
	}
}

// describeBack adds to the gradients that commitBack has set in d, and sets the others. Those of
// nu, gamma and sigma are with respect to their logarithms.
func (c *cone) describeBack(d *stepProposal, dfeatures []float32, p *stepProposal) {
	g := p.gains()
	var dg featureGains
	var dalpha, dreach float64
	var shared [5]float32
	for i, lambda := range p.lambda {
		dx := (*[featureCount]float32)(dfeatures[i*featureCount:])
		d0, d1, d2, d4 := float64(dx[featureMultiplier]), float64(dx[featureRate]), float64(dx[2]), float64(dx[4])
		d6, d7, d8, d9 := float64(dx[6]), float64(dx[7]), float64(dx[8]), float64(dx[9])
		rate, search, inverse := p.rate[i], p.search[i], 1/(lambda+sizeFloor)
		growth, dstep := p.alpha*search*inverse, (float64(dx[5])+p.reach*d9)*inverse

		d.lambda[i] += g.multiplier*d0 + float64(dx[3]) + g.room*d6 - dstep*growth
		d.rate[i] = g.rate*d1 + g.gradient*d2
		d.search[i] += g.step*d4 + p.alpha*dstep
		d.gSearch[i], d.filtered[i] = g.gSearch*d7, g.step*d8
		dalpha += dstep * search
		dreach += d9 * growth
		dg.multiplier += d0 * lambda
		dg.rate += d1 * rate
		dg.gradient += d2 * rate
		dg.step += d4*search + d8*p.filtered[i]
		dg.room += d6 * lambda
		dg.gSearch += d7 * p.gSearch[i]
		shared[0] += dx[11]
		shared[1] += dx[12]
		shared[2] += dx[13]
		shared[3] += dx[14]
		shared[4] += dx[15]
	}
	d.nu = logGain*float64(shared[0]-shared[1]) - dg.multiplier*g.multiplier - dg.rate*g.rate
	d.gamma = logGain*float64(shared[1]-shared[2]) - dg.gradient*g.gradient - dg.gSearch*g.gSearch
	d.sigma = logGain*float64(shared[2]) - dg.step*g.step - dg.room*g.room
	d.beta = float64(shared[3])
	d.reach += dreach - 2*float64(shared[4])
	d.alpha += dalpha
	if p.alpha > 0 {
		d.alpha += (dg.step*g.step + dg.gSearch*g.gSearch) / p.alpha
	}
}

// proposeBack undoes propose line by line, from its end.
func (c *cone) proposeBack(ds *roundState, d, p *stepProposal, s *roundState) {
	k := float64(c.K)
	ds.gain = 0
	if s.gain < 1 {
		ds.gain = -d.nu / (2 * p.nu * p.nu)
	}
	vec.AddScaled(d.gradient, d.gamma/(k*p.gamma*p.gamma), p.gradient)
	viaSigma := d.sigma * p.alpha / (k * p.sigma * p.sigma)
	d.alpha += viaSigma * vec.Dot(p.search, p.search)
	if i := int(p.blocker); i >= 0 {
		dlog := d.reach * p.reach
		d.lambda[i] += dlog / (p.lambda[i] + sizeFloor)
		d.search[i] -= dlog / p.search[i]
		d.alpha -= dlog / p.alpha
	}

	var dslope, dcurvature float64
	if p.alpha > 0 {
		dslope = d.alpha / p.curvature
		dcurvature = -dslope * p.alpha
	}
	vec.AddScaled(d.rate, dslope, p.search)
	c.Times(d.product, d.gSearch)
	own := viaSigma*p.alpha + 2*damping*dcurvature
	for i, search := range p.search {
		sum := d.search[i] + d.product[i] + dslope*p.rate[i] + 2*dcurvature*p.gSearch[i] + own*search
		d.search[i] = keep(sum, indicator(p.lambda[i] > 0)|indicator(search > 0))
	}

	var dchange float64 // of beta's numerator
	if p.beta > 0 {
		dchange = (d.beta + vec.Dot(d.search, s.momentum)) / (s.gz + ratioFloor)
	}
	ds.gz = -dchange * p.beta
	dgz := d.gz + dchange
	for i, dsearch := range d.search {
		ds.momentum[i], ds.gradient[i] = p.beta*dsearch, -dchange*p.filtered[i]
		d.filtered[i] += dsearch + dgz*p.gradient[i] - dchange*s.gradient[i]
	}
	c.filter(d.filtered, d.filtered, p.scale, d)
	for i, dfiltered := range d.filtered {
		dgradient := d.gradient[i] + dgz*p.filtered[i] + dfiltered
		ds.gLambda[i] = -d.rate[i] - keep(dgradient, indicator(p.scale[i] > 0))
	}
	copy(ds.lambda, d.lambda)
}
