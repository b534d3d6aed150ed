package imagenet

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// A Layer is an affine map of each sample, with its activation.
type Layer interface {
	// Tensors returns a weight and a bias.
	Tensors() []nn.TensorSpec
	// Inputs and Outputs return the number of values of one sample.
	Inputs() int
	Outputs() int
	// Bind prepares the layer for up to so many samples at a time.
	Bind(dev kernel.Device, w nn.Weights, samples int) BoundLayer
	Export(g nn.Exporter, x onnx.Value) onnx.Value
}

// A BoundLayer is a layer with its weights and scratch space on a device.
type BoundLayer interface {
	Forward(y, x kernel.Buffer)
	// Backward sets grad and, unless it is empty, dx. It overwrites dy.
	Backward(dy, x, dx kernel.Buffer, grad nn.Affine)
}

// Apply adds l, applied to each sample of x, as one fused op.
func Apply(g *nn.Graph, l Layer, x *nn.Node) *nn.Node {
	samples, tensors := x.Buf.Len()/l.Inputs(), l.Tensors()
	b := l.Bind(g.Dev, g.Weights, samples)
	return g.Apply(nn.Op{
		Name: tensors[0].Name, Size: samples * l.Outputs(),
		Used:    func() int { return x.Live().Len() / l.Inputs() * l.Outputs() },
		Forward: func(y kernel.Buffer) { b.Forward(y, x.Live()) },
		Backward: func(_, dy kernel.Buffer, din []nn.Gradient) {
			b.Backward(dy, x.Live(), din[0].Buffer, nn.Affine{Weight: din[1].Buffer, Bias: din[2].Buffer})
		},
	}, x, g.Param(tensors[0].Name), g.Param(tensors[1].Name))
}

// A dense layer connects every input with every output.
type dense struct {
	name    string
	in, out int
	silu    bool
}

func (d dense) Tensors() []nn.TensorSpec { return nn.DenseTensors(d.name, d.in, d.out) }
func (d dense) Inputs() int              { return d.in }
func (d dense) Outputs() int             { return d.out }

func (d dense) Export(g nn.Exporter, x onnx.Value) onnx.Value {
	if d.silu {
		return g.SiLU(g.Affine(d.name, x))
	}
	return g.Affine(d.name, x)
}

func (d dense) Bind(dev kernel.Device, w nn.Weights, samples int) BoundLayer {
	b := &boundDense{dev: dev, affine: w.Affine(d.name)}
	if d.silu {
		b.slope = dev.Alloc(samples * d.out)
	}
	return b
}

type boundDense struct {
	dev    kernel.Device
	affine nn.Affine
	slope  kernel.Buffer // the SiLU's derivative, if there is one
}

func (b *boundDense) Forward(y, x kernel.Buffer) {
	b.affine.Forward(b.dev, y, x)
	if b.slope.Len() > 0 {
		b.dev.SiLU(y, b.slope, y)
	}
}

func (b *boundDense) Backward(dy, x, dx kernel.Buffer, grad nn.Affine) {
	if b.slope.Len() > 0 {
		b.dev.Mul(dy, dy, b.slope)
	}
	b.affine.Backward(b.dev, dy, grad, false, nn.Sets(x, dx))
}
