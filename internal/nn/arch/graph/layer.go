package graph

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A pass holds what all layers share as they take one batch of cones.
type pass struct {
	dev kernel.Device
	ops ops
	*network
	cones cones.Batch
	// coupling holds each cone's G − I.
	coupling kernel.Buffer
	// A state holds the duals and, from hiddenAt on, each row's h. The first is all zeros.
	hiddenAt, stateSize int
	// Scratch space, with a row for each cone.
	sums, pooled      kernel.Buffer
	maxCones, maxRows int
}

// newPass allocates for so many cones of at most k rows.
func (n *network) newPass(dev kernel.Device, count, k int) *pass {
	rows := count * k
	hiddenAt := nn.CeilDiv(dualFloats(count, rows), nn.LineFloats) * nn.LineFloats
	return &pass{
		dev: dev, ops: opsOn(dev), network: n, maxCones: count, maxRows: rows,
		hiddenAt: hiddenAt, stateSize: hiddenAt + rows*n.width, coupling: dev.Alloc(cones.Floats(count, k) / 2),
		sums: dev.Alloc(count * 2 * n.width), pooled: dev.Alloc(count * 2 * n.width),
	}
}

func (p *pass) begin(batch cones.Batch) {
	p.cones = batch
	p.ops.couple(&p.cones, p.coupling)
}

// live returns the batch's part of a matrix with so many values for each row.
func (p *pass) live(b kernel.Buffer, width int) kernel.Buffer { return b.Head(p.cones.Rows * width) }

func (p *pass) hidden(state kernel.Buffer) kernel.Buffer {
	return p.live(state.Slice(p.hiddenAt, state.Len()), p.width)
}

// activations are the values within a layer, which its backward pass reads.
type activations struct {
	messages, means        kernel.Buffer
	features, featureSlope kernel.Buffer
	z, zSlope              kernel.Buffer
	factors, outputs       kernel.Buffer
}

func (p *pass) newActivations() *activations {
	perRow := func(width int) kernel.Buffer { return p.dev.Alloc(p.maxRows * width) }
	return &activations{
		messages: perRow(p.width), means: p.dev.Alloc(p.maxCones * p.width),
		features: perRow(featureCount), featureSlope: perRow(featureCount), z: perRow(2 * p.width), zSlope: perRow(2 * p.width),
		factors: perRow(1), outputs: perRow(outputCount),
	}
}

// layerWeights are one layer's weights, or their gradients.
type layerWeights struct {
	// The hidden map's weight is cut by what it reads: h, the messages, the mean and the features.
	own, messages, mean, features, bias kernel.Buffer
	update, output                      nn.Affine
}

func (n *network) weightsOf(w nn.Weights, t int) layerWeights {
	hiddenName, update, output := denseNames(t)
	hidden, block := w.Affine(hiddenName), 2*n.width*n.width
	return layerWeights{
		own: rowOf(hidden.Weight, 0, block), messages: rowOf(hidden.Weight, 1, block), mean: rowOf(hidden.Weight, 2, block),
		features: hidden.Weight.Slice(3*block, hidden.Weight.Len()), bias: hidden.Bias,
		update: w.Affine(update), output: w.Affine(output),
	}
}

// normGain makes RMSNorm divide by √(1 + mean(h²)/4).
func (n *network) normGain() float32 { return 1 / float32(4*n.width) }

// forward fills the state next from state, and leaves each row's score in a.outputs.
func (p *pass) forward(next, state kernel.Buffer, w *layerWeights, a *activations, first bool) {
	c, width, rows := &p.cones, p.width, p.cones.Rows
	h, messages, z := p.hidden(state), p.live(a.messages, width), p.live(a.z, 2*width)

	p.ops.describe(c, a.features, state)
	signed, support := a.features.Head(featureSupport*rows), rowOf(a.features, featureSupport, rows)
	p.dev.Asinh(signed, a.featureSlope, signed)
	p.dev.Tanh(support, rowOf(a.featureSlope, featureSupport, rows), support)
	p.ops.mix(c, messages, h, kernel.Buffer{}, p.coupling)
	p.ops.pool(c, p.sums, a.means, h)

	// The mean is the same for all rows of a cone, so it is multiplied once.
	p.dev.Gemm(kernel.Product{M: c.Count, N: 2 * width, K: width, A: a.means, B: w.mean, Bias: w.bias, C: p.pooled})
	p.ops.spread(c, z, p.pooled)
	p.dev.Gemm(kernel.Product{M: rows, N: 2 * width, K: width, A: h, B: w.own, C: z, Add: true})
	p.dev.Gemm(kernel.Product{M: rows, N: 2 * width, K: width, A: messages, B: w.messages, C: z, Add: true})
	p.dev.Gemm(kernel.Product{M: rows, N: 2 * width, K: featureCount, A: a.features, TransA: true, B: w.features, C: z, Add: true})
	p.dev.SiLU(z, a.zSlope, z)

	updated := p.hidden(next)
	w.update.Forward(p.dev, updated, z)
	p.dev.Add(updated, updated, h)
	p.dev.RMSNorm(updated, a.factors.Head(rows), updated, p.normGain())
	w.output.Forward(p.dev, p.live(a.outputs, outputCount), updated)
	p.ops.step(c, next, state, a.outputs, first)
}
