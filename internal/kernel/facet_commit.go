package kernel

import (
	"math"

	"github.com/surfmove/surfmove/internal/vec"
)

// carryLimit, times the gates' limit, bounds the gradient that a round hands back. Through rounds
// in which the gates have no say, it would otherwise grow until it overflows.
const carryLimit = 1e20

// FacetCommit implements Device. The gates count in proportion to 1 − reach, so they act only
// where the step meets a bound. Elsewhere they could only spoil the conjugacy of the steps.
func (*CPU) FacetCommit(cones *Cones, next, proposal, gates Buffer) {
	for i := range cones.Count {
		c := cones.at(i)
		n, p, y := c.state(next), c.proposal(proposal), c.rows(gates, FacetGates)
		say := 1 - p.reach
		length := p.alpha * (1 - say*c.brake(y))
		for i, search := range p.search {
			row := (*[FacetGates]float32)(y[i*FacetGates:])
			lambda := p.lambda[i] + length*search*(1+say*float64(row[gateStep]))
			// Written so that a NaN survives and is reported.
			n.lambda[i] = keep(lambda, ^indicator(lambda <= 0))
			n.momentum[i] = search * (1 + say*float64(row[gateMomentum]))
		}
		copy(n.gradient, p.gradient)
		c.times(n.push, n.lambda)
		n.gain, n.energy = 2*vec.Dot(n.lambda, c.pull)-vec.Dot(n.lambda, n.push), p.energy
	}
}

func (c *cone) brake(gates []float32) float64 {
	sum := 0.0
	for i := gateBrake; i < len(gates); i += FacetGates {
		sum += float64(gates[i])
	}
	return sum / float64(c.k)
}

// FacetCommitBack implements Device.
func (*CPU) FacetCommitBack(cones *Cones, dproposal, dgates, dnext, next, proposal, gates Buffer, share, limit float32) {
	for i := range cones.Count {
		c := cones.at(i)
		n, dn, p, d := c.state(next), c.state(dnext), c.proposal(proposal), c.proposal(dproposal)
		y, dy := c.rows(gates, FacetGates), c.rows(dgates, FacetGates)
		clear(dy)
		dgain := dn.gain
		if share != 0 {
			dgain += c.lossBack(dy, y, &n, d.product, float64(share))
		}
		c.times(d.lambda, dn.push)
		for i, lambda := range n.lambda {
			d.lambda[i] = keep(d.lambda[i]+dn.lambda[i]+2*dgain*(c.pull[i]-n.push[i]), indicator(lambda > 0))
		}
		copy(d.gradient, dn.gradient)
		d.energy = dn.energy
		c.commitBack(&d, dy, dn.momentum, &p, y, float64(limit))
	}
}

// commitBack goes on from the gradient of the unclipped multipliers, which is in d.lambda.
func (c *cone) commitBack(d *facetProposal, dy []float32, dmomentum []float64, p *facetProposal, y []float32, limit float64) {
	say, brake := 1-p.reach, c.brake(y)
	length := p.alpha * (1 - say*brake)
	dstep, dkeep := d.older, d.newer // of the gates, in float64 until they are limited
	var dlength, dsay float64
	for i, search := range p.search {
		step, momentum := float64(y[i*FacetGates+gateStep]), float64(y[i*FacetGates+gateMomentum])
		along, kept := d.lambda[i]*search, dmomentum[i]*search
		d.search[i] = d.lambda[i]*length*(1+say*step) + dmomentum[i]*(1+say*momentum)
		dlength += along * (1 + say*step)
		dsay += along*length*step + kept*momentum
		dstep[i], dkeep[i] = along*length*say, kept*say
	}
	d.alpha, d.reach = dlength*(1-say*brake), dlength*p.alpha*brake-dsay
	dbrake := -dlength * p.alpha * say

	factor := 1.0
	carried := (vec.Dot(d.lambda, d.lambda) + vec.Dot(d.search, d.search)) / (carryLimit * carryLimit)
	if norm := math.Sqrt(vec.Dot(dstep, dstep) + vec.Dot(dkeep, dkeep) + dbrake*dbrake + carried); norm > limit {
		factor = limit / norm
		vec.Scale(d.lambda, factor)
		vec.Scale(d.gradient, factor)
		vec.Scale(d.search, factor)
		d.energy, d.alpha, d.reach = factor*d.energy, factor*d.alpha, factor*d.reach
	}
	each := float32(factor * dbrake / float64(c.k))
	for i := range dstep {
		row := (*[FacetGates]float32)(dy[i*FacetGates:])
		row[gateStep], row[gateMomentum], row[gateBrake] = float32(factor*dstep[i]), float32(factor*dkeep[i]), each
	}
}
