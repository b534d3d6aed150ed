package facet

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A policy runs a network at one point at a time.
type policy struct {
	*network
	weights nn.Weights
	cpu     *kernel.CPU
	packer  cones.Packer
	gram    embedding.Gram
	stop    stopRule
	a, x    []float64

	room        int // the rows that round and the states are allocated for
	round       *round
	state, next kernel.Buffer
}

func (n *network) Policy(w nn.Weights, _ nn.View) (surface.Policy, error) {
	return surface.PolicyFunc(parallel.Pooled(func() func(*surface.Point, *surface.Advice) error {
		return (&policy{network: n, weights: w, cpu: nn.InferenceCPU()}).Advise
	})), nil
}

// Advise reads the active rows as they are. The network sees only their products with each other
// and with e, so turning them into the frame, as the facets image does, would only round them.
func (p *policy) Advise(at *surface.Point, advice *surface.Advice) error {
	k := len(at.Active)
	if k > cones.MaxRows {
		return fmt.Errorf("%d rows are active at one point, and a facet model takes at most %d", k, cones.MaxRows)
	}
	advice.Ranked = true
	if s := at.Polytope.Embedding; s != nil && k > 0 {
		p.gram.Rows.Set(s, at.Active)
		p.x = s.Up(p.x, at.Frame.E())
		p.packer.SetEmbedded(&p.gram, k, p.x)
		p.gram.Rows.Combine(p.x, p.iterate(advice.Scores, advice.RankingOnly))
		s.Down(advice.Direction, p.x)
		vec.AddScaled(advice.Direction, 1, at.Frame.E())
		return nil
	}
	p.a = at.Polytope.AppendRows(p.a[:0], at.Active)
	p.run(advice.Direction, advice.Scores, p.a, at.Frame.E(), advice.RankingOnly)
	return nil
}

// run sets direction = e − Aᵀλ, and a score for each of the unit rows a.
func (p *policy) run(direction, scores, a, e []float64, stopEarly bool) {
	copy(direction, e)
	if len(scores) > 0 {
		p.packer.Reset(1)
		p.packer.Add(a, e, cones.Label{})
		vec.Combine(direction, p.iterate(scores, stopEarly), a)
	}
}

// iterate runs the rounds on the packer's cone. It sets the scores, and returns −λ.
func (p *policy) iterate(scores []float64, stopEarly bool) []float64 {
	k := len(scores)
	if k > p.room {
		p.room = 2 * k
		p.round = p.newRound(p.cpu, p.weights, 1, p.room)
		p.state, p.next = p.cpu.Alloc(p.round.stateSize), p.cpu.Alloc(p.round.stateSize)
	}
	p.round.cones = p.packer.Batch()
	clear(p.state.Floats())
	c, gates := cone{p.round.cones.At(0)}, p.round.gates.Floats()
	p.stop.reset(p.packer.LargestCosine())
	for range p.rounds {
		p.round.forward(p.next, p.state)
		p.state, p.next = p.next, p.state
		state, step := c.state(p.state), c.proposal(p.round.proposal)
		if stopEarly && p.stop.settled(&c, &state, &step, gates) {
			break
		}
	}
	for i := range scores {
		scores[i] = float64(gates[i*gateCount+gateScore])
	}
	lambda := multipliers(p.state, k)
	vec.Scale(lambda, -1)
	return lambda
}
