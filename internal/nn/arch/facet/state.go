package facet

import (
	"unsafe"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A cone adds the network's steps to one cone of a batch.
type cone struct{ cones.Cone }

// A roundState is what one round hands to the next.
type roundState struct {
	// gLambda is Gλ, and gradient the last round's.
	lambda, gLambda, momentum, gradient []float64
	*stateTotals
}

type stateTotals struct {
	gain float64 // 1 − ‖d‖²
	gz   float64 // the last round's
}

func (c *cone) state(b kernel.Buffer) roundState {
	k := c.K
	x := b.Doubles()[stateVectors*c.First+stateScalars*c.Index:][:stateVectors*k+stateScalars]
	return roundState{x[:k], x[k : 2*k], x[2*k : 3*k], x[3*k : 4*k], totalsAt[stateTotals](x[4*k:])}
}

// A stepProposal is the step alpha·search from lambda, with the values that led to it.
type stepProposal struct {
	lambda   []float64
	rate     []float64 // Ad
	gradient []float64 // rate on the free rows, and 0 on those that a bound holds
	scale    []float64 // likewise, the cone's scale
	filtered []float64 // the preconditioned gradient
	search   []float64
	gSearch  []float64 // G·search
	// These three are scratch space.
	older, newer, product []float64
	*proposalTotals
}

type proposalTotals struct {
	gz          float64 // ⟨filtered, gradient⟩
	beta, alpha float64
	curvature   float64 // alpha's denominator
	// reach is the share of the step that keeps λ ≥ 0, and blocker the row that ends it, if any.
	reach, blocker float64
	// nu is ‖d‖; gamma and sigma are the root mean squares of the gradient and of the step.
	nu, gamma, sigma float64
}

func (c *cone) proposal(b kernel.Buffer) stepProposal {
	k := c.K
	x := b.Doubles()[proposalVectors*c.First+proposalScalars*c.Index:][:proposalVectors*k+proposalScalars]
	return stepProposal{
		x[:k], x[k : 2*k], x[2*k : 3*k], x[3*k : 4*k], x[4*k : 5*k], x[5*k : 6*k], x[6*k : 7*k],
		x[7*k : 8*k], x[8*k : 9*k], x[9*k : 10*k], totalsAt[proposalTotals](x[10*k:]),
	}
}

// totalsAt names the scalars at the start of x.
func totalsAt[T stateTotals | proposalTotals](x []float64) *T { return (*T)(unsafe.Pointer(&x[0])) }
