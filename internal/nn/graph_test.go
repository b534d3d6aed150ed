package nn_test

import (
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/nntest"
)

// The network is y = f(f(x)·f(x)) + f(x), with one layer f used three times.
func TestSharedNodesAndWeightsSumTheirGradients(t *testing.T) {
	const samples, width = 3, 4
	l, rng, cpu := nn.NewLayout(nn.DenseTensors("f", width, width)), nntest.Random(), nn.InferenceCPU()
	g := nn.NewGraph(cpu, l.Random(rng), l.Zeros())
	f := func(x *nn.Node) *nn.Node {
		return g.Apply(nn.Op{
			Name: "f", Size: x.Buf.Len(), Used: x.Used,
			Forward: func(y kernel.Buffer) { g.Weights.Affine("f").Forward(cpu, y, x.Live()) },
			Backward: func(_, dy kernel.Buffer, din []nn.Gradient) {
				grad := nn.Affine{Weight: din[1].Buffer, Bias: din[2].Buffer}
				g.Weights.Affine("f").Backward(cpu, dy, grad, din[1].Add, nn.Operand{X: x.Live(), DX: din[0]})
			},
			Adds: true,
		}, x, g.Param("f.weight"), g.Param("f.bias"))
	}
	x := g.Input("x", (samples+1)*width, func() int { return samples * width })
	cpu.Upload(x.Buf, nntest.Gaussians(rng, samples*width))
	h := f(x)
	square := g.Apply(nn.Op{
		Name: "product", Size: h.Buf.Len(), Used: h.Used,
		Forward: func(y kernel.Buffer) { cpu.Mul(y, h.Buf, h.Buf) },
		Backward: func(_, dy kernel.Buffer, din []nn.Gradient) {
			cpu.Mul(din[0].Buffer, dy, h.Buf)
			cpu.Mul(din[1].Buffer, dy, h.Buf)
		},
	}, h, h)
	deep := f(f(square))
	ones := slices.Repeat([]float32{1}, samples*width)
	loss := g.Apply(nn.Op{
		Name: "total", Size: 1,
		Forward: func(sum kernel.Buffer) {
			cpu.ColumnSums(sum, deep.Buf, samples*width, false)
			cpu.ColumnSums(sum, h.Buf, samples*width, true)
		},
		Backward: func(_, _ kernel.Buffer, din []nn.Gradient) {
			cpu.Upload(din[0].Buffer, ones)
			cpu.Upload(din[1].Buffer, ones)
		},
	}, deep, h)
	if err := g.Compile(loss); err != nil {
		t.Fatal(err)
	}
	g.Forward()
	g.Backward() // an earlier step must leave nothing behind
	nntest.MatchFiniteDifferences(t, g, loss, 1)
}
