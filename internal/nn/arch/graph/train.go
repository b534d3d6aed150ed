package graph

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// rankedLayers is the number of last layers whose scores count in the loss.
const rankedLayers = 2

// lossOf returns the part of layer t in the loss: the mean ranking loss of the last layers, plus the
// mean of ln ν over the last two thirds.
func (n *network) lossOf(t int) (w lossWeights) {
	if ranked := min(rankedLayers, n.layers); t >= n.layers-ranked {
		w.ranking = 1 / float32(ranked)
	}
	if unscored := n.layers / 3; t >= unscored {
		w.size = 1 / float32(n.layers-unscored)
	}
	if t == n.layers-1 {
		w.cosine = 1
	}
	return w
}

// Build adds one op for each layer.
func (n *network) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	p := n.newPass(g.Dev, limits.Examples, limits.Active).newBackward()
	data := g.Input("cones", cones.Floats(limits.Examples, limits.Active), nil)
	totals, dfirst := g.Dev.Alloc(2*n.layers*limits.Examples), g.Dev.Alloc(p.stateSize)
	var perExample float32

	last := g.Input("start", p.stateSize, nil)
	for t := range n.layers {
		l := &trainedLayer{n.weightsOf(g.Weights, t), n.weightsOf(g.Grads, t), p.newActivations(), t == 0, n.lossOf(t)}
		state, inputs := last.Buf, []*nn.Node{last, data}
		for _, tensor := range n.layerTensors(t) {
			inputs = append(inputs, g.Param(tensor.Name))
		}
		last = g.Apply(nn.Op{
			Name: "layer", Size: p.stateSize,
			Forward: func(next kernel.Buffer) {
				p.forward(next, state, &l.weights, l.activations, l.first)
				p.ops.loss(&p.cones, rowOf(totals, t, 2*p.cones.Count), next, l.outputs, l.loss)
			},
			Backward: func(next, dnext kernel.Buffer, din []nn.Gradient) {
				dstate := din[0].Buffer
				if l.first {
					dstate = dfirst
				}
				p.backward(dstate, dnext, next, state, l, perExample)
			},
		}, inputs...)
	}
	loss := g.Apply(nn.Op{
		Name: "loss", Size: 2,
		Forward: func(sums kernel.Buffer) { g.Dev.ColumnSums(sums, totals, n.layers*p.cones.Count, false) },
		// Each layer differentiates its own terms, so the last state's gradient stays zero.
		Backward: func(_, _ kernel.Buffer, _ []nn.Gradient) {},
	}, last)

	var loader cones.Loader
	return nn.Learner{Loss: loss, Load: func(part, batch []nn.Example, _ *rand.Rand) {
		packed := loader.Pack(part, func(e *nn.Example) float64 { return float64(e.Weight) })
		g.Dev.Upload(data.Buf, packed.Data.Floats())
		p.begin(cones.Batch{Count: packed.Count, Rows: packed.Rows, Data: data.Buf})
		perExample = 1 / float32(len(batch))
	}}
}
