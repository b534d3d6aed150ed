package imagenet

import (
	"strconv"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// Export takes a batch of images, and gives unit directions.
func (n *Network) Export(g nn.Exporter) {
	x := g.Op("Atan", g.Input("image", onnx.Float, "batch", strconv.Itoa(n.pixels)))
	x = g.Op("Mul", g.Op("Sub", x, g.Tensor(meanTensor, n.pixels)), g.Tensor(scaleTensor, n.pixels))
	for _, l := range n.layers {
		x = l.Export(g, x)
	}
	square := g.Op("Add", g.Op("ReduceSum", g.Op("Mul", x, x), g.Ints(1)), onnx.Scalar[float32](g.Graph, kernel.NormFloor))
	g.Output("direction", g.Op("Div", x, g.Op("Sqrt", square)), onnx.Float, "batch", strconv.Itoa(n.dim))
}
