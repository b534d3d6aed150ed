package net

import "github.com/surfmove/surfmove/internal/kernel"

// facetLayers names the cell's affine layers. The hidden and the output layer read a row's
// memory and then its features.
var facetLayers = [...]string{"hidden", "gate", "candidate", "output"}

// A cellLayer is an affine layer whose input may lie in several buffers, or its gradient.
type cellLayer struct{ weight, bias kernel.Buffer }

type cellLayers struct{ hidden, gate, candidate, output cellLayer }

func cellLayersOf(w weights) cellLayers {
	var l [len(facetLayers)]cellLayer
	for i, name := range facetLayers {
		l[i] = cellLayer{w.tensor(name + ".weight"), w.tensor(name + ".bias")}
	}
	return cellLayers{l[0], l[1], l[2], l[3]}
}

// A facetRound computes one round for a batch of cones. All rounds share it: their states are
// kept outside, and the backward pass computes the values within a round again.
type facetRound struct {
	dev   kernel.Device
	cones kernel.Cones
	cellLayers
	width int
	// A state holds the iteration's values and, from memoryAt on, each row's memory.
	memoryAt, stateSize int

	proposal, features, featureSlope kernel.Buffer
	z, zSlope, gates, gateSlope      kernel.Buffer
	update, candidates               kernel.Buffer
}

// newRound allocates for so many cones and rows in all.
func (n *facetNet) newRound(dev kernel.Device, w weights, cones, rows int) *facetRound {
	h, memoryAt := n.width, ceilDiv(kernel.StateFloats(cones, rows), lineFloats)*lineFloats
	return &facetRound{
		dev: dev, cellLayers: cellLayersOf(w), width: h, memoryAt: memoryAt, stateSize: memoryAt + rows*h,
		proposal: dev.Alloc(kernel.ProposalFloats(cones, rows)),
		features: dev.Alloc(rows * kernel.FacetFeatures), featureSlope: dev.Alloc(rows * kernel.FacetFeatures),
		z: dev.Alloc(rows * 2 * h), zSlope: dev.Alloc(rows * 2 * h),
		gates: dev.Alloc(rows * kernel.FacetGates), gateSlope: dev.Alloc(rows * kernel.FacetGates),
		update: dev.Alloc(rows * h), candidates: dev.Alloc(rows * h),
	}
}

// live returns the batch's part of a matrix with so many values for each row.
func (r *facetRound) live(b kernel.Buffer, width int) kernel.Buffer {
	return b.Head(r.cones.Rows * width)
}

func (r *facetRound) memory(state kernel.Buffer) kernel.Buffer {
	return r.live(state.Slice(r.memoryAt, state.Len()), r.width)
}

// forward fills the state next from state, and leaves each row's score in r.gates.
func (r *facetRound) forward(next, state kernel.Buffer) {
	r.decide(next, state)
	r.dev.FacetCommit(&r.cones, next, r.proposal, r.gates)
}

// decide is the round up to its gates. Of next it fills only the memory.
func (r *facetRound) decide(next, state kernel.Buffer) {
	x, z, gates := r.live(r.features, kernel.FacetFeatures), r.live(r.z, 2*r.width), r.live(r.gates, kernel.FacetGates)
	r.dev.FacetPropose(&r.cones, r.proposal, x, state)
	r.dev.Squash(x, r.featureSlope, x)
	r.affine(z, r.hidden, r.memory(state), x)
	r.dev.SiLU(z, r.zSlope, z)
	r.affine(r.update, r.gate, z)
	r.affine(r.candidates, r.candidate, z)
	r.dev.Blend(r.memory(next), r.memory(state), r.update, r.candidates)
	r.affine(gates, r.output, r.memory(next), x)
	r.dev.Squash(gates, r.gateSlope, gates)
}

