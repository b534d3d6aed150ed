// Package imagenet is what the architectures mlp and cnn share: the standardisation of an image of
// fixed length, dense layers, and the loss of a direction.
package imagenet

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/field"
)

// The tensors that standardise a pixel: (arctan x − mean)·scale.
const (
	meanTensor  = "input.mean"
	scaleTensor = "input.scale"
)

const (
	// statisticsSample is how many images the standardisation is measured on.
	statisticsSample = 10_000
	// minDeviation keeps a pixel that hardly varies, such as the centre, from
	// being scaled up into noise.
	minDeviation = 1e-3
)

// A Network reads a bias image and gives a direction in the frame.
type Network struct {
	field       *field.Field
	pixels, dim int
	layers      []Layer
	symmetries  func() []field.Symmetry
}

// Reads is [nn.Definition.Reads] for an architecture of this kind.
func Reads(arch string, spec field.Spec) error {
	if spec.AnyDim() {
		return fmt.Errorf("%s reads bias images, not the %v field", arch, spec)
	}
	return nil
}

// New returns the network of the given first layers, dense layers of the hidden widths, and an output.
func New(f *field.Field, first []Layer, hidden []int) *Network {
	n := &Network{field: f, pixels: f.ImageLen(), dim: f.Spec().Dim, layers: first, symmetries: sync.OnceValue(f.Symmetries)}
	in := n.pixels
	if len(first) > 0 {
		in = first[len(first)-1].Outputs()
	}
	n.layers = append(n.layers, Dense(in, hidden, n.dim)...)
	return n
}

// Dense returns dense layers of the hidden widths, and an output.
func Dense(in int, hidden []int, out int) (layers []Layer) {
	for i, width := range hidden {
		layers = append(layers, dense{name: fmt.Sprint("dense", i+1), in: in, out: width, silu: true})
		in = width
	}
	return append(layers, dense{name: "output", in: in, out: out})
}

// Tensors implements [nn.Architecture], as the other methods do.
func (n *Network) Tensors() []nn.TensorSpec {
	tensors := []nn.TensorSpec{
		{Name: meanTensor, Shape: []int{n.pixels}, Fixed: true},
		{Name: scaleTensor, Shape: []int{n.pixels}, Fixed: true},
	}
	for _, l := range n.layers {
		tensors = append(tensors, l.Tensors()...)
	}
	return tensors
}

// Defaults suit mlp and cnn alike.
func (n *Network) Defaults() nn.Hyperparameters {
	return nn.Hyperparameters{Epochs: 12, MinSteps: 4000, Batch: 256, MinPart: 32, Rate: 4e-3, Decay: 0.01, Clip: 1, Augments: true}
}

// Initialise measures each pixel's mean and deviation.
func (n *Network) Initialise(w nn.Weights, sample []nn.Example) {
	if len(sample) == 0 {
		return
	}
	sample = sample[:min(len(sample), statisticsSample)]
	cpu := nn.InferenceCPU()
	mean, scale, angles := w.Tensor(meanTensor), w.Tensor(scaleTensor), cpu.Alloc(n.pixels)
	cpu.Upload(mean, make([]float32, n.pixels))
	cpu.Upload(scale, slices.Repeat([]float32{1}, n.pixels))
	sums, squares := make([]float64, n.pixels), make([]float64, n.pixels)
	for i := range sample {
		cpu.Standardise(angles, kernel.Host(sample[i].Image), mean, scale)
		for p, x := range angles.Floats() {
			sums[p] += float64(x)
			squares[p] += float64(x) * float64(x)
		}
	}
	for p := range sums {
		m := sums[p] / float64(len(sample))
		variance := max(squares[p]/float64(len(sample))-m*m, minDeviation*minDeviation)
		mean.Floats()[p], scale.Floats()[p] = float32(m), float32(1/math.Sqrt(variance))
	}
}

// Selector leaves out optimal points, which have no direction.
func (*Network) Selector(*field.Field) func(*nn.Example) bool {
	return func(e *nn.Example) bool { return !e.Optimal }
}

// Batches are even.
func (*Network) Batches(examples []nn.Example, size int, _ *rand.Rand) [][]nn.Example {
	return nn.EvenBatches(examples, size)
}
