package attention

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/direction"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// Build adds an op for the first state, one for each layer, one for the answer, and the loss.
func (n *network) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	room := sizes{images: limits.Examples, tokens: limits.Examples * mostTokens(limits.Dim), axes: limits.Examples * limits.Dim}
	p := n.newPass(g.Dev, room).newBackward()
	inputs := []*nn.Node{
		g.Input("table", room.images*tableSize, nil), g.IndexedInput("tokens", room.tokens*(limits.Dim+1)),
		g.Input("features", room.tokens*tokenFeatures, nil), g.Input("context", room.images*imageFeatures, nil),
		g.Input("anchors", room.axes*anchorCount, nil),
	}
	p.batch = batch{table: inputs[0].Buf, vectors: inputs[1].Buf, features: inputs[2].Buf, context: inputs[3].Buf, anchors: inputs[4].Buf}
	withParams := func(tensors []nn.TensorSpec, nodes ...*nn.Node) []*nn.Node {
		for _, tensor := range tensors {
			nodes = append(nodes, g.Param(tensor.Name))
		}
		return nodes
	}

	embedding, start := g.Weights.Affine(embedName), g.Weights.Tensor(startName)
	last := g.Apply(nn.Op{
		Name: "embed", Size: p.stateSize(),
		Forward: func(first kernel.Buffer) { p.embed(p.stateIn(first), embedding, start) },
		Backward: func(_, dfirst kernel.Buffer, _ []nn.Gradient) {
			p.embedBack(p.stateIn(dfirst), embedding, g.Grads.Affine(embedName), start, g.Grads.Tensor(startName))
		},
	}, withParams(n.embedTensors(), inputs...)...)
	for t := range n.layers {
		s, w, grads, a := last.Buf, layerWeightsOf(g.Weights, t), layerWeightsOf(g.Grads, t), p.newActivations()
		last = g.Apply(nn.Op{
			Name: "layer", Size: p.stateSize(),
			Forward: func(next kernel.Buffer) { p.forward(p.stateIn(next), p.stateIn(s), &w, a) },
			Backward: func(next, dnext kernel.Buffer, din []nn.Gradient) {
				p.backward(p.stateIn(din[0].Buffer), p.stateIn(dnext), p.stateIn(next), p.stateIn(s), &w, &grads, a)
			},
		}, withParams(n.layerTensors(t), last)...)
	}
	w, grads, h, zeros := headWeightsOf(g.Weights), headWeightsOf(g.Grads), p.newHead(), g.Dev.Alloc(room.tokens*n.width)
	answers := g.Apply(nn.Op{
		Name: "answer", Size: room.axes,
		Forward: func(y kernel.Buffer) { p.answer(y, p.stateIn(last.Buf), &w, h) },
		Backward: func(_, dy kernel.Buffer, din []nn.Gradient) {
			p.answerBack(p.stateIn(din[0].Buffer), dy, p.stateIn(last.Buf), &w, &grads, h, zeros)
		},
	}, withParams(n.headTensors(), last)...)
	loss := direction.NewLoss(g, answers, limits)

	var e encoder
	imager := newImager(&n.fields)
	return nn.Learner{Loss: loss.Node, Load: func(part, batch []nn.Example, rng *rand.Rand) {
		e.reset()
		loss.Reset(len(part), len(batch))
		for i := range part {
			x := &part[i]
			e.add(imager.imageOf(x, rng))
			loss.Add(direction.Label{Direction: x.Direction, Rows: x.Rows, Multipliers: x.Multipliers, Weight: x.Weight})
		}
		for i, values := range [][]float32{e.table, e.tokens, e.features, e.context, e.anchors} {
			g.Dev.Upload(inputs[i].Buf, values)
		}
		p.sizes = e.sizes()
	}}
}
