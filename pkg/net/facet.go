package net

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	defaultFacetWidth = 16
	defaultRounds     = 32
	maxFacetWidth     = 256
	maxRounds         = 4096
)

// A facetNet reads the facets image. It runs rounds of conjugate gradients towards the exact
// direction's multipliers, while a recurrent cell, the same for every row and round, steers the
// steps and ranks the rows. docs/builtin.md gives the formulas.
type facetNet struct {
	width, rounds int
	// gradientLimit bounds the gradient of one example's gates in one round.
	gradientLimit float32
}

func init() {
	architectures["facet"] = func(info *Info) (architecture, error) {
		if len(info.Hidden) == 0 {
			info.Hidden = []int{defaultFacetWidth}
		}
		info.Rounds = cmp.Or(info.Rounds, defaultRounds)
		switch {
		case info.Field.Kind != field.Facets:
			return nil, fmt.Errorf("facet reads the facets field, not %v; use the architecture mlp or cnn", info.Field)
		case len(info.Channels) > 0:
			return nil, errors.New("facet has no channels; they belong to cnn")
		case len(info.Hidden) > 1 || info.Hidden[0] > maxFacetWidth:
			return nil, fmt.Errorf("facet takes one hidden width, of at most %d, and not %v", maxFacetWidth, info.Hidden)
		}
		return &facetNet{width: info.Hidden[0], rounds: info.Rounds, gradientLimit: 1}, checkRounds(info.Rounds)
	}
}

func checkRounds(rounds int) error {
	if rounds < 1 || rounds > maxRounds {
		return fmt.Errorf("%d rounds; the number must be from 1 to %d", rounds, maxRounds)
	}
	return nil
}

// WithRounds returns a facet model like m that runs so many rounds for each direction, from 1 to
// 4096. It is an error if m has another architecture.
func (m *Model) WithRounds(rounds int) (*Model, error) {
	if _, ok := m.arch.(*facetNet); !ok {
		return nil, fmt.Errorf("the model is %s, and only a facet model has rounds", m.info.Arch)
	}
	if err := checkRounds(rounds); err != nil {
		return nil, err
	}
	info := m.Info()
	info.Rounds = rounds
	arch, _, err := design(&info)
	if err != nil {
		return nil, err
	}
	return newModel(info, arch, m.weights), nil
}

// Untrained returns a facet model like m as it is before training: it takes each conjugate-gradient
// step as proposed, and ranks the rows by multiplier and rate. It is the control that shows what
// learning adds. It is an error if m has another architecture.
func (m *Model) Untrained() (*Model, error) {
	n, ok := m.arch.(*facetNet)
	if !ok {
		return nil, fmt.Errorf("the model is %s, and only a facet model works untrained", m.info.Arch)
	}
	info, w := m.Info(), m.weights.zeros()
	info.Training, info.Earlier = Training{}, nil
	n.initialise(w, nil)
	return newModel(info, n, w), nil
}

func (n *facetNet) tensors() []tensorSpec {
	h := n.width
	hidden := denseTensors("hidden", h+kernel.FacetFeatures, 2*h)
	output := denseTensors("output", h+kernel.FacetFeatures, kernel.FacetGates)
	output[0].spread, output[1].spread = 0, 0
	return slices.Concat(hidden, denseTensors("gate", 2*h, h), denseTensors("candidate", 2*h, h), output)
}

func (*facetNet) defaults() recipe {
	return recipe{epochs: 2, minSteps: 2000, batch: 32, minPart: 4, rate: 5e-3, decay: 0.001, clip: 1}
}

// initialise makes the network start as the fixed rule that [Model.Untrained] describes.
func (n *facetNet) initialise(w weights, _ []example) {
	const strength = 0.25
	fromFeatures := w.tensor("output.weight").Floats()[n.width*kernel.FacetGates:]
	for _, feature := range []int{kernel.FeatureMultiplier, kernel.FeatureRate} {
		fromFeatures[feature*kernel.FacetGates+kernel.GateScore] = strength
	}
}

func (*facetNet) batches(examples []example, size int, _ *rand.Rand) [][]example {
	return new(imageNet).batches(examples, size, nil)
}
