package facet

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// carryLimit, times the gates' limit, bounds the gradient that a round hands back. Through rounds
// in which the gates have no weight, it would otherwise grow until it overflows.
const carryLimit = 1e20

// commit implements ops. The gates count in proportion to 1 − reach, so they act only
// where the step meets a bound. Elsewhere they could only spoil the conjugacy of the steps.
func (cpuOps) commit(batch *cones.Batch, next, proposal, gates kernel.Buffer) {
	for i := range batch.Count {
		c := cone{batch.At(i)}
		n, p, y := c.state(next), c.proposal(proposal), c.Rows(gates, gateCount)
		gateWeight := 1 - p.reach
		length := p.alpha * (1 - gateWeight*c.brake(y))
		for i, search := range p.search {
			row := (*[gateCount]float32)(y[i*gateCount:])
			lambda := p.lambda[i] + length*search*(1+gateWeight*float64(row[gateStep]))
			// Written so that a NaN survives and is reported.
			n.lambda[i] = keep(lambda, ^indicator(lambda <= 0))
			n.momentum[i] = search * (1 + gateWeight*float64(row[gateMomentum]))
		}
		copy(n.gradient, p.gradient)
		c.Times(n.gLambda, n.lambda)
		n.gain, n.gz = 2*vec.Dot(n.lambda, c.Ae)-vec.Dot(n.lambda, n.gLambda), p.gz
	}
}

func (c *cone) brake(gates []float32) float64 {
	sum := 0.0
	for i := gateBrake; i < len(gates); i += gateCount {
		sum += float64(gates[i])
	}
	return sum / float64(c.K)
}

// commitBack implements ops.
func (cpuOps) commitBack(batch *cones.Batch, dproposal, dgates, dnext, next, proposal, gates kernel.Buffer, lossWeight, limit float32) {
	for i := range batch.Count {
		c := cone{batch.At(i)}
		n, dn, p, d := c.state(next), c.state(dnext), c.proposal(proposal), c.proposal(dproposal)
		y, dy := c.Rows(gates, gateCount), c.Rows(dgates, gateCount)
		clear(dy)
		dgain := dn.gain
		if lossWeight != 0 {
			dgain += c.lossBack(dy, y, &n, d.product, float64(lossWeight))
		}
		c.Times(d.lambda, dn.gLambda)
		for i, lambda := range n.lambda {
			d.lambda[i] = keep(d.lambda[i]+dn.lambda[i]+2*dgain*(c.Ae[i]-n.gLambda[i]), indicator(lambda > 0))
		}
		copy(d.gradient, dn.gradient)
		d.gz = dn.gz
		c.commitBack(&d, dy, dn.momentum, &p, y, float64(limit))
	}
}

// commitBack goes on from the gradient of the unclipped multipliers, which is in d.lambda.
func (c *cone) commitBack(d *stepProposal, dy []float32, dmomentum []float64, p *stepProposal, y []float32, limit float64) {
	gateWeight, brake := 1-p.reach, c.brake(y)
	length := p.alpha * (1 - gateWeight*brake)
	dstep, dkeep := d.older, d.newer // of the gates, in float64 until they are limited
	var dlength, dgateWeight float64
	for i, search := range p.search {
		step, momentum := float64(y[i*gateCount+gateStep]), float64(y[i*gateCount+gateMomentum])
		along, kept := d.lambda[i]*search, dmomentum[i]*search
		d.search[i] = d.lambda[i]*length*(1+gateWeight*step) + dmomentum[i]*(1+gateWeight*momentum)
		dlength += along * (1 + gateWeight*step)
		dgateWeight += along*length*step + kept*momentum
		dstep[i], dkeep[i] = along*length*gateWeight, kept*gateWeight
	}
	d.alpha, d.reach = dlength*(1-gateWeight*brake), dlength*p.alpha*brake-dgateWeight
	dbrake := -dlength * p.alpha * gateWeight

	factor := 1.0
	carried := (vec.Dot(d.lambda, d.lambda) + vec.Dot(d.search, d.search)) / (carryLimit * carryLimit)
	if norm := math.Sqrt(vec.Dot(dstep, dstep) + vec.Dot(dkeep, dkeep) + dbrake*dbrake + carried); norm > limit {
		factor = limit / norm
		vec.Scale(d.lambda, factor)
		vec.Scale(d.gradient, factor)
		vec.Scale(d.search, factor)
		d.gz, d.alpha, d.reach = factor*d.gz, factor*d.alpha, factor*d.reach
	}
	each := float32(factor * dbrake / float64(c.K))
	for i := range dstep {
		row := (*[gateCount]float32)(dy[i*gateCount:])
		row[gateStep], row[gateMomentum], row[gateBrake] = float32(factor*dstep[i]), float32(factor*dkeep[i]), each
	}
}
