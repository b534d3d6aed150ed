package net

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// maxActive bounds the active rows at a point. Their Gram matrix then takes 512 MiB.
const maxActive = 8192

// A facetPolicy runs a facetNet at one point at a time.
type facetPolicy struct {
	*facetNet
	weights weights
	cpu     *kernel.CPU
	packer  kernel.ConePacker
	a       []float64

	room        int // the rows that round and the states are allocated for
	round       *facetRound
	state, next kernel.Buffer
}

func (n *facetNet) policy(w weights) surface.Policy {
	return &facetPolicy{facetNet: n, weights: w, cpu: inferenceCPU()}
}

// Advise reads the active rows as they are. The network sees only their products with each other
// and with e, so turning them into the frame, as the facets image does, would only round them.
func (p *facetPolicy) Advise(at *surface.Point, advice *surface.Advice) error {
	if k := len(at.Active); k > maxActive {
		return fmt.Errorf("%d rows are active at one point, and a facet model takes at most %d", k, maxActive)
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
func (p *facetPolicy) run(direction, scores, a, e []float64) {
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
	p.packer.Add(a, e, kernel.ConeLabel{})
	p.round.cones = p.packer.Cones()
	clear(p.state.Floats())
	for range p.rounds {
		p.round.forward(p.next, p.state)
		p.state, p.next = p.next, p.state
	}
	for i := range scores {
		scores[i] = float64(p.round.gates.Floats()[i*kernel.FacetGates+kernel.GateScore])
	}
	lambda := kernel.Multipliers(p.state, k)
	vec.Scale(lambda, -1)
	vec.Combine(direction, lambda, a)
}
