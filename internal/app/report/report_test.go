package report

import (
	"cmp"
	"encoding/csv"
	"image/color"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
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

func TestControlsDifferWithoutColour(t *testing.T) {
	dashes, marks := map[int]bool{}, map[int]bool{chart.Hue(0).Mark: true}
	for _, c := range evaluate.Controls() {
		style := StyleOf(c.Name)
		if !style.Minor || dashes[style.Dash] || marks[style.Mark] || style.Colour == chart.Hue(0).Colour {
			t.Errorf("%s has the style %+v, which another policy shares", c.Name, style)
		}
		dashes[style.Dash], marks[style.Mark] = true, true
	}
	for _, name := range []string{reference, ceiling, baseline} {
		if _, err := evaluate.FindControl(name); err != nil {
			t.Error(err)
		}
	}
}

func TestAPageIsWhatItsNamePromises(t *testing.T) {
	page := Page{Title: "Title", Sections: []Section{{Figure: sample("x"), Table: &Table{Head: []string{"a"}, Rows: slices.Repeat([][]string{{"b"}}, 200)}}}}
	for name, start := range map[string]string{"a.html": "<!DOCTYPE html>", "a": "<!DOCTYPE html>", "a.PDF": "%PDF-", "a.svg": "<svg "} {
		format, err := Format(name)
		if err != nil || !strings.HasPrefix(written(t, func(w io.Writer) error { return format(page, w) }), start) {
			t.Errorf("%s does not start with %s; %v", name, start, err)
		}
	}
	if _, err := Format("a.png"); err == nil {
		t.Error("a page may be called a.png")
	}
}

func TestAUsersOwnFilesAreDrawnRising(t *testing.T) {
	examples := filepath.Join(testenv.Root(), "datasets", "examples")
	var files problems.Files
	for _, name := range []string{"workshop.mps", "transport.mps", "lp_wedge.mtx"} {
		problem, _, err := lpfile.Read(filepath.Join(examples, name))
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, problems.File{Path: name, Problem: problem})
	}
	model, err := net.Builtin()
	if err != nil {
		t.Fatal(err)
	}
	e, err := evaluation.Evaluate(t.Context(), evaluation.Request{Model: model, Set: files})
	if err != nil {
		t.Fatal(err)
	}
	section, err := pathSection(t.Context(), e)
	if err != nil || len(section.Figure.Scenes) != len(files) {
		t.Fatalf("got %+v, %v", section, err)
	}
	for _, scene := range section.Figure.Scenes {
		name, _, _ := strings.Cut(scene.Title, ":")
		exact, top := scene.Paths[0].Points, math.Inf(-1)
		for _, face := range scene.Solid {
			top = max(top, face[0].Z, face[1].Z, face[2].Z)
		}
		rises := slices.IsSortedFunc(exact, func(a, b r3.Vec) int { return cmp.Compare(a.Z, b.Z) })
		if !rises || math.Abs(exact[len(exact)-1].Z-top) > 1e-6 || !slices.ContainsFunc(files, func(f problems.File) bool { return f.Path == name }) {
			t.Errorf("%s: the path is %v, and the solid's top at %v", scene.Title, exact, top)
		}
	}
}

func TestSlicesShowEachPointAtItsCoordinates(t *testing.T) {
	for _, dim := range []int{4, 5, 6} {
		f, err := field.New(field.Spec{Kind: field.Cube, Dim: dim, Density: 3})
		if err != nil {
			t.Fatal(err)
		}
		lattice, _ := f.Lattice()
		seen := map[int]bool{}
		sheet, _ := slicesOf(lattice, "bias", func(point int) color.Color {
			seen[point] = true
			return color.White
		})
		drawing := written(t, sheet.WriteSVG)
		if len(seen) != min(f.Spec().Points(), 81) || !strings.Contains(drawing, ">x3=-1") {
			t.Errorf("n=%d: %d points show, or the slices have no labels", dim, len(seen))
		}
		if got := f.Point(pointAt(lattice, []int{0, 1, 2})); !slices.Equal(got, []float64{-1, 0, 1, 0, 0}[:dim-1]) {
			t.Errorf("n=%d: the left middle of the last slice shows the point %v", dim, got)
		}
	}
}

func TestEveryFieldIsDrawnInItsOwnColours(t *testing.T) {
	for _, kind := range field.Kinds() {
		for dim := 2; dim <= 5; dim++ {
			spec := field.Spec{Kind: kind}
			if spec.HasPoints() {
				spec.Dim, spec.Density, spec.Floor = dim, 3, true
			}
			// The first half of a point's values are its bias, and the others its floor.
			values := make([]float32, cmp.Or(spec.ImageLen(), 2*dim))
			for i := range values {
				values[i] = []float32{-0.5, 0.75}[i/max(spec.Channels()/2, 1)%2]
			}
			b := &dataset.Batch{
				Problem: []int64{0}, Step: []int32{0}, Active: []int32{1}, Optimal: []bool{false},
				Image:     dataset.Lists{Values: values, Offsets: []int32{0, int32(len(values))}},
				Direction: dataset.Lists{Values: make([]float32, dim), Offsets: []int32{0, int32(dim)}},
			}
			picture, err := png.Decode(strings.NewReader(written(t, func(w io.Writer) error { return DrawPairs(w, spec, b, 9) })))
			if err != nil {
				t.Fatal(err)
			}
			area, box := map[color.Color]int{}, picture.Bounds()
			for i := 0; i < box.Dx()*box.Dy(); i += 7 {
				area[color.NRGBAModel.Convert(picture.At(i%box.Dx(), i/box.Dx()))]++
			}
			if bias, floor := area[Shade(spec, -0.5)], area[Shade(spec, 0.75)]; min(bias, floor) < 500 {
				t.Errorf("%v: the two values cover %d and %d pixels", spec, bias, floor)
			}
		}
	}
}
