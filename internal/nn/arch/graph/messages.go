package graph

import (
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

func (cpuOps) couple(batch *cones.Batch, coupling kernel.Buffer) {
	for i := range batch.Count {
		c := batch.At(i)
		y := coupling.Floats()[c.Offset:][:len(c.Gram)]
		for j, g := range c.Gram {
			y[j] = float32(g)
		}
		for j := range c.K {
			y[j*c.K+j] = 0
		}
	}
}

// rowOf returns row i of a matrix.
func rowOf(b kernel.Buffer, i, width int) kernel.Buffer { return b.Slice(i*width, (i+1)*width) }

func (o cpuOps) mix(batch *cones.Batch, y, x, bias, coupling kernel.Buffer) {
	width := y.Len() / batch.Rows
	for i := range batch.Count {
		first, k, offset := batch.Place(i)
		lo, hi := first*width, (first+k)*width
		p := kernel.Product{M: k, N: width, K: k, A: coupling.Slice(offset, offset+k*k), B: x.Slice(lo, hi), C: y.Slice(lo, hi)}
		if bias.Len() > 0 {
			p.Bias = rowOf(bias, i, width)
		}
		o.Gemm(p)
	}
}

func (o cpuOps) pool(batch *cones.Batch, sums, means, x kernel.Buffer) {
	width := x.Len() / batch.Rows
	for i := range batch.Count {
		first, k, _ := batch.Place(i)
		sum, mean, inverse := rowOf(sums, i, width), rowOf(means, i, width).Floats(), 1/float32(k)
		o.ColumnSums(sum, x.Slice(first*width, (first+k)*width), k, false)
		for j, s := range sum.Floats() {
			mean[j] = inverse * s
		}
	}
}

func (cpuOps) spread(batch *cones.Batch, y, x kernel.Buffer) {
	width := y.Len() / batch.Rows
	for i := range batch.Count {
		first, k, _ := batch.Place(i)
		rows := y.Floats()[first*width:][:k*width]
		for done := copy(rows, rowOf(x, i, width).Floats()); done < len(rows); done *= 2 {
			copy(rows[done:], rows[:done])
		}
	}
}
