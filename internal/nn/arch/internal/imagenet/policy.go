package imagenet

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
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
	return rollout.NewDirectionPolicy(n.field.Spec(), max(1, batchValues/values), func(_ *field.Field, images int) rollout.Director {
		return n.inference(w, images)
	})
}

// inference returns the network for one goroutine, and for up to so many images in a call.
func (n *Network) inference(w nn.Weights, images int) rollout.Director {
	cpu, mean, scale := nn.InferenceCPU(), w.Tensor(meanTensor), w.Tensor(scaleTensor)
	var layers []BoundLayer
	var outputs []kernel.Buffer
	for _, l := range n.layers {
		layers, outputs = append(layers, l.Bind(cpu, w, images)), append(outputs, cpu.Alloc(images*l.Outputs()))
	}
	return func(directions []float64, pixels []float32) error {
		x := kernel.Host(pixels)
		cpu.Standardise(x, x, mean, scale)
		for i, l := range layers {
			y := outputs[i].Head(len(pixels) / n.pixels * n.layers[i].Outputs())
			l.Forward(y, x)
			x = y
		}
		// Each output is brought to unit length, as the loss does.
		for i := 0; i < len(directions); i += n.dim {
			output, square := x.Floats()[i:][:n.dim], kernel.NormFloor
			for _, y := range output {
				square += float64(y) * float64(y)
			}
			for j, y := range output {
				directions[i+j] = float64(y) / math.Sqrt(square)
			}
		}
		return nil
	}
}
