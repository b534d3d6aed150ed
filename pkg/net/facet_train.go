package net

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/vec"
)

const (
	// A stored image is rounded to float32, which moves ‖d*‖ by about 1e-7 of the largest
	// multiplier. Below minSlope times that multiplier, the label no longer fits the image.
	minSlope = 1e-5
	// d* leaves a row if its rate along it is below −leavingRate, which is clear of that rounding.
	leavingRate = 1e-6
	// slopeKnee is the ‖d*‖ below which a point's weight stops growing.
	slopeKnee = 0.01
)

// uses keeps the points at which a ranking can be wrong: some rows hold d*, and it leaves others.
func (*facetNet) uses(e *example) bool {
	if e.optimal || e.active < 2 {
		return false
	}
	largest := slices.Max(e.multipliers)
	if largest <= 0 || e.slope < minSlope*max(1, largest) {
		return false
	}
	for i, lambda := range e.multipliers {
		if lambda == 0 && e.rate(i) < -leavingRate {
			return true
		}
	}
	return false
}

// rate returns the product of active row i with the exact direction.
func (e *example) rate(i int) float64 {
	sum := 0.0
	for j, a := range e.image[i*int(e.dim):][:e.dim] {
		sum += float64(a) * float64(e.direction[j])
	}
	return sum
}

// importance weights a point by its nearness to the optimum, where walks stop falsely. It runs
// from 0.3 where ‖d*‖ = 1 to 3 where it vanishes.
func (e *example) importance() float64 { return 0.3 / math.Sqrt(float64(e.slope)+slopeKnee) }

// build unrolls the rounds, one op for each. The later half of them count in the loss.
func (n *facetNet) build(g *graph, limits batchLimits) learner {
	round := n.newRound(g.dev, g.weights, limits.examples, limits.examples*limits.active).gradient(g.grads)
	data := g.input("cones", kernel.ConeFloats(limits.examples, limits.active), nil)
	shared := []*node{data}
	for _, name := range facetLayers {
		shared = append(shared, g.param(name+".weight"), g.param(name+".bias"))
	}
	unscored := n.rounds / 2
	scored := n.rounds - unscored
	tallies := g.dev.Alloc(2 * scored * limits.examples)
	var perExample float32

	last := g.input("start", round.stateSize, nil)
	for t := range n.rounds {
		var shares kernel.FacetShares
		if t >= unscored {
			shares.Loss = 1 / float32(scored)
		}
		if t == n.rounds-1 {
			shares.Cosine = 1
		}
		state := last.buf
		last = g.apply(op{
			name: "round", size: round.stateSize, adds: true,
			forward: func(next kernel.Buffer) {
				round.forward(next, state)
				if size := 2 * round.cones.Count; t >= unscored {
					g.dev.FacetLoss(&round.cones, tallies.Slice((t-unscored)*size, tallies.Len()), next, round.gates, shares)
				}
			},
			backward: func(next, dnext kernel.Buffer, din []gradient) {
				dstate := din[0].Buffer
				if t == 0 {
					dstate = round.dfirst
				}
				// Every round reads every weight, so all their gradients are set or added to alike.
				add := din[len(din)-1].add
				round.backward(dstate, dnext, next, state, shares.Loss*perExample, n.gradientLimit*perExample, add)
			},
		}, append([]*node{last}, shared...)...)
	}
	loss := g.apply(op{
		name: "loss", size: 2,
		forward: func(sums kernel.Buffer) { g.dev.ColumnSums(sums, tallies, scored*round.cones.Count, false) },
		// Each round differentiates its own term, so the last state's gradient stays zero.
		backward: func(_, _ kernel.Buffer, _ []gradient) {},
	}, last)

	var loader coneLoader
	return learner{loss, func(part, batch []example, _ *rand.Rand) {
		cones := loader.pack(part)
		g.dev.Upload(data.buf, cones.Data.Floats())
		round.cones = kernel.Cones{Count: cones.Count, Rows: cones.Rows, Data: data.buf}
		perExample = 1 / float32(len(batch))
	}}
}

// A coneLoader turns examples into cones, reusing its memory.
type coneLoader struct {
	packer kernel.ConePacker
	a, e   []float64
	label  kernel.ConeLabel
}

func (l *coneLoader) pack(examples []example) kernel.Cones {
	l.packer.Reset(len(examples))
	for i := range examples {
		x, label := &examples[i], &l.label
		l.a, l.e = vec.Resize(l.a, len(x.image)), vec.Zeros(l.e, int(x.dim))
		for j, a := range x.image {
			l.a[j] = float64(a)
		}
		l.e[x.dim-1] = 1 // images are in the frame
		label.Slope, label.Weight = float64(x.slope), x.importance()
		label.Rates, label.Sides = vec.Zeros(label.Rates, int(x.active)), vec.Zeros(label.Sides, int(x.active))
		for j, lambda := range x.multipliers {
			if lambda > 0 {
				label.Sides[j] = 1
			} else if rate := x.rate(j); rate < -leavingRate {
				label.Rates[j], label.Sides[j] = rate, -1
			}
		}
		l.packer.Add(l.a, l.e, *label)
	}
	return l.packer.Cones()
}
