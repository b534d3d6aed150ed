package net

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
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

// An imageNet reads a bias image and gives a direction in the frame. It is the
// mlp and, when it starts with convolutions, the cnn.
type imageNet struct {
	field       *field.Field
	pixels, dim int
	layers      []*layer
	symmetries  func() []symmetry
}

func init() {
	architectures["mlp"] = func(info *Info) (architecture, error) {
		if len(info.Channels) > 0 {
			return nil, errors.New("mlp has no channels; they belong to cnn")
		}
		if len(info.Hidden) == 0 {
			info.Hidden = []int{256, 256, 256}
		}
		n, err := newImageNet(info)
		if err != nil {
			return nil, err
		}
		n.addDense(n.pixels, info.Hidden, n.dim)
		return n, nil
	}
}

// newImageNet returns a network without layers.
func newImageNet(info *Info) (*imageNet, error) {
	if info.Field.Kind == field.Facets {
		return nil, fmt.Errorf("%s reads bias images, not the facets field; use the architecture facet", info.Arch)
	}
	if info.Rounds != 0 {
		return nil, fmt.Errorf("%s has no rounds; they belong to facet", info.Arch)
	}
	f, err := field.New(info.Field)
	if err != nil {
		return nil, err
	}
	return &imageNet{
		field: f, pixels: info.Field.Pixels(), dim: info.Field.Dim,
		symmetries: sync.OnceValue(func() []symmetry { return symmetriesOf(f) }),
	}, nil
}

func (n *imageNet) addDense(in int, hidden []int, out int) {
	for i, width := range hidden {
		n.layers = append(n.layers, &layer{name: fmt.Sprint("dense", i+1), in: in, out: width, silu: true})
		in = width
	}
	n.layers = append(n.layers, &layer{name: "output", in: in, out: out})
}

func (n *imageNet) tensors() []tensorSpec {
	tensors := []tensorSpec{
		{name: meanTensor, shape: []int{n.pixels}, fixed: true},
		{name: scaleTensor, shape: []int{n.pixels}, fixed: true},
	}
	for _, l := range n.layers {
		tensors = append(tensors, l.tensors()...)
	}
	return tensors
}

func (n *imageNet) defaults() recipe {
	return recipe{epochs: 12, minSteps: 4000, batch: 256, minPart: 32, rate: 4e-3, decay: 0.01, clip: 1, augments: true}
}

// initialise measures each pixel's mean and deviation.
func (n *imageNet) initialise(w weights, sample []example) {
	sample = sample[:min(len(sample), statisticsSample)]
	cpu := inferenceCPU()
	mean, scale, angles := w.tensor(meanTensor), w.tensor(scaleTensor), cpu.Alloc(n.pixels)
	cpu.Upload(mean, make([]float32, n.pixels))
	cpu.Upload(scale, slices.Repeat([]float32{1}, n.pixels))
	sums, squares := make([]float64, n.pixels), make([]float64, n.pixels)
	for i := range sample {
		cpu.Standardise(angles, kernel.Host(sample[i].image), mean, scale)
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

// uses leaves out optimal points, which have no direction.
func (n *imageNet) uses(e *example) bool { return !e.optimal }

// batches makes them all nearly the same size, so that no step rests on a few pairs.
func (n *imageNet) batches(examples []example, size int, _ *rand.Rand) [][]example {
	batches := make([][]example, ceilDiv(len(examples), size))
	for i := range batches {
		lo, hi := share(len(examples), i, len(batches))
		batches[i] = examples[lo:hi]
	}
	return batches
}

func (n *imageNet) build(g *graph, limits batchLimits) learner {
	var samples int
	var weight float32
	images := g.input("images", limits.examples*n.pixels, func() int { return samples * n.pixels })
	targets := g.input("directions", limits.examples*n.dim, nil)

	mean, scale := g.weights.tensor(meanTensor), g.weights.tensor(scaleTensor)
	x := g.apply(op{
		name: "standardise", size: images.buf.Len(), used: images.used,
		forward: func(y kernel.Buffer) { g.dev.Standardise(y, images.buf, mean, scale) },
	}, images)
	for _, l := range n.layers {
		x = g.layer(l, x)
	}
	dx := g.gradientOf(x)
	loss := g.apply(op{
		name: "loss", size: 2,
		forward: func(sums kernel.Buffer) { g.dev.DirectionLoss(sums, dx, x.buf, targets.buf, samples, n.dim, weight) },
		// The forward kernel has written dx already.
		backward: func(_, _ kernel.Buffer, _ []gradient) {},
	}, x, targets)

	var pixels, directions []float32
	return learner{loss, func(part, batch []example, rng *rand.Rand) {
		samples, weight = len(part), 1/float32(len(batch))
		// Plain copies come first: they overlap their cache misses, and turning would not.
		pixels, directions = pixels[:0], directions[:0]
		for i := range part {
			pixels, directions = append(pixels, part[i].image...), append(directions, part[i].direction...)
		}
		for i := range part {
			if e := &part[i]; e.symmetric && rng != nil {
				all := n.symmetries()
				all[rng.IntN(len(all))].turn(pixels[i*n.pixels:], directions[i*n.dim:], e)
			}
		}
		g.dev.Upload(images.buf, pixels)
		g.dev.Upload(targets.buf, directions)
	}}
}

// An imagePolicy runs an imageNet on one image at a time.
type imagePolicy struct {
	field       *field.Field
	cpu         *kernel.CPU
	mean, scale kernel.Buffer
	layers      []*boundLayer
	outputs     []kernel.Buffer
	image       []float32
}

func (n *imageNet) policy(w weights) surface.Policy {
	p := &imagePolicy{field: n.field, cpu: inferenceCPU(), mean: w.tensor(meanTensor), scale: w.tensor(scaleTensor)}
	for _, l := range n.layers {
		p.layers, p.outputs = append(p.layers, l.bind(p.cpu, w, 1)), append(p.outputs, p.cpu.Alloc(l.outputs()))
	}
	return p
}

// run returns the network's output, not yet of unit length. It overwrites image.
func (p *imagePolicy) run(image []float32) []float32 {
	x := kernel.Host(image)
	p.cpu.Standardise(x, x, p.mean, p.scale)
	for i, l := range p.layers {
		l.forward(p.outputs[i], x)
		x = p.outputs[i]
	}
	return x.Floats()
}

func (p *imagePolicy) Advise(at *surface.Point, advice *surface.Advice) (err error) {
	if p.image, err = p.field.AppendImage(p.image[:0], &at.View); err != nil {
		return err
	}
	output, square := p.run(p.image), kernel.NormFloor
	for _, y := range output {
		square += float64(y) * float64(y)
	}
	for j, y := range output {
		advice.Direction[j] = float64(y) / math.Sqrt(square)
	}
	at.Frame.From(advice.Direction, advice.Direction)
	return nil
}
