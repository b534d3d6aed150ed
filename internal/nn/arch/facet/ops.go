package facet

import (
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

// ops are the kernels of this network on one device. A round is propose,
// a recurrent cell that turns each row's features into gates, and commit. doc.go
// gives the formulas. Each Back kernel is the adjoint of the kernel that it is named after.
//
// The cones of a batch do not interact. What is said to hold float64 values takes two elements
// of a Buffer for each, and starts at an even element.
type ops interface {
	// propose fills proposal with a conjugate-gradient step from state, and features with
	// featureCount values for each row that describe it. The first state is all zeros.
	propose(c *cones.Batch, proposal, features, state kernel.Buffer)
	// proposeBack sets dstate. It overwrites dproposal.
	proposeBack(c *cones.Batch, dstate, dproposal, dfeatures, proposal, state kernel.Buffer)
	// commit takes the proposed step as changed by gates, which holds gateCount values
	// from −1 to 1 for each row, and fills the state next.
	commit(c *cones.Batch, next, proposal, gates kernel.Buffer)
	// loss writes two values for each cone: its loss times s.Loss, and the cosine between
	// its direction and the exact one times s.Cosine.
	loss(c *cones.Batch, totals, next, gates kernel.Buffer, s lossWeights)
	// commitBack sets dproposal and dgates from dnext, and from each cone's loss times
	// lossWeight. If the part of a cone's dgates that steers the step is longer than limit, it and the
	// cone's dproposal are scaled down to that: conjugate gradients are chaotic now and then.
	commitBack(c *cones.Batch, dproposal, dgates, dnext, next, proposal, gates kernel.Buffer, lossWeight, limit float32)
}

// cpuOps are the ops in Go, which define them.
type cpuOps struct {
	// fine lets the iteration converge to rounding.
	fine bool
}

func opsOn(dev kernel.Device) ops {
	if card, ok := dev.(*cuda.Device); ok {
		return cardOps{card}
	}
	return cpuOps{}
}

// lossWeights weight the two figures of loss.
type lossWeights struct{ Loss, Cosine float32 }

// The cell has so many inputs and outputs for one row. Its first features are λᵢ and ⟨aᵢ,d⟩ over ‖d‖.
const (
	featureCount      = 16
	gateCount         = 4
	featureMultiplier = 0
	featureRate       = 1
)

// A row's gates.
const (
	gateScore    = iota // its rank
	gateStep            // lengthens its part of the step
	gateMomentum        // strengthens its part of the momentum
	gateBrake           // averaged over the rows, shortens the step towards the first bound
)

// States and proposals hold float64 values. Each cone has some vectors of k values and then
// some scalars, in the order of the fields of roundState and stepProposal.
const (
	stateVectors, stateScalars       = 4, 2
	proposalVectors, proposalScalars = 10, 9
)

// stateFloats returns the length of a state of so many cones and rows in all.
func stateFloats(cones, rows int) int { return 2 * (stateVectors*rows + stateScalars*cones) }

// proposalFloats is like stateFloats, for a proposal.
func proposalFloats(cones, rows int) int { return 2 * (proposalVectors*rows + proposalScalars*cones) }

// multipliers returns λ of the first cone, which has k rows, from a state in the CPU's memory.
func multipliers(state kernel.Buffer, k int) []float64 { return state.Doubles()[:k] }
