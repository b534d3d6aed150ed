package cones

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/vec"
)

// A Packer lays out a Batch in the CPU's memory, which it reuses from batch to batch.
type Packer struct {
	data         []float64
	count, rows  int
	normals, one vec.Matrix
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
}

// Add appends the cone of the unit rows a for the unit objective e. Only a loss needs a label.
func (p *Packer) Add(a, e []float64, label Label) {
	n, offset := len(e), len(p.data)
	k := len(a) / n
	size := (constantVectors + k) * k
	p.data = slices.Grow(p.data, size)[:offset+size]
	copy(p.data[p.count*headerSize:], []float64{
		headerRows: float64(k), headerFirst: float64(p.rows), headerOffset: float64(offset),
		headerSlope: label.Slope, headerWeight: label.Weight,
	})
	c := coneAt(p.data, p.count)
	p.count, p.rows = p.count+1, p.rows+k

	copy(c.Sides, label.Sides)
	copy(c.Rates, label.Rates)
	p.normals.Set(a, n)
	p.normals.Dots(c.Ae, e)
	for i := range k {
		row, sum := c.Gram[i*k:][:k], 0.0
		p.normals.Dots(row, a[i*n:][:n])
		for _, x := range row {
			sum += math.Abs(x)
		}
		c.Scale[i] = 1 / max(sum, 1)
	}
}

// Batch returns the batch, which holds until the next Reset.
func (p *Packer) Batch() Batch {
	c := Batch{Count: p.count, Rows: p.rows, Data: kernel.HostDoubles(p.data)}
	if p.count == 1 {
		p.one.Set(coneAt(p.data, 0).Gram, p.rows)
		c.Sparse = &p.one
	}
	return c
}
