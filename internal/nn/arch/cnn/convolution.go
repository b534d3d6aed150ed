package cnn

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/imagenet"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// A convolution is a layer with a SiLU after it. It gathers each place's neighbours into a row, so
// that a dense product does the rest.
type convolution struct {
	name    string
	in, out int // channels
	over    *neighbours
}

func (c *convolution) Tensors() []nn.TensorSpec {
	t := nn.DenseTensors(c.name, c.over.taps*c.in, c.out)
	t[0].Shape = []int{c.over.taps, c.in, c.out}
	return t
}

func (c *convolution) Inputs() int  { return c.over.from * c.in }
func (c *convolution) Outputs() int { return c.over.to * c.out }

// Export gathers as we do. ONNX's own Conv is no use here: most runtimes stop at three dimensions.
func (c *convolution) Export(g nn.Exporter, x onnx.Value) onnx.Value {
	table := make([]int64, len(c.over.table))
	for i, place := range c.over.table {
		table[i] = int64(place)
		if place < 0 {
			table[i] = int64(c.over.from) // the padding
		}
	}
	x = g.Op("Pad", g.Op("Reshape", x, g.Ints(0, int64(c.over.from), int64(c.in))), g.Ints(0, 0, 0, 0, 1, 0))
	x = g.OpWith("Gather", onnx.Int("axis", 1), x, g.Ints(table...))
	x = g.Op("Reshape", x, g.Ints(0, int64(c.over.to), int64(c.over.taps*c.in)))
	return g.SiLU(g.Op("Flatten", g.Affine(c.name, x)))
}

// A boundConvolution takes a block of samples at a time, which keeps the gathered rows in the cache.
type boundConvolution struct {
	*convolution
	dev            kernel.Device
	affine         nn.Affine
	table, inverse kernel.Buffer
	rows, slope    kernel.Buffer
	block          int
}

func (c *convolution) Bind(dev kernel.Device, w nn.Weights, samples int) imagenet.BoundLayer {
	perSample := len(c.over.table) * c.in
	block := max(1, min(samples, dev.BlockFloats()/perSample))
	return &boundConvolution{
		convolution: c, dev: dev, affine: w.Affine(c.name), block: block,
		table: upload(dev, c.over.table), inverse: upload(dev, c.over.inverse),
		rows: dev.Alloc(block * perSample), slope: dev.Alloc(samples * c.Outputs()),
	}
}

func upload(dev kernel.Device, values []float32) kernel.Buffer {
	b := dev.Alloc(len(values))
	dev.Upload(b, values)
	return b
}

// samplesOf returns n samples of the given width, from the first.
func samplesOf(b kernel.Buffer, first, n, width int) kernel.Buffer {
	return b.Slice(first*width, (first+n)*width)
}

// gather returns the rows of n samples of x, from the first.
func (b *boundConvolution) gather(x kernel.Buffer, first, n int) kernel.Buffer {
	b.dev.Gather(b.rows, samplesOf(x, first, n, b.Inputs()), b.table, n, b.over.from, b.in)
	return b.rows.Head(n * b.table.Len() * b.in)
}

func (b *boundConvolution) Forward(y, x kernel.Buffer) {
	samples := y.Len() / b.Outputs()
	if _, onCPU := b.dev.(*kernel.CPU); onCPU && samples >= directSamples && b.in >= directChannels {
		b.convolveDirectly(y, x, samples)
	} else {
		for first := 0; first < samples; first += b.block {
			n := min(b.block, samples-first)
			b.affine.Forward(b.dev, samplesOf(y, first, n, b.Outputs()), b.gather(x, first, n))
		}
	}
	b.dev.SiLU(y, b.slope, y)
}

// From so many samples and input channels on, the small products of convolveDirectly fill a CPU's tiles.
const directSamples, directChannels = 6, 8

// convolveDirectly takes one product for each run of taps that lie side by side in x. It gathers
// nothing, and skips the taps beyond the edge, which are half of all on a small lattice. The sums
// keep their order, and so their bits.
func (b *boundConvolution) convolveDirectly(y, x kernel.Buffer, samples int) {
	weight, p := b.affine.Weight, kernel.Product{M: samples, N: b.out, LDA: b.Inputs(), LDC: b.Outputs()}
	for place := range b.over.to {
		p.C, p.Bias, p.Add = y.Slice(place*b.out, y.Len()), b.affine.Bias, false
		taps := b.over.table[place*b.over.taps:][:b.over.taps]
		for first, end := 0, 1; first < len(taps); first, end = end, end+1 {
			if taps[first] < 0 {
				continue
			}
			for end < len(taps) && taps[end] == taps[end-1]+1 {
				end++
			}
			p.A, p.B, p.K = x.Slice(int(taps[first])*b.in, x.Len()), weight.Slice(first*b.in*b.out, weight.Len()), (end-first)*b.in
			b.dev.Gemm(p)
			p.Bias, p.Add = kernel.Buffer{}, true
		}
	}
}

func (b *boundConvolution) Backward(dy, x, dx kernel.Buffer, grad nn.Affine) {
	b.dev.Mul(dy, dy, b.slope)
	b.dev.ColumnSums(grad.Bias, dy, dy.Len()/b.out, false)
	samples, width := dy.Len()/b.Outputs(), b.over.taps*b.in
	for first := 0; first < samples; first += b.block {
		n := min(b.block, samples-first)
		part, rows, places := samplesOf(dy, first, n, b.Outputs()), b.gather(x, first, n), n*b.over.to
		b.dev.Gemm(kernel.Product{M: width, N: b.out, K: places, A: rows, TransA: true, B: part, C: grad.Weight, Add: first > 0})
		if dx.Len() > 0 {
			b.dev.Gemm(kernel.Product{M: places, N: width, K: b.out, A: part, B: b.affine.Weight, TransB: true, C: rows})
			b.dev.GatherSum(samplesOf(dx, first, n, b.Inputs()), rows, b.inverse, n, b.table.Len(), b.over.from, b.in)
		}
	}
}
