package dataset

import "github.com/surfmove/surfmove/internal/numeric/vec"

// Batch holds pairs of an image and its label, column by column. Each column has Len entries.
// Images and directions are in the frame, whose last axis is the unit objective e.
type Batch struct {
	// Problem is the index of the problem that the pair comes from.
	Problem []int64
	// Step counts the points of that problem's walk, from 0 at its start.
	Step []int32
	// Dim is the problem's dimension, n.
	Dim []int32
	// Active is the number of active rows, k.
	Active []int32
	// Optimal tells whether the point is an optimum.
	Optimal []bool
	// Slope is the objective's gain per unit of distance along Direction, and 0 at an optimum. With
	// exact labels it is the length of e's projection on the cone of the active rows.
	Slope []float32
	// Image has the channels of each of the field's points or, for the facets field, k rows of n values.
	Image Lists
	// Direction is the labeller's direction: n values, of unit length, or zero at an optimum.
	Direction Lists
	// Multipliers has the k values λ ≥ 0 for which e − Aᵀλ points along Direction. With exact
	// labels it equals Slope·Direction.
	Multipliers Lists
}

// Lists is a column of lists. List i is Values[Offsets[i]:Offsets[i+1]].
type Lists struct {
	Values  []float32
	Offsets []int32
}

// At returns list i, which shares its memory with l.
func (l Lists) At(i int) []float32 { return l.Values[l.Offsets[i]:l.Offsets[i+1]] }

// Len returns the number of pairs.
func (b *Batch) Len() int { return len(b.Problem) }

// Reset empties b and keeps its memory.
func (b *Batch) Reset() {
	b.Problem, b.Step, b.Dim, b.Active = b.Problem[:0], b.Step[:0], b.Dim[:0], b.Active[:0]
	b.Optimal, b.Slope = b.Optimal[:0], b.Slope[:0]
	for _, l := range b.lists() {
		l.Values, l.Offsets = l.Values[:0], l.Offsets[:0]
	}
}

func (b *Batch) lists() [3]*Lists { return [3]*Lists{&b.Image, &b.Direction, &b.Multipliers} }

// scalarBytes is what a pair takes besides its lists' values.
const scalarBytes = 8 + 3*4 + 1 + 4 + 3*4

// size returns about how many bytes b takes in a file.
func (b *Batch) size() int {
	return b.Len()*scalarBytes + 4*(len(b.Image.Values)+len(b.Direction.Values)+len(b.Multipliers.Values))
}

// begin gives an empty column its first offset.
func (l *Lists) begin() {
	if len(l.Offsets) == 0 {
		l.Offsets = append(l.Offsets, 0)
	}
}

// end makes a list of the values appended since the last one.
func (l *Lists) end() {
	l.begin()
	l.Offsets = append(l.Offsets, int32(len(l.Values)))
}

func (l *Lists) add(values []float64) {
	l.Values = vec.AppendRounded(l.Values, values)
	l.end()
}
