package nn

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// An Architecture is a kind of network at given sizes. It holds no weights and does not change, so
// goroutines share it.
type Architecture interface {
	Tensors() []TensorSpec
	// Defaults returns the settings that train it well.
	Defaults() Hyperparameters
	// Initialise adjusts random starting weights, in the CPU's memory, to a sample of the training
	// data. With no sample it leaves the fixed tensors alone.
	Initialise(w Weights, sample []Example)
	// Selector returns a function, for one goroutine, that reports whether the network learns from an
	// example of the field f. It may point the example's slices elsewhere, until its next call.
	Selector(f *field.Field) func(e *Example) bool
	// Batches cuts shuffled examples, which it may reorder or thin, into batches of 1 to size. rng is
	// nil in validation, where each example must count once.
	Batches(examples []Example, size int, rng *rand.Rand) [][]Example
	// Build adds the network and its loss to g. It may allocate and upload, but not compute.
	Build(g *Graph, limits Limits) Learner
	// Policy returns inference on weights in the CPU's memory. It must be safe for concurrent use.
	Policy(w Weights, view View) (surface.Policy, error)
	// Export adds inference, with its inputs and outputs, to g.
	Export(g Exporter)
}

// A RankingArchitecture also answers for unit normals that it is handed directly.
type RankingArchitecture interface {
	Architecture
	// Ranker must be safe for concurrent use.
	Ranker(w Weights) surface.Ranker
}

// A View says what a policy sees of a point.
type View struct {
	Field field.Spec
	// Looks bounds the further tiles that it may ask for in one step.
	Looks int
	// NoPlanes turns the reader of planes off, so that the network has the pixels alone.
	NoPlanes bool
}

// Hyperparameters are the settings of the optimiser.
type Hyperparameters struct {
	// Epochs is raised for small data, until training takes MinSteps.
	Epochs, MinSteps int
	Batch            int
	// MinPart is the fewest examples of a batch that are worth a thread.
	MinPart int
	// Rate is the peak learning rate, Decay AdamW's weight decay, and Clip the bound on the gradient's norm.
	Rate, Decay, Clip float64
	// Augments says that the learner applies the field's symmetries to symmetric examples.
	Augments bool
}

// An Example is one pair of a dataset, with what the trainer knows about it.
type Example struct {
	dataset.Pair
	Marks
}

// Marks are the part of an example that no dataset stores.
type Marks struct {
	// Field made its image, where an architecture's Selector sets it.
	Field *field.Field
	// Weight is the factor of its loss, where an architecture's Batches sets one.
	Weight float32
	// Symmetric says that its family looks the same under every rotation about the objective, and
	// that augmentation is on.
	Symmetric bool
}

// EvenBatches makes all batches nearly the same size, so that no step rests on a few pairs.
func EvenBatches(examples []Example, size int) [][]Example {
	batches := make([][]Example, CeilDiv(len(examples), size))
	for i := range batches {
		lo, hi := partition(len(examples), i, len(batches))
		batches[i] = examples[lo:hi]
	}
	return batches
}

// Limits bound what a Learner is given at once.
type Limits struct {
	Examples, Dim, Active int
	// Rows says that some examples have their rows.
	Rows bool
}

// widen makes l admit e.
func (l *Limits) widen(e *Example) {
	l.Dim, l.Active, l.Rows = max(l.Dim, int(e.Dim)), max(l.Active, int(e.Active)), l.Rows || len(e.Rows) > 0
}

// LimitsOf returns the limits that admit all the examples at once.
func LimitsOf(examples []Example) Limits {
	limits := Limits{Examples: len(examples)}
	for i := range examples {
		limits.widen(&examples[i])
	}
	return limits
}

// A Learner is an architecture's part of one replica.
type Learner struct {
	// Loss holds two sums over the loaded examples: of their losses, and of the cosines between their
	// directions and the exact ones. Its op's backward function gives these examples' part of the
	// gradient of the batch's mean loss.
	Loss *Node
	// Load uploads part, which is this replica's share of batch and not empty. rng is for
	// augmentation, and nil in validation.
	Load func(part, batch []Example, rng *rand.Rand)
}
