package facet

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	defaultWidth  = 16
	defaultRounds = 32
	maxWidth      = 256
	maxRounds     = 4096
)

// A network reads the facets image. It runs rounds of conjugate gradients towards the exact
// direction's multipliers, while a recurrent cell, the same for every row and round, steers the
// steps and ranks the rows. doc.go gives the formulas.
type network struct {
	width, rounds int
	// gradientLimit bounds the gradient of one example's gates in one round.
	gradientLimit float32
}

func init() {
	nn.Register(nn.Definition{
		Name: "facet", Sizes: []nn.Size{nn.Rounds}, ExactLabels: true, New: newNetwork, Kernels: &kernels,
		Reads: func(spec field.Spec) error {
			if !spec.AnyDim() {
				return fmt.Errorf("facet reads the facets field, not %v", spec)
			}
			return nil
		},
		DefaultFor: field.Spec.AnyDim,
	})
}

func newNetwork(info *nn.Info) (nn.Architecture, error) {
	if err := info.CompleteWidth(defaultWidth, maxWidth); err != nil {
		return nil, err
	}
	if err := nn.Rounds.Complete(&info.Rounds, defaultRounds, maxRounds); err != nil {
		return nil, err
	}
	return &network{width: info.Hidden[0], rounds: info.Rounds, gradientLimit: 1}, nil
}

func (n *network) Tensors() []nn.TensorSpec {
	h := n.width
	hidden := nn.DenseTensors("hidden", h+featureCount, 2*h)
	output := nn.DenseTensors("output", h+featureCount, gateCount)
	output[0].Spread, output[1].Spread = 0, 0
	return slices.Concat(hidden, nn.DenseTensors("gate", 2*h, h), nn.DenseTensors("candidate", 2*h, h), output)
}

func (*network) Defaults() nn.Hyperparameters {
	return nn.Hyperparameters{Epochs: 2, MinSteps: 2000, Batch: 32, MinPart: 4, Rate: 5e-3, Decay: 0.001, Clip: 1}
}

// Initialise makes the network start as a fixed rule: it takes each conjugate-gradient step as
// proposed, and ranks the rows by multiplier and rate.
func (n *network) Initialise(w nn.Weights, _ []nn.Example) {
	const strength = 0.25
	fromFeatures := w.Tensor("output.weight").Floats()[n.width*gateCount:]
	for _, feature := range []int{featureMultiplier, featureRate} {
		fromFeatures[feature*gateCount+gateScore] = strength
	}
}

func (*network) Selector(*field.Field) func(*nn.Example) bool { return cones.Rankable }

func (*network) Batches(examples []nn.Example, size int, _ *rand.Rand) [][]nn.Example {
	return nn.EvenBatches(examples, size)
}
