// Package cones lays out batches of unit normals for the architectures that rank them, with the
// labels that their losses read. cone.cuh states the same layout for CUDA.
package cones

import (
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// MaxRows bounds the rows of one cone. Their Gram matrix then takes 512 MiB.
const MaxRows = 8192

// A Batch is a list of points, each with the k ≥ 1 unit rows A that are active there. In a matrix
// with a row for each of those, the cones follow each other. Use a [Packer] to make one.
type Batch struct {
	Count, Rows int
	// Data holds float64 values: a header for each cone, and then each cone's constants.
	Data kernel.Buffer
	// Sparse may stand for the Gram matrix of a single cone. Only the CPU looks at it.
	Sparse Operator
}

// An Operator multiplies by a matrix.
type Operator interface{ Dots(y, x []float64) }

// A cone's header.
const (
	headerRows = iota
	headerFirst
	headerOffset
	headerSlope
	headerWeight
	headerSize
)

// A cone's constants are these vectors of k values, and then its Gram matrix.
const (
	constantAe = iota
	constantScale
	constantSides
	constantRates
	constantVectors
)

// Floats returns the length of Data for so many cones of at most k rows.
func Floats(cones, k int) int { return 2 * cones * (headerSize + (constantVectors+k)*k) }

// A Cone is the CPU's view of one member of a Batch.
type Cone struct {
	// Index is its place in the batch, First the number of rows before its own K, and Offset where
	// its constants start among the values of Data.
	Index, First, K, Offset int
	Label
	// Ae holds ⟨aᵢ,e⟩, and Gram is G = AAᵀ. Gram is empty after [Packer.SetEmbedded].
	Ae, Gram []float64
	// Scale holds 1/max(1, Σⱼ|Gᵢⱼ|), which brings G's eigenvalues into [0, 1].
	Scale  []float64
	sparse Operator
}

func coneAt(data []float64, i int) Cone {
	header := data[i*headerSize:][:headerSize]
	k, offset := int(header[headerRows]), int(header[headerOffset])
	x := data[offset:]
	return Cone{
		Index: i, First: int(header[headerFirst]), K: k, Offset: offset,
		Label: Label{Slope: header[headerSlope], Weight: header[headerWeight], Rates: x[constantRates*k:][:k], Sides: x[constantSides*k:][:k]},
		Ae:    x[constantAe*k:][:k], Scale: x[constantScale*k:][:k], Gram: x[constantVectors*k : min(len(x), (constantVectors+k)*k)],
	}
}

// At returns cone i of a batch in the CPU's memory.
func (b *Batch) At(i int) Cone {
	c := coneAt(b.Data.Doubles(), i)
	c.sparse = b.Sparse
	return c
}

// Place returns First, K and Offset of cone i, more quickly than At.
func (b *Batch) Place(i int) (first, k, offset int) {
	header := b.Data.Doubles()[i*headerSize:][:headerSize]
	return int(header[headerFirst]), int(header[headerRows]), int(header[headerOffset])
}

// Times sets y = Gx.
func (c *Cone) Times(y, x []float64) {
	if c.sparse != nil {
		c.sparse.Dots(y, x)
	} else {
		vec.Dots(y, c.Gram, x)
	}
}

// Rows returns the cone's part of a matrix with so many values for each row.
func (c *Cone) Rows(b kernel.Buffer, width int) []float32 {
	return b.Floats()[c.First*width:][:c.K*width]
}
