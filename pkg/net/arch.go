package net

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/pkg/surface"
)

// An architecture is a kind of network at given sizes. It holds no weights and
// does not change, so goroutines share it.
type architecture interface {
	tensors() []tensorSpec
	// defaults returns the settings that train it well.
	defaults() recipe
	// initialise adjusts random starting weights, in the CPU's memory, to a
	// sample of the training data.
	initialise(w weights, sample []example)
	// uses reports whether the network learns from e.
	uses(e *example) bool
	// batches cuts shuffled examples, which it may reorder, into batches of
	// 1 to size. rng is nil in validation, where each example must count once.
	batches(examples []example, size int, rng *rand.Rand) [][]example
	// build adds the network and its loss to g. It may allocate and upload, but not compute.
	build(g *graph, limits batchLimits) learner
	// policy returns inference on weights in the CPU's memory, for one goroutine.
	policy(w weights) surface.Policy
	// export adds inference, with its inputs and outputs, to g.
	export(g exporter)
}

// architectures holds the constructors by name. One checks info, which may come
// from a damaged file, and fills in its default sizes.
var architectures = map[string]func(info *Info) (architecture, error){}

// ErrUnknownArch is wrapped by the error for an architecture that does not exist.
var ErrUnknownArch = errors.New("unknown architecture")

// Limits on the size of a network.
const (
	maxWeights = 1 << 26
	maxLayers  = 32
	maxWidth   = 1 << 14
)

// design returns the architecture that info describes, and completes info.
func design(info *Info) (architecture, *layout, error) {
	construct := architectures[info.Arch]
	if construct == nil {
		names := slices.Sorted(maps.Keys(architectures))
		return nil, nil, fmt.Errorf("%w %q; the choices are %s", ErrUnknownArch, info.Arch, strings.Join(names, ", "))
	}
	widths := slices.Concat(info.Hidden, info.Channels)
	if len(widths) > maxLayers {
		return nil, nil, fmt.Errorf("%d layers; the limit is %d", len(widths), maxLayers)
	}
	for _, width := range widths {
		if width < 1 || width > maxWidth {
			return nil, nil, fmt.Errorf("a layer of width %d; it must be from 1 to %d", width, maxWidth)
		}
	}
	arch, err := construct(info)
	if err != nil {
		return nil, nil, err
	}
	l := newLayout(arch.tensors())
	if l.count > maxWeights {
		return nil, nil, fmt.Errorf("the network would have %d weights, and the limit is %d; use narrower layers or fewer pixels", l.count, maxWeights)
	}
	info.Format, info.Weights = formatVersion, l.count
	return arch, l, nil
}

// A recipe holds the settings of the optimiser.
type recipe struct {
	// epochs is raised for small data, until training takes minSteps.
	epochs, minSteps int
	batch            int
	// minPart is the fewest examples of a batch that are worth a thread.
	minPart int
	// rate is the peak learning rate, decay AdamW's weight decay, and clip the
	// bound on the gradient's norm.
	rate, decay, clip float64
	// augments says that the learner turns symmetric examples.
	augments bool
}

// An example is one pair of a dataset. See [dataset.Batch] for the fields.
type example struct {
	image, direction, multipliers []float32
	slope                         float32
	dim, active                   int32
	optimal                       bool
	// symmetric says that its family looks the same under every rotation about
	// the objective, and that augmentation is on.
	symmetric bool
}

// batchLimits bound what a learner is given at once.
type batchLimits struct{ examples, dim, active int }

// A learner is an architecture's part of one replica.
type learner struct {
	// loss holds two sums over the loaded examples: of their losses, and of the
	// cosines between their directions and the exact ones. Its op's backward
	// function gives these examples' part of the gradient of the batch's mean loss.
	loss *node
	// load uploads part, which is this replica's share of batch and not empty.
	// rng is for augmentation, and nil in validation.
	load func(part, batch []example, rng *rand.Rand)
}
