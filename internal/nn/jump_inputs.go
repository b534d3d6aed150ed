package nn

import (
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
)

// InputLimit bounds a standardised input, so that an infinite side or a far instance gives finite scores.
const InputLimit = 8

// Standardise returns input i of the network, given the value of its number.
func (j *Jump) Standardise(i int, value float32) float32 {
	return limitInput((value - j.Mean[i]) * j.Scale[i])
}

func limitInput(x float32) float32 {
	switch { // min and max would take longer, for the sake of NaN and −0
	case x > InputLimit:
		return InputLimit
	case x < -InputLimit:
		return -InputLimit
	}
	return x
}

// An InputReader takes a network's inputs from an instance. It has a list for each kind of number,
// since it runs in every solve.
type InputReader [lp.BothSides + 1][]input

type input struct {
	place, index int32
	mean, scale  float32
}

// NewReader returns the reader of j's inputs.
func (j *Jump) NewReader() *InputReader {
	var r InputReader
	for i, place := range j.Inputs {
		n := j.Numbers[place]
		if n.Kind == lp.BothSides {
			n.Kind = lp.UpperSide
		}
		r[n.Kind] = append(r[n.Kind], input{int32(i), int32(n.Index), j.Mean[i], j.Scale[i]})
	}
	return &r
}

// Read sets dst to the standardised inputs of p.
func (r *InputReader) Read(dst []float32, p *lp.Problem) {
	columns, rows := p.Columns, p.Rows
	for _, in := range r[lp.Cost] {
		dst[in.place] = in.of(columns[in.index].Cost)
	}
	for _, in := range r[lp.LowerBound] {
		dst[in.place] = in.of(columns[in.index].Lower)
	}
	for _, in := range r[lp.UpperBound] {
		dst[in.place] = in.of(columns[in.index].Upper)
	}
	for _, in := range r[lp.LowerSide] {
		dst[in.place] = in.of(rows[in.index].Lower)
	}
	for _, in := range r[lp.UpperSide] {
		dst[in.place] = in.of(rows[in.index].Upper)
	}
}

func (in input) of(value float64) float32 {
	return limitInput((dataset.WholePixel(value) - in.mean) * in.scale)
}
