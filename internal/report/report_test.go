package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/internal/testenv"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

const hostile = `</text><script src="//x">.mps`

func sample(name string) *Figure {
	points := []Point{{1, 2, 1, 3}, {X: 10, Y: 0}, {X: 20, Y: math.NaN()}, {100, 4, -1, 5}}
	return &Figure{Panels: []Plot{
		{Title: name, X: Axis{Label: name, Log: true}, Y: Axis{Label: "µs", Log: true}, Series: []Series{{Name: name, Points: points}}},
		{Title: "empty", Levels: []Level{{"level", 3, Look{Hue: Grey}}}},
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

func TestSVGIsWellFormed(t *testing.T) {
	decoder, labels := xml.NewDecoder(strings.NewReader(written(t, sample(hostile).WriteSVG))), 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && string(text) == hostile {
			labels++
		}
	}
	if labels != 3 {
		t.Errorf("the name shows %d times, want it as title, axis and legend", labels)
	}
}

func TestPDFKeepsItsText(t *testing.T) {
	read := exec.Command(testenv.Program(t, "pdftotext"), "-", "-")
	read.Stdin = strings.NewReader(written(t, sample("(a) × 2").WritePDF))
	if text, err := read.Output(); err != nil || !bytes.Contains(text, []byte("(a) × 2")) {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	table := Table{Head: []string{"=1+1.mps", " @a", "-1e-3", "-a", "+inf", "a,\"b\"\n", "\tx"}}
	got, err := csv.NewReader(strings.NewReader(written(t, table.WriteCSV))).Read()
	if want := []string{"'=1+1.mps", "' @a", "-1e-3", "'-a", "'+inf", "a,\"b\"\n", "'\tx"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestAnAxisHoldsItsValuesAndHasDistinctLabels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(1e-18, 1e12), 1, 4).Draw(t, "values")
		axis := &plot.New().X
		Axis{Log: rapid.Bool().Draw(t, "log")}.apply(axis, slices.Clone(values))
		var labels []string
		for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
			labels = append(labels, tick.Label)
		}
		if axis.Min >= slices.Min(values) || axis.Max <= slices.Max(values) || len(labels) < 2 || len(slices.Compact(slices.Clone(labels))) < len(labels) {
			t.Fatalf("from %v to %v, with the labels %q", axis.Min, axis.Max, labels)
		}
	})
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
