package attention

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A backwardPass is the adjoint of a pass. Each of its methods follows its forward twin from the
// last line to the first, and sets the gradients of the weights in grads.
type backwardPass struct {
	*pass
	// d and dhead hold the gradients of the activations, for all layers in turn.
	d     *activations
	dhead *head
}

func (p *pass) newBackward() *backwardPass { return &backwardPass{p, p.newActivations(), p.newHead()} }

// timesBack is the adjoint of times. It sets grad, and adds to dx unless that is empty.
func (p *backwardPass) timesBack(dx, grad, dy, x, weight kernel.Buffer, columns int) {
	rows, inner := dy.Len()/columns, weight.Len()/columns
	p.dev.Gemm(kernel.Product{M: inner, N: columns, K: rows, A: x, TransA: true, B: dy, C: grad})
	if dx.Len() > 0 {
		p.dev.Gemm(kernel.Product{M: rows, N: inner, K: columns, A: dy, B: weight, TransB: true, C: dx, Add: true})
	}
}

func (p *backwardPass) embedBack(dfirst state, embedding, dembedding nn.Affine, start, dstart kernel.Buffer) {
	embedding.Backward(p.dev, dfirst.hidden, dembedding, false, nn.Operand{X: p.perToken(p.features, tokenFeatures)})
	p.timesBack(kernel.Buffer{}, dstart, dfirst.vectors, p.anchors, start, vectorCount)
}

// backward sets ds.
func (p *backwardPass) backward(ds, dnext, next, s state, w, grads *layerWeights, a *activations) {
	wide, d := 2*p.width, p.d
	g, dg := p.perImage(a.summary, p.summarySize()), p.perImage(d.summary, p.summarySize())
	z, dz, dangles := p.perToken(a.z, wide), p.perToken(d.z, wide), p.perToken(d.angles, vectorCount)

	p.ops.attendBack(&p.batch, ds.vectors, dnext.vectors, s.vectors, &d.attended, &a.attended)
	p.timesBack(ds.vectors, grads.mix, dnext.vectors, s.vectors, w.mix, vectorCount)
	w.controls.Backward(p.dev, p.perImage(d.controls, controlCount*vectorCount), grads.controls, false, nn.Sets(g, dg))
	w.signed.Backward(p.dev, p.perToken(d.signed, vectorCount), grads.signed, false, nn.Sets(z, dz))
	p.timesBack(dz, grads.logits, p.perToken(d.logits, vectorCount), z, w.logits, vectorCount)

	p.dev.RMSNormBack(ds.hidden, dnext.hidden, next.hidden, p.perToken(a.factors, 1), p.normGain())
	w.update.Backward(p.dev, ds.hidden, grads.update, false, nn.Adds(z, dz))

	p.dev.Mul(dz, dz, a.zSlope)
	p.timesBack(kernel.Buffer{}, grads.angles, dz, a.angles, w.angles, wide)
	p.dev.Gemm(kernel.Product{M: p.tokens, N: vectorCount, K: wide, A: dz, B: w.angles, TransB: true, C: dangles})
	p.timesBack(ds.hidden, grads.state, dz, s.hidden, w.state, wide)
	p.ops.pool(&p.batch, p.pooled, dz)
	w.summary.Backward(p.dev, p.perImage(p.pooled, wide), grads.summary, false, nn.Adds(g, dg))
	p.dev.Mul(dangles, dangles, a.angleSlope)
	p.ops.observeBack(&p.batch, ds, &d.observation, &a.observation)
}

// answerBack sets ds. zeros is as long as the hidden state.
func (p *backwardPass) answerBack(ds state, dy kernel.Buffer, s state, w, grads *headWeights, h *head, zeros kernel.Buffer) {
	d := p.dhead
	z, dz := p.perImage(h.z, 2*p.width), p.perImage(d.z, 2*p.width)
	p.ops.answerBack(&p.batch, ds.vectors, d.mixture, dy, s.vectors, h.mixture)
	w.output.Backward(p.dev, p.perImage(d.mixture, mixtureSize), grads.output, false, nn.Sets(z, dz))
	p.dev.Mul(dz, dz, h.zSlope)
	w.hidden.Backward(p.dev, dz, grads.hidden, false, nn.Sets(p.perImage(h.summary, p.summarySize()), p.perImage(d.summary, p.summarySize())))
	p.dev.Add(ds.hidden, zeros, zeros)
	p.ops.observeBack(&p.batch, ds, &d.observation, &h.observation)
}
