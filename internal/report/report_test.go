package report

import (
	"encoding/csv"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

const hostile = `</text><script src="//x">.mps`

func sample(name string) *chart.Figure {
	points := []chart.Point{{X: 1, Y: 2}, {X: 10, Y: 0}, {X: 20, Y: math.NaN()}}
	return &chart.Figure{Panels: []chart.Plot{
		{Title: name, X: chart.Axis{Label: name, Log: true}, Y: chart.Axis{Label: "µs", Log: true}, Series: []chart.Series{{Name: name, Points: points}}},
		{Title: "empty", Levels: []chart.Level{{Name: "level", Value: 3, Style: chart.Hue(1)}}},
	}}
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTextStaysTextInAPage(t *testing.T) {
	table := &Table{Head: []string{hostile}, Rows: [][]string{{hostile}}}
	page := written(t, Page{hostile, hostile, []Section{{hostile, hostile, sample(hostile), table, true}}, hostile}.Write)
	for _, banned := range []string{"<script", `src="`, "NaN", "Inf", "url(", "@import"} {
		if strings.Contains(page, banned) {
			t.Errorf("the page holds %q", banned)
		}
	}
	if got := strings.Count(page, "&lt;script"); got < 11 {
		t.Errorf("the name shows %d times, want at least 11", got)
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	table := Table{Head: []string{"=1+1.mps", " @a", "-1e-3", "-a", "+inf", "a,\"b\"\n", "\tx"}}
	got, err := csv.NewReader(strings.NewReader(written(t, table.WriteCSV))).Read()
	if want := []string{"'=1+1.mps", "' @a", "-1e-3", "'-a", "'+inf", "a,\"b\"\n", "'\tx"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestEveryPixelIsDrawn(t *testing.T) {
	for _, kind := range []field.Kind{field.Cube, field.Cross, field.Star, field.Facets} {
		for dim := 2; dim <= 5; dim++ {
			spec, pixels := field.Spec{Kind: kind}, 2*dim
			if kind != field.Facets {
				spec.Dim, spec.Density = dim, 5
				pixels = spec.Pixels()
			}
			f, _ := field.New(spec)
			pixelAt, seen := layout(f, pixels, dim), map[int]bool{-1: true}
			for i := range 100 * 100 {
				seen[pixelAt((float64(i%100)+0.5)/100, (float64(i/100)+0.5)/100)] = true
			}
			if len(seen) != pixels+1 || seen[pixels] {
				t.Errorf("%v: %d of %d pixels show", spec, len(seen)-1, pixels)
			}
		}
	}
}

func TestDrawPairs(t *testing.T) {
	b := &dataset.Batch{
		Problem: []int64{0}, Step: []int32{0}, Active: []int32{1}, Optimal: []bool{false},
		Image:     dataset.Lists{Values: []float32{-1e9, 0, 1e9}, Offsets: []int32{0, 3}},
		Direction: dataset.Lists{Values: []float32{0.6, 0.8}, Offsets: []int32{0, 2}},
	}
	picture, err := png.Decode(strings.NewReader(written(t, func(w io.Writer) error {
		return DrawPairs(w, field.Spec{Kind: field.Cube, Dim: 2, Density: 3}, b, 9)
	})))
	if err != nil {
		t.Fatal(err)
	}
	y := pixelsPerPoint * (headingHeight + pictureSize/2)
	lowRed, _, lowBlue, _ := picture.At(pixelsPerPoint*20, y).RGBA()
	highRed, _, highBlue, _ := picture.At(pixelsPerPoint*pictureSize, y).RGBA()
	if lowRed <= lowBlue || highRed >= highBlue {
		t.Error("the image does not run from orange to blue")
	}
}
