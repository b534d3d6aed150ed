package kernel

import (
	"unsafe"

	"github.com/surfmove/surfmove/internal/vec"
)

// FacetKernels are the kernels that only the facet network uses. A round of it is FacetPropose,
// a recurrent cell that turns each row's features into gates, and FacetCommit. docs/builtin.md
// gives the formulas. Each Back kernel is the adjoint of the kernel that it is named after.
//
// The cones of a batch do not interact. What is said to hold float64 values takes two elements
// of a Buffer for each, and starts at an even element.
type FacetKernels interface {
	// Squash sets y = x·t and its derivative slope = max(0, t³ − SquashFlush), where
	// t = 1/√(1 + x²) and x is clamped to ±SquashLimit. y may be x.
	Squash(y, slope, x Buffer)
	// Blend replaces gate by σ(gate), and then sets next = old + gate·(candidate − old).
	Blend(next, old, gate, candidate Buffer)
	// BlendBack takes gate and candidate as Blend left them, and replaces each by its gradient.
	BlendBack(dold, dnext, old, gate, candidate Buffer)

	// FacetPropose fills proposal with a conjugate-gradient step from state, and features with
	// FacetFeatures values for each row that describe it. The first state is all zeros.
	FacetPropose(c *Cones, proposal, features, state Buffer)
	// FacetProposeBack sets dstate. It overwrites dproposal.
	FacetProposeBack(c *Cones, dstate, dproposal, dfeatures, proposal, state Buffer)
	// FacetCommit takes the proposed step as changed by gates, which holds FacetGates values
	// from −1 to 1 for each row, and fills the state next.
	FacetCommit(c *Cones, next, proposal, gates Buffer)
	// FacetLoss writes two values for each cone: its loss times s.Loss, and the cosine between
	// its direction and the exact one times s.Cosine.
	FacetLoss(c *Cones, tally, next, gates Buffer, s FacetShares)
	// FacetCommitBack sets dproposal and dgates from dnext, and from each cone's loss times
	// share. If the part of a cone's dgates that steers the step is longer than limit, it and the
	// cone's dproposal are scaled down to that: conjugate gradients are chaotic now and then.
	FacetCommitBack(c *Cones, dproposal, dgates, dnext, next, proposal, gates Buffer, share, limit float32)
}

// FacetShares weight the two figures of FacetLoss.
type FacetShares struct{ Loss, Cosine float32 }

const (
	// SquashLimit keeps x² finite.
	SquashLimit = 1e9
	// SquashFlush zeroes the slope beyond |x| = 1e5, before gradients turn denormal.
	SquashFlush = 1e-15
)

// The cell has so many inputs and outputs for one row. Its first features are λᵢ and ⟨aᵢ,d⟩ over ‖d‖.
const (
	FacetFeatures     = 16
	FacetGates        = 4
	FeatureMultiplier = 0
	FeatureRate       = 1
)

// A row's gates.
const (
	GateScore    = iota // its rank
	gateStep            // lengthens its part of the step
	gateMomentum        // strengthens its part of the momentum
	gateBrake           // averaged over the rows, shortens the step towards the first bound
)

// Cones is a batch of points, each with the k ≥ 1 unit rows A that are active there. Their rows
// follow each other in features and gates. Use a [ConePacker] to make one.
type Cones struct {
	Count, Rows int
	// Data holds float64 values: a header for each cone, and then each cone's constants.
	Data Buffer
	// Sparse may stand for the Gram matrix of a single cone. Only the CPU looks at it.
	Sparse *vec.Matrix
}

// A cone's header.
const (
	headerRows   = iota // k
	headerFirst         // the number of rows in the cones before it
	headerOffset        // where its constants start in Data
	headerSlope         // ‖d*‖
	headerWeight        // the factor of its loss
	headerSize
)

// A cone's constants: vectors of k values, and then G = AAᵀ.
const (
	constantPull  = iota // q = Ae
	constantScale        // 1/Σⱼ|Gᵢⱼ|, which brings G's eigenvalues into [0, 1]
	constantLabel        // 1 for a row that holds d*, −1 for one that d* leaves, else 0
	constantRate         // ⟨aᵢ,d*⟩/‖d*‖
	constantVectors
)

// States and proposals hold float64 values. Each cone has some vectors of k values and then
// some scalars, in the order of the fields of facetState and facetProposal.
const (
	stateVectors, stateScalars       = 4, 2
	proposalVectors, proposalScalars = 10, 9
)

// ConeFloats returns the length of Data for so many cones of at most k rows.
func ConeFloats(cones, k int) int { return 2 * cones * (headerSize + (constantVectors+k)*k) }

// StateFloats returns the length of a state of so many cones and rows in all.
func StateFloats(cones, rows int) int { return 2 * (stateVectors*rows + stateScalars*cones) }

// ProposalFloats is like StateFloats, for a proposal.
func ProposalFloats(cones, rows int) int { return 2 * (proposalVectors*rows + proposalScalars*cones) }

// Multipliers returns λ of the first cone, which has k rows, from a state in the CPU's memory.
func Multipliers(state Buffer, k int) []float64 { return doubles(state)[:k] }

// doubles returns the float64 values of a CPU buffer.
func doubles(b Buffer) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(b.host))), len(b.host)/2)
}

// hostDoubles is the inverse of doubles.
func hostDoubles(x []float64) Buffer {
	return Host(unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x)))
}