// affine sets y = [inputs…]·weight + bias.
func (r *facetRound) affine(y kernel.Buffer, l cellLayer, inputs ...kernel.Buffer) {
	p := kernel.Product{M: r.cones.Rows, N: l.bias.Len(), B: l.weight, C: y, Bias: l.bias}
	for _, x := range inputs {
		p.A, p.K = x, x.Len()/p.M
		r.dev.Gemm(p)
		p.B, p.Bias, p.Add = p.B.Slice(p.K*p.N, p.B.Len()), kernel.Buffer{}, true
	}
}

// A roundGradient is the backward pass of a facetRound, with its scratch space.
type roundGradient struct {
	*facetRound
	grads                                   cellLayers
	dproposal, dfeatures, dz, dgates, dnext kernel.Buffer
	// dfirst takes the gradient of the first state, which nothing needs.
	dfirst kernel.Buffer
}

func (r *facetRound) gradient(grads weights) *roundGradient {
	like := func(b kernel.Buffer) kernel.Buffer { return r.dev.Alloc(b.Len()) }
	return &roundGradient{
		facetRound: r, grads: cellLayersOf(grads), dproposal: like(r.proposal), dfeatures: like(r.features),
		dz: like(r.z), dgates: like(r.gates), dnext: like(r.update), dfirst: r.dev.Alloc(r.stateSize),
	}
}

// backward sets dstate and the weights' gradients, or adds to the latter. share and limit are
// those of FacetCommitBack. dnext stays as it is.
func (r *roundGradient) backward(dstate, dnext, next, state kernel.Buffer, share, limit float32, add bool) {
	r.decide(next, state)
	x, dx := r.live(r.features, kernel.FacetFeatures), r.live(r.dfeatures, kernel.FacetFeatures)
	z, dz := r.live(r.z, 2*r.width), r.live(r.dz, 2*r.width)
	dgates, dmemory := r.live(r.dgates, kernel.FacetGates), r.live(r.dnext, r.width)

	r.dev.FacetCommitBack(&r.cones, r.dproposal, dgates, dnext, next, r.proposal, r.gates, share, limit)
	r.dev.Mul(dgates, dgates, r.gateSlope)
	r.affineBack(dgates, r.output, r.grads.output, add, operand{r.memory(next), dmemory, false}, operand{x, dx, false})
	r.dev.Add(dmemory, dmemory, r.memory(dnext))
	r.dev.BlendBack(r.memory(dstate), dmemory, r.memory(state), r.update, r.candidates)
	r.affineBack(r.update, r.gate, r.grads.gate, add, operand{z, dz, false})
	r.affineBack(r.candidates, r.candidate, r.grads.candidate, add, operand{z, dz, true})
	r.dev.Mul(dz, dz, r.zSlope)
	r.affineBack(dz, r.hidden, r.grads.hidden, add, operand{r.memory(state), r.memory(dstate), true}, operand{x, dx, true})
	r.dev.Mul(dx, dx, r.featureSlope)
	r.dev.FacetProposeBack(&r.cones, dstate, r.dproposal, dx, r.proposal, state)
}

// An operand is an input of a layer and the buffer for its gradient, which is set or added to.
type operand struct {
	x, dx kernel.Buffer
	add   bool
}

func (r *roundGradient) affineBack(dy kernel.Buffer, l, grad cellLayer, add bool, inputs ...operand) {
	rows, out, at := r.cones.Rows, l.bias.Len(), 0
	r.dev.ColumnSums(grad.bias, dy, rows, add)
	for _, in := range inputs {
		width := in.x.Len() / rows
		end := at + width*out
		r.dev.Gemm(kernel.Product{M: width, N: out, K: rows, A: in.x, TransA: true, B: dy, C: grad.weight.Slice(at, end), Add: add})
		r.dev.Gemm(kernel.Product{M: rows, N: width, K: out, A: dy, B: l.weight.Slice(at, end), TransB: true, C: in.dx, Add: in.add})
		at = end
	}
}
