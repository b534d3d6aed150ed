package dataset

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// The kept dataset minimises over 24 tangents of the unit circle, of which row i has the angle i·15°.
func TestTheKeptDatasetOfTheFieldWhole(t *testing.T) {
	const dir, angle = "testdata/format3-whole", math.Pi / 12
	m, pairs := must(Open(dir)).Settings().Matrix, must(readAll(dir))
	if len(pairs) != 12 || m.Name != "polygon" || m.Numbers[3] != (lp.Number{Kind: lp.UpperBound, Index: 2}) {
		t.Fatalf("there are %d pairs of %+v", len(pairs), m)
	}
	for _, p := range pairs {
		// The third variable equals the first. The optimum is the corner that the descent points at.
		row := int(math.Atan2(float64(-p.Image[1]), float64(-p.Image[0]-p.Image[2])) / angle)
		want := []int32{int32(m.Side(lp.Number{Kind: lp.UpperSide, Index: row})), int32(m.Side(lp.Number{Kind: lp.UpperSide, Index: row + 1}))}
		if !slices.Equal(p.RowIDs, want) || p.Image[3] != 7 || len(p.Multipliers) != 2 {
			t.Errorf("the pair is %+v, want the sides %v", p, want)
		}
	}
}

func TestTheFieldWholeFindsTheDimensionPastCrossedBounds(t *testing.T) {
	base := &lp.Problem{
		Maximize: true, Columns: []lp.Column{{Cost: 1, Upper: 1}, {Cost: 2, Upper: 1}},
		Rows: []lp.Row{{Lower: math.Inf(-1), Upper: 1.25, Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: 1}}}},
	}
	uppers := append(slices.Repeat([]float64{-1}, 2*anchorTries), 0.5, 0.75)
	set := must(problems.NewInstances(base, []lp.Number{{Kind: lp.UpperBound}}, uppers))
	dir := generated(t, must(Settings{Field: field.Spec{Kind: field.Whole}}.Use(set)))
	if pairs := must(readAll(dir)); len(pairs) != 2 || pairs[0].Dim != 2 {
		t.Errorf("the pairs are %+v", pairs)
	}
}
