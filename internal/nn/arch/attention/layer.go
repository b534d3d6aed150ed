package attention

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A pass holds what all layers share as they take one batch.
type pass struct {
	dev kernel.Device
	ops ops
	*network
	batch
	room sizes
	// pooled is scratch space, with a row for each image.
	pooled kernel.Buffer
}

func (n *network) newPass(dev kernel.Device, room sizes) *pass {
	return &pass{dev: dev, ops: opsOn(dev), network: n, room: room, pooled: dev.Alloc(room.images * 2 * n.width)}
}

// perImage returns the batch's part of a matrix with so many values for each image. perToken and
// perAxis do so for the other kinds.
func (p *pass) perImage(b kernel.Buffer, width int) kernel.Buffer { return b.Head(p.images * width) }
func (p *pass) perToken(b kernel.Buffer, width int) kernel.Buffer { return b.Head(p.tokens * width) }
func (p *pass) perAxis(b kernel.Buffer, width int) kernel.Buffer  { return b.Head(p.axes * width) }

func (p *pass) stateSize() int { return p.room.axes*vectorCount + p.room.tokens*p.width }

// stateIn returns the state that a buffer of stateSize holds.
func (p *pass) stateIn(b kernel.Buffer) state {
	return state{hidden: p.perToken(b.Slice(p.room.axes*vectorCount, b.Len()), p.width), vectors: p.perAxis(b, vectorCount)}
}

// activations are the values within a layer, which its backward pass reads.
type activations struct {
	observation
	attended
	angleSlope, z, zSlope, factors kernel.Buffer
}

func (p *pass) newObservation() observation {
	return observation{
		summary: p.dev.Alloc(p.room.images * p.summarySize()),
		units:   p.dev.Alloc(p.room.axes * vectorCount), inverses: p.dev.Alloc(p.room.images * vectorCount),
	}
}

func (p *pass) newActivations() *activations {
	perToken := func(width int) kernel.Buffer { return p.dev.Alloc(p.room.tokens * width) }
	a := &activations{
		observation: p.newObservation(),
		attended: attended{
			logits: perToken(vectorCount), signed: perToken(vectorCount), controls: p.dev.Alloc(p.room.images * controlCount * vectorCount),
			soft: p.dev.Alloc((p.room.axes + p.room.images) * vectorCount), plain: p.dev.Alloc(p.room.axes * vectorCount),
		},
		angleSlope: perToken(vectorCount), z: perToken(2 * p.width), zSlope: perToken(2 * p.width), factors: perToken(1),
	}
	a.angles = perToken(vectorCount)
	return a
}

// layerWeights are one layer's weights, or their gradients.
type layerWeights struct {
	summary, update, signed, controls nn.Affine
	state, angles, logits, mix        kernel.Buffer
}

func layerWeightsOf(w nn.Weights, t int) layerWeights {
	dense := func(part string) nn.Affine { return w.Affine(layerName(t, part)) }
	weight := func(part string) kernel.Buffer { return w.Tensor(layerName(t, part+".weight")) }
	return layerWeights{
		summary: dense("summary"), update: dense("update"), signed: dense("signed"), controls: dense("controls"),
		state: weight("state"), angles: weight("angles"), logits: weight("logits"), mix: weight("mix"),
	}
}

// times sets y = xW, or adds that, for a weight with so many columns.
func (p *pass) times(y, x, weight kernel.Buffer, columns int, add bool) {
	p.dev.Gemm(kernel.Product{M: y.Len() / columns, N: columns, K: weight.Len() / columns, A: x, B: weight, C: y, Add: add})
}

// normGain makes RMSNorm divide by √(1 + mean(h²)/4).
func (n *network) normGain() float32 { return 1 / float32(4*n.width) }

// embed fills the first state.
func (p *pass) embed(first state, embedding nn.Affine, start kernel.Buffer) {
	embedding.Forward(p.dev, first.hidden, p.perToken(p.features, tokenFeatures))
	p.times(first.vectors, p.anchors, start, vectorCount, false)
}

// forward fills the state next from s.
func (p *pass) forward(next, s state, w *layerWeights, a *activations) {
	wide := 2 * p.width
	g, angles, z := p.perImage(a.summary, p.summarySize()), p.perToken(a.angles, vectorCount), p.perToken(a.z, wide)

	p.ops.observe(&p.batch, &a.observation, s)
	p.dev.Squash(angles, a.angleSlope, angles)
	// g is the same for all tokens of an image, so it is multiplied once.
	w.summary.Forward(p.dev, p.perImage(p.pooled, wide), g)
	p.ops.spread(&p.batch, z, p.pooled)
	p.times(z, s.hidden, w.state, wide, true)
	p.times(z, angles, w.angles, wide, true)
	p.dev.SiLU(z, a.zSlope, z)

	w.update.Forward(p.dev, next.hidden, z)
	p.dev.Add(next.hidden, next.hidden, s.hidden)
	p.dev.RMSNorm(next.hidden, p.perToken(a.factors, 1), next.hidden, p.normGain())

	p.times(p.perToken(a.logits, vectorCount), z, w.logits, vectorCount, false)
	w.signed.Forward(p.dev, p.perToken(a.signed, vectorCount), z)
	w.controls.Forward(p.dev, p.perImage(a.controls, controlCount*vectorCount), g)
	p.times(next.vectors, s.vectors, w.mix, vectorCount, false)
	p.ops.attend(&p.batch, next.vectors, s.vectors, &a.attended)
}

// A head holds the values on the way from the last state to the answers.
type head struct {
	observation
	z, zSlope, mixture kernel.Buffer
}

type headWeights struct{ hidden, output nn.Affine }

func headWeightsOf(w nn.Weights) headWeights {
	return headWeights{w.Affine(headName), w.Affine(answerName)}
}

func (p *pass) newHead() *head {
	perImage := func(width int) kernel.Buffer { return p.dev.Alloc(p.room.images * width) }
	return &head{p.newObservation(), perImage(2 * p.width), perImage(2 * p.width), perImage(mixtureSize)}
}

// answer sets y, which has a value for each axis.
func (p *pass) answer(y kernel.Buffer, s state, w *headWeights, h *head) {
	z := p.perImage(h.z, 2*p.width)
	p.ops.observe(&p.batch, &h.observation, s)
	w.hidden.Forward(p.dev, z, p.perImage(h.summary, p.summarySize()))
	p.dev.SiLU(z, h.zSlope, z)
	w.output.Forward(p.dev, p.perImage(h.mixture, mixtureSize), z)
	p.ops.answer(&p.batch, y, s.vectors, h.mixture)
}
