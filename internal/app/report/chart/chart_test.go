package chart

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

const hostile = `</text><script src="//x">.mps`

func sample(name string) *Figure {
	points := []Point{{1, 2, 1, 3, ""}, {X: 10, Y: 0}, {X: 20, Y: math.NaN()}, {100, 4, -1, 5, ""}}
	return &Figure{Panels: []Plot{
		{Title: name, X: Axis{Label: name, Log: true}, Y: Axis{Label: "µs", Log: true}, Series: []Series{{Name: name, Points: points}}},
		{Title: "empty", Levels: []Level{{"level", 3, Hue(1)}}},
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

func TestNoAxisPassesItsCeiling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(0, 100), 1, 4).Draw(t, "values")
		axis := &plot.New().Y
		Percent("solved").apply(axis, slices.Clone(values))
		if axis.Min < 0 || axis.Min > slices.Min(values) || axis.Max > 100 || axis.Max < slices.Max(values) || axis.Min >= axis.Max {
			t.Fatalf("the axis runs from %v to %v", axis.Min, axis.Max)
		}
	})
}

func TestPanelsShareTheAxesWithTheSameLabel(t *testing.T) {
	panel := func(label string, x, y float64) Plot {
		return Plot{X: Axis{Label: "x"}, Y: Axis{Label: label}, Series: []Series{{Points: []Point{{X: x, Y: y}}}}}
	}
	f := &Figure{Panels: []Plot{panel("solved", 1, 30), panel("solved", 5, 90), panel("loss", 2, 1)}}
	a, b, c := f.Panels[0].frame(f), f.Panels[1].frame(f), f.Panels[2].frame(f)
	if a.Y.Min != b.Y.Min || a.Y.Max != b.Y.Max || a.Y.Max < 90 || c.Y.Max > 2 || c.X.Max < 5 {
		t.Errorf("the axes end at %v, %v and %v", a.Y.Max, b.Y.Max, c.Y.Max)
	}
}

func TestHeightOnThePageFollowsZAlone(t *testing.T) {
	coordinate := rapid.Map(rapid.IntRange(-9, 9), func(i int) float64 { return float64(i) })
	point := rapid.Custom(func(t *rapid.T) r3.Vec {
		return r3.Vec{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y"), Z: coordinate.Draw(t, "z")}
	})
	rapid.Check(t, func(t *rapid.T) {
		points := rapid.SliceOfN(point, 2, 6).Draw(t, "points")
		s := Scene{Paths: []Path{{Points: points}}}
		project := s.camera(s.eye(), vg.Rectangle{Max: vg.Point{X: 100, Y: 100}})
		a, b := points[0], points[1]
		if cmp.Compare(project(a).Y, project(b).Y) != cmp.Compare(a.Z, b.Z) {
			t.Fatalf("%v is drawn at %v, and %v at %v", a, project(a), b, project(b))
		}
	})
}

func TestHullOfACube(t *testing.T) {
	area := 0.0
	for _, face := range Hull(func(d r3.Vec) r3.Vec {
		return r3.Vec{X: math.Copysign(1, d.X), Y: math.Copysign(1, d.Y), Z: math.Copysign(1, d.Z)}
	}) {
		area += math.Copysign(face.Area(), r3.Dot(face.Normal(), face.Centroid()))
	}
	if math.Abs(area-24) > 1e-9 {
		t.Errorf("the outward faces have the area %v, want 24", area)
	}
}
