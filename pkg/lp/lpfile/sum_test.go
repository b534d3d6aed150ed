package lpfile

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mps"
)

func TestSumsInAFileAreThoseOfItsDecimals(t *testing.T) {
	inf := math.Inf(1)
	asLP := func(row string) string { return "Minimize\n x\nSubject To\n " + row + "\nEnd\n" }
	asMPS := func(kind, side, span string) string {
		return "NAME\nROWS\n N cost\n " + kind + " r\nCOLUMNS\n x r 1\nRHS\n b r " + side + "\nRANGES\n s r " + span + "\nENDATA\n"
	}
	var written strings.Builder
	if err := mps.Write(&written, &lp.Problem{
		Columns: []lp.Column{{Name: "x", Upper: inf}},
		Rows:    []lp.Row{{Name: "r", Lower: 0.2, Upper: 1000.3, Terms: []lp.Term{{Value: 1}}}},
	}); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string][3]float64{ // the lower side, the coefficient of x and the upper side
		asLP("0.1 x + 0.2 x - 0.3 x <= 1"):     {-inf, 0, 1},
		asLP("1.07 x >= x"):                    {0, 0.07, inf},
		asLP("x + 0.1 + 0.2 = 0.3"):            {0, 1, 0},
		asLP("x + 1000.1 >= 1000.3"):           {0.2, 1, inf},
		asLP("1000.3 <= x + 1000.1"):           {0.2, 1, inf},
		asLP("1000.3 <= x + 1000.1 <= 1000.7"): {0.2, 1, 0.6},
		asLP("x + 0.1 <= inf"):                 {-inf, 1, inf},
		asLP("x - 1 <= 0.12345678901234568"):   {-inf, 1, 1.1234567890123457},
		asMPS("L", "1000.3", "1000.1"):         {0.2, 1, 1000.3},
		asMPS("G", "-1000.1", "1000.3"):        {-1000.1, 1, 0.2},
		asMPS("E", "1000.3", "-1000.1"):        {0.2, 1, 1000.3},
		written.String():                       {0.2, 1, 1000.3},
	} {
		p, _, err := Read(write(t, filepath.Join(t.TempDir(), "p.txt"), []byte(text)))
		if err != nil {
			t.Fatal(err)
		}
		got := [3]float64{p.Rows[0].Lower, 0, p.Rows[0].Upper}
		for _, term := range p.Rows[0].Terms {
			got[1] = term.Value
		}
		if got != want {
			t.Errorf("%sgot %v, want %v", text, got, want)
		}
	}
}
