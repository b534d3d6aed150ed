package attention

import (
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	defaultWidth, defaultLayers = 32, 8
	maxWidth, maxLayers         = 256, 64
	// Beyond maxDim the reader takes seconds for a step, and the n³ points that would show the rows are more than an image holds.
	maxDim = 100
	// vectorCount is the number of vectors v. So many values fill a row of the products' tiles.
	vectorCount = kernel.SoftmaxColumns
)

// usualField is what a model reads that has learned from facets, unless it is given another field.
var usualField = field.Spec{Kind: field.Star, Density: 225, Floor: true}

func init() {
	nn.Register(nn.Definition{
		Name: "attention", Sizes: []nn.Size{nn.Layers}, AnyField: true, Planes: true, New: newNetwork, Reads: learnsFrom, Kernels: &kernels,
		MaxDim: maxDim,
		UsualField: func(trained field.Spec) field.Spec {
			if trained.HasPoints() {
				return trained
			}
			return usualField
		},
	})
}

// learnsFrom also admits facets, from whose rows the trainer draws plain images.
func learnsFrom(spec field.Spec) error {
	if !spec.HasPoints() {
		return nil
	}
	return reads(spec)
}

func reads(spec field.Spec) error {
	switch {
	case spec.HasNormals():
		return fmt.Errorf("attention reads the plain image of a cube, a cross, a star or a table of points, and not the field %s", spec.Kind)
	case spec.Radius != 0:
		return fmt.Errorf("attention reads images at radius 0, where every row that shows passes through the centre, and not at radius %g", spec.Radius)
	}
	return nil
}

type network struct {
	width, layers int
	fields        fieldCache
}

func newNetwork(info *nn.Info) (nn.Architecture, error) {
	if err := info.CompleteWidth(defaultWidth, maxWidth); err != nil {
		return nil, err
	}
	if err := nn.Layers.Complete(&info.Layers, defaultLayers, maxLayers); err != nil {
		return nil, err
	}
	return &network{width: info.Hidden[0], layers: info.Layers}, nil
}

// summarySize is the length of g.
func (n *network) summarySize() int { return n.width + 2*vectorCount + imageFeatures }

// The names of the tensors outside the layers.
const (
	embedName, startName = "embed", "start.weight"
	headName, answerName = "head.hidden", "head.output"
)

func layerName(t int, part string) string { return fmt.Sprint("layer", t+1, ".", part) }

// matrix returns a weight without a bias, which starts at the given share of a dense layer's spread.
func matrix(name string, in, out int, share float64) nn.TensorSpec {
	t := nn.DenseTensors("", in, out)[0]
	t.Name, t.Spread = name, share*t.Spread
	return t
}

func scaled(tensors []nn.TensorSpec, share float64) []nn.TensorSpec {
	for i := range tensors {
		tensors[i].Spread *= share
	}
	return tensors
}

func (n *network) embedTensors() []nn.TensorSpec {
	return append(nn.DenseTensors(embedName, tokenFeatures, n.width), matrix(startName, anchorCount, vectorCount, 2))
}

func (n *network) layerTensors(t int) []nn.TensorSpec {
	// A layer starts by changing the vectors little.
	const quiet = 0.3
	name := func(part string) string { return layerName(t, part) }
	h, g := n.width, n.summarySize()
	return slices.Concat(
		nn.DenseTensors(name("summary"), g, 2*h),
		[]nn.TensorSpec{matrix(name("state.weight"), h, 2*h, 1), matrix(name("angles.weight"), vectorCount, 2*h, 1)},
		nn.DenseTensors(name("update"), 2*h, h),
		// A softmax does not see a bias.
		[]nn.TensorSpec{matrix(name("logits.weight"), 2*h, vectorCount, 1), matrix(name("mix.weight"), vectorCount, vectorCount, quiet)},
		nn.DenseTensors(name("signed"), 2*h, vectorCount),
		scaled(nn.DenseTensors(name("controls"), g, controlCount*vectorCount), quiet),
	)
}

func (n *network) headTensors() []nn.TensorSpec {
	return slices.Concat(nn.DenseTensors(headName, n.summarySize(), 2*n.width), nn.DenseTensors(answerName, 2*n.width, mixtureSize))
}

func (n *network) Tensors() []nn.TensorSpec {
	tensors := n.embedTensors()
	for t := range n.layers {
		tensors = append(tensors, n.layerTensors(t)...)
	}
	return append(tensors, n.headTensors()...)
}

// Defaults have a strong decay: without it the gains of the layers drift up until a long training fails.
func (*network) Defaults() nn.Hyperparameters {
	// MinSteps counts all pairs, of which Batches draws about a ninth.
	return nn.Hyperparameters{Epochs: 4, MinSteps: 24_000, Batch: 32, MinPart: 4, Rate: 2.5e-3, Decay: 0.1, Clip: 1}
}

// Initialise makes the network answer as planes does.
func (*network) Initialise(w nn.Weights, _ []nn.Example) {
	last := w.Affine(answerName)
	clear(last.Weight.Floats())
	clear(last.Bias.Floats())
}
