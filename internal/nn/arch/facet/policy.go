package facet

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A policy runs a network at one point at a time.
type policy struct {
	*network
	weights   nn.Weights
	cpu       *kernel.CPU
	packer    cones.Packer
	gram      embedding.Gram
	objective embedding.Objective
	stop      stopRule
	a, x      []float64

	room        int // the rows that round and the states are allocated for
	round       *round
	state, next kernel.Buffer
}

func (n *network) Policy(w nn.Weights, _ nn.View) (surface.Policy, error) {
	advise := surface.PolicyFunc(parallel.Pooled(func() func(*surface.Point, *surface.Advice) error {
		return (&policy{network: n, weights: w, cpu: nn.InferenceCPU()}).Advise
	}))
	return &rollout.Local{Policy: advise, Adapts: true}, nil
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
		p.x = p.objective.Up(p.x, s, at.Frame.E())
		p.packer.SetEmbedded(&p.gram, k, p.x)
		p.gram.Rows.Combine(p.x, p.iterate(advice))
		s.Down(advice.Direction, p.x)
		vec.AddScaled(advice.Direction, 1, at.Frame.E())
		return nil
	}
	p.a = at.Polytope.AppendRows(p.a[:0], at.Active)
	p.run(advice, p.a, at.Frame.E())
	return nil
}

// run sets the direction e − Aᵀλ, and a score for each of the unit rows a.
func (p *policy) run(advice *surface.Advice, a, e []float64) {
	copy(advice.Direction, e)
	if len(advice.Scores) > 0 {
		p.packer.Reset(1)
		p.packer.Add(a, e, cones.Label{})
		vec.Combine(advice.Direction, p.iterate(advice), a)
	}
}

// iterate runs the rounds on the packer's cone. It sets the scores, and returns −λ.
func (p *policy) iterate(advice *surface.Advice) []float64 {
	scores, k := advice.Scores, len(advice.Scores)
	if k > p.room {
		p.room = 2 * k
		p.round = p.newRound(p.cpu, p.weights, 1, p.room)
		p.state, p.next = p.cpu.Alloc(p.round.stateSize), p.cpu.Alloc(p.round.stateSize)
	}
	p.round.cones = p.packer.Batch()
	clear(p.state.Floats())
	c, gates := cone{p.round.cones.At(0)}, p.round.gates.Floats()
	p.stop.reset(p.packer.LargestCosine())
	ops, settled := cpuOps{fine: advice.DirectionOnly}, false
	p.round.ops = ops
	for range p.rounds {
		if !settled || !p.round.forwardIfFree(ops, p.next, p.state) {
			p.round.forward(p.next, p.state)
		}
		p.state, p.next = p.next, p.state
		state, step := c.state(p.state), c.proposal(p.round.proposal)
		if advice.RankingOnly || advice.DirectionOnly {
			settled = settled || p.stop.settled(&c, &state, &step, gates)
		}
		if settled && advice.RankingOnly || advice.DirectionOnly && step.converged() {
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
