package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/internal/testenv"
)

const hostile = `</text><script src="//x">.mps`

func sample(name string) *Figure {
	points := []Point{{1, 2, 1, 3}, {X: 10, Y: 0}, {X: 20, Y: math.NaN()}, {100, 4, -1, 5}}
	return &Figure{Panels: []Plot{
		{Title: name, X: Axis{Label: name, Log: true}, Y: Axis{Label: "µs", Log: true}, Series: []Series{{Name: name, Points: points}}},
		{Title: "empty", Levels: []Level{{"level", 3, Style{Hue: Grey}}}},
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
