package graph

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A backwardPass is the adjoint of a pass, with scratch space that all layers share.
type backwardPass struct {
	*pass
	// d holds the gradients of the activations.
	d        *activations
	dupdated kernel.Buffer
}

func (p *pass) newBackward() *backwardPass {
	return &backwardPass{p, p.newActivations(), p.dev.Alloc(p.maxRows * p.width)}
}

// A trainedLayer is what the backward pass needs of one layer.
type trainedLayer struct {
	weights, grads layerWeights
	*activations
	first bool
	loss  lossWeights
}

// backward sets dstate and the gradients of the layer's weights, with its terms of the loss times
// scale. It follows forward from its last line to its first. dnext stays as it is.
func (p *backwardPass) backward(dstate, dnext, next, state kernel.Buffer, l *trainedLayer, scale float32) {
	c, width, rows, w, g, d := &p.cones, p.width, p.cones.Rows, &l.weights, &l.grads, p.d
	h, updated, dh, dupdated := p.hidden(state), p.hidden(next), p.hidden(dstate), p.live(p.dupdated, width)
	z, dz := p.live(l.z, 2*width), p.live(d.z, 2*width)

	p.ops.stepBack(c, dstate, d.outputs, dnext, next, state, l.outputs, l.first, lossWeights{ranking: scale * l.loss.ranking, size: scale * l.loss.size})
	w.output.Backward(p.dev, p.live(d.outputs, outputCount), g.output, false, nn.Sets(updated, dupdated))
	p.dev.Add(dupdated, dupdated, p.hidden(dnext))
	p.dev.RMSNormBack(dupdated, dupdated, updated, l.factors.Head(rows), p.normGain())
	w.update.Backward(p.dev, dupdated, g.update, false, nn.Sets(z, dz))
	p.dev.Mul(dz, dz, l.zSlope)

	p.ops.pool(c, p.sums, p.pooled, dz)
	p.dev.ColumnSums(g.bias, p.sums, c.Count, false)
	p.dev.Gemm(kernel.Product{M: width, N: 2 * width, K: c.Count, A: l.means, TransA: true, B: p.sums, C: g.mean})
	p.dev.Gemm(kernel.Product{M: width, N: 2 * width, K: rows, A: h, TransA: true, B: dz, C: g.own})
	p.dev.Gemm(kernel.Product{M: width, N: 2 * width, K: rows, A: l.messages, TransA: true, B: dz, C: g.messages})
	p.dev.Gemm(kernel.Product{M: featureCount, N: 2 * width, K: rows, A: l.features, B: dz, C: g.features})
	if l.first {
		return // nothing needs the gradient of the first state
	}

	// Each row has 1/k of the mean's gradient, and G − I is its own adjoint.
	p.dev.Gemm(kernel.Product{M: c.Count, N: width, K: 2 * width, A: p.pooled, B: w.mean, TransB: true, C: d.means})
	p.dev.Gemm(kernel.Product{M: rows, N: width, K: 2 * width, A: dz, B: w.messages, TransB: true, C: d.messages})
	p.ops.mix(c, dh, p.live(d.messages, width), d.means, p.coupling)
	p.dev.Gemm(kernel.Product{M: rows, N: width, K: 2 * width, A: dz, B: w.own, TransB: true, C: dh, Add: true})
	p.dev.Add(dh, dh, dupdated)

	activated := d.features.Head(featureSize * rows)
	p.dev.Gemm(kernel.Product{M: featureCount, N: rows, K: 2 * width, A: w.features, B: dz, TransB: true, C: d.features})
	p.dev.Mul(activated, activated, l.featureSlope)
	p.ops.describeBack(c, dstate, d.features, state)
}
