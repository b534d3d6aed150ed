package graph

import (
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	defaultWidth, defaultLayers = 16, 32
	maxWidth, maxLayers         = 256, 256
)

func init() {
	nn.Register(nn.Definition{
		Name: "graph", Sizes: []nn.Size{nn.Layers}, AnyField: true, ExactLabels: true, New: newNetwork, Kernels: &kernels,
		Reads: func(spec field.Spec) error {
			if !spec.HasNormals() {
				return fmt.Errorf("graph reads the normals in a mosaic or in the facets field, and a %s shows none", spec.Kind)
			}
			return nil
		},
		DefaultFor: func(spec field.Spec) bool { return spec.HasNormals() && !spec.AnyDim() },
	})
}

type network struct{ width, layers int }

func newNetwork(info *nn.Info) (nn.Architecture, error) {
	if err := info.CompleteWidth(defaultWidth, maxWidth); err != nil {
		return nil, err
	}
	if err := nn.Layers.Complete(&info.Layers, defaultLayers, maxLayers); err != nil {
		return nil, err
	}
	return &network{width: info.Hidden[0], layers: info.Layers}, nil
}

// denseNames returns the names of the three dense maps of layer t, which counts from 0.
func denseNames(t int) (hidden, update, output string) {
	stem := fmt.Sprint("layer", t+1)
	return stem + ".hidden", stem + ".update", stem + ".output"
}

func (n *network) layerTensors(t int) []nn.TensorSpec {
	// Large random steps would multiply ‖d‖ in every layer.
	const outputScale = 0.1
	hidden, update, output := denseNames(t)
	h, last := n.width, nn.DenseTensors(output, n.width, outputCount)
	for i := range last {
		last[i].Spread *= outputScale
	}
	return slices.Concat(nn.DenseTensors(hidden, 3*h+featureCount, 2*h), nn.DenseTensors(update, 2*h, h), last)
}

func (n *network) Tensors() []nn.TensorSpec {
	var tensors []nn.TensorSpec
	for t := range n.layers {
		tensors = append(tensors, n.layerTensors(t)...)
	}
	return tensors
}

func (*network) Defaults() nn.Hyperparameters {
	return nn.Hyperparameters{Epochs: 4, MinSteps: 8000, Batch: 32, MinPart: 4, Rate: 4e-3, Decay: 0.01, Clip: 1}
}

// Initialise leaves the weights random: no rule is built in.
func (*network) Initialise(nn.Weights, []nn.Example) {}
