package cones

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// A Packer lays out a Batch in the CPU's memory, which it reuses from batch to batch.
type Packer struct {
	data          []float64
	count, rows   int
	largestCosine float64
	operator      Operator // stands for the Gram matrix that is not formed

	normals, one vec.Matrix
	row          []float64
}

// A Label says what the exact direction d* does in a cone.
type Label struct {
	// Slope is ‖d*‖ > 0, and Weight the factor of the cone's loss.
	Slope, Weight float64
	// Rates holds ⟨aᵢ,d*⟩/‖d*‖. Sides holds 1 for a row that must rank early, −1 for one that must
	// rank after all those, and 0 for one that may rank anywhere.
	Rates, Sides []float64
}

// Reset starts a batch of so many cones.
func (p *Packer) Reset(cones int) {
	p.data, p.count, p.rows = vec.Zeros(p.data, cones*headerSize), 0, 0
	p.largestCosine, p.operator = 0, nil
}

// Add appends the cone of the unit rows a for the unit objective e. Only a loss needs a label.
func (p *Packer) Add(a, e []float64, label Label) {
	n := len(e)
	k := len(a) / n
	c := p.add(k, k*k, label)
	p.normals.Set(a, n)
	p.normals.Dots(c.Ae, e)
	for i := range k {
		row := c.Gram[i*k:][:k]
		p.normals.Dots(row, a[i*n:][:n])
		p.measure(&c, i, row)
	}
}

// SetEmbedded makes the batch one cone of so many rows, whose Gram matrix is not formed. e is the
// objective in the rows' space.
func (p *Packer) SetEmbedded(gram *embedding.Gram, k int, e []float64) {
	p.Reset(1)
	c := p.add(k, 0, Label{})
	gram.Rows.Dots(c.Ae, e)
	p.operator, p.row = gram, vec.Resize(p.row, k)
	for i := range k {
		gram.Row(p.row, i)
		p.measure(&c, i, p.row)
	}
}

// add appends a cone of k rows, with room for so many entries of its Gram matrix.
func (p *Packer) add(k, entries int, label Label) Cone {
	offset, size := len(p.data), constantVectors*k+entries
	p.data = slices.Grow(p.data, size)[:offset+size]
	copy(p.data[p.count*headerSize:], []float64{
		headerRows: float64(k), headerFirst: float64(p.rows), headerOffset: float64(offset),
		headerSlope: label.Slope, headerWeight: label.Weight,
	})
	c := coneAt(p.data, p.count)
	p.count, p.rows = p.count+1, p.rows+k
	copy(c.Sides, label.Sides)
	copy(c.Rates, label.Rates)
	return c
}

// measure takes note of row i of the cone's Gram matrix.
func (p *Packer) measure(c *Cone, i int, row []float64) {
	sum := 0.0
	for _, x := range row {
		sum += math.Abs(x)
	}
	c.Scale[i], p.largestCosine = 1/max(sum, 1), max(p.largestCosine, vec.MaxAbs(row[:i]))
}

// LargestCosine returns the largest |⟨aᵢ,aⱼ⟩| between two rows of a cone.
func (p *Packer) LargestCosine() float64 { return p.largestCosine }

// Batch returns the batch, which holds until the next Reset.
func (p *Packer) Batch() Batch {
	c := Batch{Count: p.count, Rows: p.rows, Data: kernel.HostDoubles(p.data), Sparse: p.operator}
	if p.count == 1 && p.operator == nil {
		p.one.Set(coneAt(p.data, 0).Gram, p.rows)
		c.Sparse = &p.one
	}
	return c
}
