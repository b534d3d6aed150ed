package net

import "github.com/surfmove/surfmove/internal/kernel"

// A convolution is the part of a boundLayer that gathers each place's
// neighbours into a row, so that a dense product does the rest. It takes a
// block of samples at a time, which keeps those rows in the cache.
type convolution struct {
	table, inverse kernel.Buffer
	rows           kernel.Buffer
	block          int
}

func newConvolution(dev kernel.Device, l *layer, samples int) convolution {
	perSample := len(l.over.table) * l.in
	block := max(1, min(samples, dev.BlockFloats()/perSample))
	return convolution{
		table: upload(dev, l.over.table), inverse: upload(dev, l.over.inverse),
		rows: dev.Alloc(block * perSample), block: block,
	}
}

// samplesOf returns n samples of the given width, from the first.
func samplesOf(b kernel.Buffer, first, n, width int) kernel.Buffer {
	return b.Slice(first*width, (first+n)*width)
}

func (b *boundLayer) gather(x kernel.Buffer, first, n int) {
	b.dev.Gather(b.rows, samplesOf(x, first, n, b.inputs()), b.table, n, b.over.from, b.in)
}

func (b *boundLayer) convolve(y, x kernel.Buffer) {
	samples := y.Len() / b.outputs()
	for first := 0; first < samples; first += b.block {
		n := min(b.block, samples-first)
		b.gather(x, first, n)
		b.affine(samplesOf(y, first, n, b.outputs()), b.rows)
	}
}

func (b *boundLayer) convolveBackward(dy, x kernel.Buffer, dx, dw gradient) {
	samples := dy.Len() / b.outputs()
	for first := 0; first < samples; first += b.block {
		n := min(b.block, samples-first)
		part := samplesOf(dy, first, n, b.outputs())
		b.gather(x, first, n)
		b.weightGradient(gradient{dw.Buffer, first > 0}, b.rows, part)
		if dx.Len() > 0 {
			b.inputGradient(gradient{Buffer: b.rows}, part)
			b.dev.GatherSum(samplesOf(dx.Buffer, first, n, b.inputs()), b.rows, b.inverse, n, b.table.Len(), b.over.from, b.in)
		}
	}
}
