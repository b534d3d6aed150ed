package nn

import "github.com/surfmove/surfmove/internal/nn/kernel"

// An Affine is the weight and the bias of a dense layer on a device, or their gradients.
type Affine struct{ Weight, Bias kernel.Buffer }

// Affine returns the tensors of the named layer.
func (w Weights) Affine(name string) Affine {
	return Affine{w.Tensor(name + ".weight"), w.Tensor(name + ".bias")}
}

// Forward sets y = [inputs…]·weight + bias, for inputs that stand side by side.
func (a Affine) Forward(dev kernel.Device, y kernel.Buffer, inputs ...kernel.Buffer) {
	p := kernel.Product{M: y.Len() / a.Bias.Len(), N: a.Bias.Len(), B: a.Weight, C: y, Bias: a.Bias}
	for _, x := range inputs {
		p.A, p.K = x, x.Len()/p.M
		dev.Gemm(p)
		p.B, p.Bias, p.Add = p.B.Slice(p.K*p.N, p.B.Len()), kernel.Buffer{}, true
	}
}

// An Operand is an input of a layer, and where its gradient goes. DX is empty if none is needed.
type Operand struct {
	X  kernel.Buffer
	DX Gradient
}

// Sets returns the operand x, whose gradient replaces dx.
func Sets(x, dx kernel.Buffer) Operand { return Operand{x, Gradient{dx, false}} }

// Adds returns the operand x, whose gradient is added to dx.
func Adds(x, dx kernel.Buffer) Operand { return Operand{x, Gradient{dx, true}} }

// Backward is the adjoint of Forward. It sets grad, or adds to it.
func (a Affine) Backward(dev kernel.Device, dy kernel.Buffer, grad Affine, add bool, inputs ...Operand) {
	out, at := a.Bias.Len(), 0
	rows := dy.Len() / out
	dev.ColumnSums(grad.Bias, dy, rows, add)
	for _, in := range inputs {
		width := in.X.Len() / rows
		end := at + width*out
		dev.Gemm(kernel.Product{M: width, N: out, K: rows, A: in.X, TransA: true, B: dy, C: grad.Weight.Slice(at, end), Add: add})
		if in.DX.Len() > 0 {
			dev.Gemm(kernel.Product{M: rows, N: width, K: out, A: dy, B: a.Weight.Slice(at, end), TransB: true, C: in.DX.Buffer, Add: in.DX.Add})
		}
		at = end
	}
}
