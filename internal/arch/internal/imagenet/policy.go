package imagenet

import (
	"math"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A policy runs a Network on one image at a time.
type policy struct {
	field       *field.Field
	cpu         *kernel.CPU
	mean, scale kernel.Buffer
	layers      []BoundLayer
	outputs     []kernel.Buffer
	image       []float32
}

// Policy reads the network's own field.
func (n *Network) Policy(w nn.Weights, _ nn.View) (surface.Policy, error) {
	return nn.SharedPolicy(func() surface.Policy { return n.newPolicy(w) }), nil
}

func (n *Network) newPolicy(w nn.Weights) *policy {
	p := &policy{field: n.field, cpu: nn.InferenceCPU(), mean: w.Tensor(meanTensor), scale: w.Tensor(scaleTensor)}
	for _, l := range n.layers {
		p.layers, p.outputs = append(p.layers, l.Bind(p.cpu, w, 1)), append(p.outputs, p.cpu.Alloc(l.Outputs()))
	}
	return p
}

// run returns the network's output, not yet of unit length. It overwrites image.
func (p *policy) run(image []float32) []float32 {
	x := kernel.Host(image)
	p.cpu.Standardise(x, x, p.mean, p.scale)
	for i, l := range p.layers {
		l.Forward(p.outputs[i], x)
		x = p.outputs[i]
	}
	return x.Floats()
}

func (p *policy) Advise(at *surface.Point, advice *surface.Advice) (err error) {
	p.image, err = p.field.AppendImage(p.image[:0], &at.View)
	if err != nil {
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
