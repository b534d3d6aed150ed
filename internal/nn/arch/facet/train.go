package facet

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// Build unrolls the rounds, one op for each. The later half of them count in the loss.
func (n *network) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	round := n.newRound(g.Dev, g.Weights, limits.Examples, limits.Examples*limits.Active).gradient(g.Grads)
	data := g.Input("cones", cones.Floats(limits.Examples, limits.Active), nil)
	shared := []*nn.Node{data}
	for _, name := range layerNames {
		shared = append(shared, g.Param(name+".weight"), g.Param(name+".bias"))
	}
	unscored := n.rounds / 2
	scored := n.rounds - unscored
	totals := g.Dev.Alloc(2 * scored * limits.Examples)
	var perExample float32

	last := g.Input("start", round.stateSize, nil)
	for t := range n.rounds {
		var weights lossWeights
		if t >= unscored {
			weights.Loss = 1 / float32(scored)
		}
		if t == n.rounds-1 {
			weights.Cosine = 1
		}
		state := last.Buf
		last = g.Apply(nn.Op{
			Name: "round", Size: round.stateSize, Adds: true,
			Forward: func(next kernel.Buffer) {
				round.forward(next, state)
				if size := 2 * round.cones.Count; t >= unscored {
					round.ops.loss(&round.cones, totals.Slice((t-unscored)*size, totals.Len()), next, round.gates, weights)
				}
			},
			Backward: func(next, dnext kernel.Buffer, din []nn.Gradient) {
				dstate := din[0].Buffer
				if t == 0 {
					dstate = round.dfirst
				}
				// Every round reads every weight, so all their gradients are set or added to alike.
				add := din[len(din)-1].Add
				round.backward(dstate, dnext, next, state, weights.Loss*perExample, n.gradientLimit*perExample, add)
			},
		}, append([]*nn.Node{last}, shared...)...)
	}
	loss := g.Apply(nn.Op{
		Name: "loss", Size: 2,
		Forward: func(sums kernel.Buffer) { g.Dev.ColumnSums(sums, totals, scored*round.cones.Count, false) },
		// Each round differentiates its own term, so the last state's gradient stays zero.
		Backward: func(_, _ kernel.Buffer, _ []nn.Gradient) {},
	}, last)

	var loader cones.Loader
	return nn.Learner{Loss: loss, Load: func(part, batch []nn.Example, _ *rand.Rand) {
		packed := loader.Pack(part, cones.Importance)
		g.Dev.Upload(data.Buf, packed.Data.Floats())
		round.cones = cones.Batch{Count: packed.Count, Rows: packed.Rows, Data: data.Buf}
		perExample = 1 / float32(len(batch))
	}}
}
