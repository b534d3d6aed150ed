package facet

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A policy runs a network at one point at a time.
type policy struct {
	*network
	weights nn.Weights
	cpu     *kernel.CPU
	packer  cones.Packer
	a       []float64

	room        int // the rows that round and the states are allocated for
	round       *round
	state, next kernel.Buffer
}

func (n *network) Policy(w nn.Weights, _ nn.View) (surface.Policy, error) {
	return nn.SharedPolicy(func() surface.Policy { return &policy{network: n, weights: w, cpu: nn.InferenceCPU()} }), nil
}

// Advise reads the active rows as they are. The network sees only their products with each other
// and with e, so turning them into the frame, as the facets image does, would only round them.
func (p *policy) Advise(at *surface.Point, advice *surface.Advice) error {
	if k := len(at.Active); k > cones.MaxRows {
		return fmt.Errorf("%d rows are active at one point, and a facet model takes at most %d", k, cones.MaxRows)
	}
	p.a = p.a[:0]
	for _, i := range at.Active {
		p.a = append(p.a, at.Polytope.Row(i)...)
	}
	p.run(advice.Direction, advice.Scores, p.a, at.Frame.E())
	advice.Ranked = true
	return nil
}

// run sets direction = e − Aᵀλ, and a score for each of the unit rows a.
func (p *policy) run(direction, scores, a, e []float64) {
	k := len(scores)
	copy(direction, e)
	if k == 0 {
		return
	}
	if k > p.room {
		p.room = 2 * k
		p.round = p.newRound(p.cpu, p.weights, 1, p.room)
		p.state, p.next = p.cpu.Alloc(p.round.stateSize), p.cpu.Alloc(p.round.stateSize)
	}
	p.packer.Reset(1)
	p.packer.Add(a, e, cones.Label{})
	p.round.cones = p.packer.Batch()
	clear(p.state.Floats())
	for range p.rounds {
		p.round.forward(p.next, p.state)
		p.state, p.next = p.next, p.state
	}
	for i := range scores {
		scores[i] = float64(p.round.gates.Floats()[i*gateCount+gateScore])
	}
	lambda := multipliers(p.state, k)
	vec.Scale(lambda, -1)
	vec.Combine(direction, lambda, a)
}
