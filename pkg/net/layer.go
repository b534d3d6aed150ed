package net

import "github.com/surfmove/surfmove/internal/kernel"

// A layer is an affine map, dense or convolutional, with or without a SiLU after it.
type layer struct {
	name string
	// in and out are the widths of a dense layer, or a convolution's channels.
	in, out int
	silu    bool
	// over is nil for a dense layer.
	over *neighbours
}

func (l *layer) tensors() []tensorSpec {
	if l.over == nil {
		return denseTensors(l.name, l.in, l.out)
	}
	t := denseTensors(l.name, l.over.taps*l.in, l.out)
	t[0].shape = []int{l.over.taps, l.in, l.out}
	return t
}

// inputs and outputs return the number of values of one sample.
func (l *layer) inputs() int {
	if l.over == nil {
		return l.in
	}
	return l.over.from * l.in
}

func (l *layer) outputs() int {
	if l.over == nil {
		return l.out
	}
	return l.over.to * l.out
}

// A boundLayer is a layer with its weights and scratch space on a device.
type boundLayer struct {
	*layer
	dev          kernel.Device
	weight, bias kernel.Buffer
	slope        kernel.Buffer // the SiLU's derivative
	convolution
}

// bind prepares l for up to so many samples at a time.
func (l *layer) bind(dev kernel.Device, w weights, samples int) *boundLayer {
	b := &boundLayer{layer: l, dev: dev, weight: w.tensor(l.name + ".weight"), bias: w.tensor(l.name + ".bias")}
	if l.silu {
		b.slope = dev.Alloc(samples * l.outputs())
	}
	if l.over != nil {
		b.convolution = newConvolution(dev, l, samples)
	}
	return b
}

func (b *boundLayer) forward(y, x kernel.Buffer) {
	if b.over != nil {
		b.convolve(y, x)
	} else {
		b.affine(y, x)
	}
	if b.silu {
		b.dev.SiLU(y, b.slope, y)
	}
}

// backward overwrites dy.
func (b *boundLayer) backward(dy, x kernel.Buffer, dx, dw, db gradient) {
	if b.silu {
		b.dev.Mul(dy, dy, b.slope)
	}
	b.dev.ColumnSums(db.Buffer, dy, dy.Len()/b.out, db.add)
	if b.over != nil {
		b.convolveBackward(dy, x, dx, dw)
		return
	}
	b.weightGradient(dw, x, dy)
	if dx.Len() > 0 {
		b.inputGradient(dx, dy)
	}
}

// affine sets y = x·weight + bias.
func (b *boundLayer) affine(y, x kernel.Buffer) {
	b.dev.Gemm(kernel.Product{M: y.Len() / b.out, N: b.out, K: b.weight.Len() / b.out, A: x, B: b.weight, C: y, Bias: b.bias})
}

// weightGradient sets dw = xᵀ·dy.
func (b *boundLayer) weightGradient(dw gradient, x, dy kernel.Buffer) {
	b.dev.Gemm(kernel.Product{M: dw.Len() / b.out, N: b.out, K: dy.Len() / b.out, A: x, TransA: true, B: dy, C: dw.Buffer, Add: dw.add})
}

// inputGradient sets dx = dy·weightᵀ.
func (b *boundLayer) inputGradient(dx gradient, dy kernel.Buffer) {
	b.dev.Gemm(kernel.Product{M: dy.Len() / b.out, N: b.weight.Len() / b.out, K: b.out, A: dy, B: b.weight, TransB: true, C: dx.Buffer, Add: dx.add})
}

// layer adds l, applied to each sample of x, as one fused op.
func (g *graph) layer(l *layer, x *node) *node {
	samples := x.buf.Len() / l.inputs()
	b := l.bind(g.dev, g.weights, samples)
	return g.apply(op{
		name: l.name, size: samples * l.outputs(), adds: l.over == nil,
		used:    func() int { return x.live().Len() / l.inputs() * l.outputs() },
		forward: func(y kernel.Buffer) { b.forward(y, x.live()) },
		backward: func(_, dy kernel.Buffer, din []gradient) {
			b.backward(dy, x.live(), din[0], din[1], din[2])
		},
	}, x, g.param(l.name+".weight"), g.param(l.name+".bias"))
}
