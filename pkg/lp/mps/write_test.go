package mps_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/lptest"
	"github.com/surfmove/surfmove/pkg/lp/mps"
)

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.Float64Range(1e-9, 1e9)
		// Whole sides, because a range is stored as a difference.
		sides := func() (lower, upper float64) {
			lower = float64(rapid.IntRange(-3, 3).Draw(t, "lower"))
			upper = lower + float64(rapid.IntRange(0, 3).Draw(t, "width"))
			switch rapid.IntRange(0, 2).Draw(t, "open") {
			case 1:
				lower = math.Inf(-1)
			case 2:
				upper = math.Inf(1)
			}
			return lower, upper
		}
		p := &lp.Problem{Maximize: rapid.Bool().Draw(t, "maximize"), Offset: value.Draw(t, "offset")}
		for j := range rapid.IntRange(1, 4).Draw(t, "columns") {
			c := lp.Column{Name: fmt.Sprint("x", j), Cost: -value.Draw(t, "cost"), Lower: math.Inf(-1), Upper: math.Inf(1)}
			if rapid.Bool().Draw(t, "bounded") {
				c.Lower, c.Upper = sides()
			}
			p.Columns, p.Start = append(p.Columns, c), append(p.Start, value.Draw(t, "start"))
		}
		for i := range rapid.IntRange(0, 4).Draw(t, "rows") {
			r := lp.Row{Name: fmt.Sprint("a_long_row_name_", i)}
			r.Lower, r.Upper = sides()
			for j := range rapid.IntRange(0, len(p.Columns)).Draw(t, "terms") {
				r.Terms = append(r.Terms, lp.Term{Column: j, Value: value.Draw(t, "value")})
			}
			p.Rows = append(p.Rows, r)
		}
		var text bytes.Buffer
		if err := mps.Write(&text, p); err != nil {
			t.Fatal(err)
		}
		got, warnings, err := mps.Read(&text, "f")
		if err != nil || warnings != nil || lptest.Show(got) != lptest.Show(p) || !slices.Equal(got.Start, p.Start) {
			t.Fatalf("got %v, %v, %v, want %s", got, warnings, err, lptest.Show(p))
		}
	})
}

func TestWriteMendsNamesAndAddsUpTerms(t *testing.T) {
	p := &lp.Problem{
		Columns: []lp.Column{{Name: "a b", Upper: 1}, {Name: "a_b", Upper: -1}, {Name: "*c\n", Upper: 1}},
		Rows:    []lp.Row{{Name: "COST", Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 0, Value: 2}}}},
	}
	var text strings.Builder
	if err := mps.Write(&text, p); err != nil {
		t.Fatal(err)
	}
	check(t, "names", text.String(), "a_b[0,1] +0 a_b_2[0,-1] +0 _*c_[0,1]; COST[0,0] +3 a_b", "")
	p.Rows[0].Lower = 1
	if mps.Write(io.Discard, p) == nil {
		t.Error("a row whose sides cross was written")
	}
}
