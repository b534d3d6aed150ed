package facet

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// layerNames names the cell's affine layers. The hidden and the output layer read a row's
// memory and then its features.
var layerNames = [...]string{"hidden", "gate", "candidate", "output"}

// cellLayers are the cell's weights, or their gradients.
type cellLayers struct{ hidden, gate, candidate, output nn.Affine }

func cellLayersOf(w nn.Weights) cellLayers {
	return cellLayers{w.Affine("hidden"), w.Affine("gate"), w.Affine("candidate"), w.Affine("output")}
}

// A round computes one round for a batch of cones. All rounds share it: their states are
// kept outside, and the backward pass computes the values within a round again.
type round struct {
	dev   kernel.Device
	ops   ops
	cones cones.Batch
	cellLayers
	width int
	// A state holds the iteration's values and, from memoryAt on, each row's memory.
	memoryAt, stateSize int

	proposal, features, featureSlope kernel.Buffer
	z, zSlope, gates, gateSlope      kernel.Buffer
	update, candidates               kernel.Buffer
}

// newRound allocates for so many cones and rows in all.
func (n *network) newRound(dev kernel.Device, w nn.Weights, cones, rows int) *round {
	h, memoryAt := n.width, nn.CeilDiv(stateFloats(cones, rows), nn.LineFloats)*nn.LineFloats
	return &round{
		dev: dev, ops: opsOn(dev), cellLayers: cellLayersOf(w), width: h, memoryAt: memoryAt, stateSize: memoryAt + rows*h,
		proposal: dev.Alloc(proposalFloats(cones, rows)),
		features: dev.Alloc(rows * featureCount), featureSlope: dev.Alloc(rows * featureCount),
		z: dev.Alloc(rows * 2 * h), zSlope: dev.Alloc(rows * 2 * h),
		gates: dev.Alloc(rows * gateCount), gateSlope: dev.Alloc(rows * gateCount),
		update: dev.Alloc(rows * h), candidates: dev.Alloc(rows * h),
	}
}

// live returns the batch's part of a matrix with so many values for each row.
func (r *round) live(b kernel.Buffer, width int) kernel.Buffer {
	return b.Head(r.cones.Rows * width)
}

func (r *round) memory(state kernel.Buffer) kernel.Buffer {
	return r.live(state.Slice(r.memoryAt, state.Len()), r.width)
}

// forward fills the state next from state, and leaves each row's score in r.gates.
func (r *round) forward(next, state kernel.Buffer) {
	r.decide(next, state)
	r.ops.commit(&r.cones, next, r.proposal, r.gates)
}

// forwardIfFree is forward for a single cone, without the cell. It reports false, and does nothing, if
// the step meets a bound: only there do the gates count.
func (r *round) forwardIfFree(ops cpuOps, next, state kernel.Buffer) bool {
	c := cone{r.cones.At(0)}
	s, p := c.state(state), c.proposal(r.proposal)
	c.propose(&p, &s, ops.ratioFloor())
	if p.reach < 1 {
		return false
	}
	copy(r.memory(next).Floats(), r.memory(state).Floats())
	ops.commit(&r.cones, next, r.proposal, r.gates)
	return true
}

// decide is the round up to its gates. Of next it fills only the memory.
func (r *round) decide(next, state kernel.Buffer) {
	x, z, gates := r.live(r.features, featureCount), r.live(r.z, 2*r.width), r.live(r.gates, gateCount)
	r.ops.propose(&r.cones, r.proposal, x, state)
	r.dev.Squash(x, r.featureSlope, x)
	r.hidden.Forward(r.dev, z, r.memory(state), x)
	r.dev.SiLU(z, r.zSlope, z)
	r.gate.Forward(r.dev, r.live(r.update, r.width), z)
	r.candidate.Forward(r.dev, r.live(r.candidates, r.width), z)
	r.dev.Blend(r.memory(next), r.memory(state), r.update, r.candidates)
	r.output.Forward(r.dev, gates, r.memory(next), x)
	r.dev.Squash(gates, r.gateSlope, gates)
}

// A roundGradient is the backward pass of a round, with its scratch space.
type roundGradient struct {
	*round
	grads                                   cellLayers
	dproposal, dfeatures, dz, dgates, dnext kernel.Buffer
	// dfirst takes the gradient of the first state, which nothing needs.
	dfirst kernel.Buffer
}

func (r *round) gradient(grads nn.Weights) *roundGradient {
	like := func(b kernel.Buffer) kernel.Buffer { return r.dev.Alloc(b.Len()) }
	return &roundGradient{
		round: r, grads: cellLayersOf(grads), dproposal: like(r.proposal), dfeatures: like(r.features),
		dz: like(r.z), dgates: like(r.gates), dnext: like(r.update), dfirst: r.dev.Alloc(r.stateSize),
	}
}

// backward sets dstate and the weights' gradients, or adds to the latter. lossWeight and limit are
// those of commitBack. dnext stays as it is.
func (r *roundGradient) backward(dstate, dnext, next, state kernel.Buffer, lossWeight, limit float32, add bool) {
	r.decide(next, state)
	x, dx := r.live(r.features, featureCount), r.live(r.dfeatures, featureCount)
	z, dz := r.live(r.z, 2*r.width), r.live(r.dz, 2*r.width)
	dgates, dmemory := r.live(r.dgates, gateCount), r.live(r.dnext, r.width)

	r.ops.commitBack(&r.cones, r.dproposal, dgates, dnext, next, r.proposal, r.gates, lossWeight, limit)
	r.dev.Mul(dgates, dgates, r.gateSlope)
	r.output.Backward(r.dev, dgates, r.grads.output, add, nn.Sets(r.memory(next), dmemory), nn.Sets(x, dx))
	r.dev.Add(dmemory, dmemory, r.memory(dnext))
	r.dev.BlendBack(r.memory(dstate), dmemory, r.memory(state), r.update, r.candidates)
	r.gate.Backward(r.dev, r.live(r.update, r.width), r.grads.gate, add, nn.Sets(z, dz))
	r.candidate.Backward(r.dev, r.live(r.candidates, r.width), r.grads.candidate, add, nn.Adds(z, dz))
	r.dev.Mul(dz, dz, r.zSlope)
	r.hidden.Backward(r.dev, dz, r.grads.hidden, add, nn.Adds(r.memory(state), r.memory(dstate)), nn.Adds(x, dx))
	r.dev.Mul(dx, dx, r.featureSlope)
	r.ops.proposeBack(&r.cones, dstate, r.dproposal, dx, r.proposal, state)
}
