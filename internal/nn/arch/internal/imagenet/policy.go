package imagenet

import (
	"github.com/surfmove/surfmove/internal/batch"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/surface"
)

// batchValues bounds the inputs and outputs of all layers for one batch.
const batchValues = 1 << 22

// Policy reads the network's own field.
func (n *Network) Policy(w nn.Weights, _ nn.View) (surface.Policy, error) {
	values := n.pixels
	for _, l := range n.layers {
		values += l.Outputs()
	}
	return batch.NewPolicy(n.field, max(1, batchValues/values), func(images int) batch.Network { return n.inference(w, images) }), nil
}

// inference returns the network for one goroutine, and for up to so many images in a call.
func (n *Network) inference(w nn.Weights, images int) batch.Network {
	cpu, mean, scale := nn.InferenceCPU(), w.Tensor(meanTensor), w.Tensor(scaleTensor)
	var layers []BoundLayer
	var outputs []kernel.Buffer
	for _, l := range n.layers {
		layers, outputs = append(layers, l.Bind(cpu, w, images)), append(outputs, cpu.Alloc(images*l.Outputs()))
	}
	return func(pixels []float32) []float32 {
		x := kernel.Host(pixels)
		cpu.Standardise(x, x, mean, scale)
		for i, l := range layers {
			y := outputs[i].Head(len(pixels) / n.pixels * n.layers[i].Outputs())
			l.Forward(y, x)
			x = y
		}
		return x.Floats()
	}
}
