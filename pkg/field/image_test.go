package field_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// viewOf looks from the origin at the rows ⟨a,x⟩ ≤ slack. Its objective has the standard frame.
func viewOf(rows [][]float64, slack []float64) *field.View {
	n := len(rows[0])
	p := &lp.Polytope{C: make([]float64, n)}
	p.C[n-1] = 1
	view := &field.View{Polytope: p}
	view.Frame.Set(p.C)
	for i, a := range rows {
		_ = p.AddRow(a, slack[i])
		if slack[i] == 0 {
			view.Active = append(view.Active, i)
		}
	}
	view.Slack = p.B
	return view
}

// drawView draws rows in general position, of which every fourth is not active.
func drawView(t *rapid.T, n int) *field.View {
	in := must(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: n, MaxDim: n}.Instance(rapid.IntRange(0, 999).Draw(t, "problem")))
	var rows [][]float64
	var slack []float64
	for i := range rapid.IntRange(1, 2*n).Draw(t, "rows") {
		rows, slack = append(rows, in.Row(2*n+i)), append(slack, 0.05*float64(i%4/3))
	}
	return viewOf(rows, slack)
}

func drawSpec(t *rapid.T, kinds ...field.Kind) field.Spec {
	return field.Spec{
		Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Dim: rapid.IntRange(2, 4).Draw(t, "n"),
		Density: rapid.SampledFrom([]int{3, 5, 7}).Draw(t, "density"),
		Radius:  rapid.SampledFrom([]float64{0, 0.5}).Draw(t, "radius"), Floor: rapid.Bool().Draw(t, "floor"),
	}
}

// boundary returns the bias (sign 1) or the floor (sign −1) at a point by its definition, and its row.
func boundary(v *field.View, point []float64, radius, sign float64) (value float64, row int) {
	value, row = sign*field.MaxBias, -1
	for i, slack := range v.Slack {
		a := v.Polytope.Row(i)
		across, height := a[:len(point)], a[len(point)]
		if sign*height <= 0 || slack > 0 && radius == 0 {
			continue
		}
		if meets := (slack/max(radius, 1e-9) - floats.Dot(across, point)) / height; sign*meets < sign*value {
			value, row = meets, i
		}
	}
	return value, row
}

func TestImagesMatchTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spec := drawSpec(t, field.Cube, field.Cross, field.Star, field.Mosaic)
		f, view := must(field.New(spec)), drawView(t, spec.Dim)
		signs := map[bool][]float64{false: {1}, true: {1, -1}}[spec.Floor]
		var want []float64
		var visible []int
		for p := range spec.Points() {
			for _, sign := range signs {
				point := f.Point(p)
				value, row := boundary(view, point, spec.Radius, sign)
				want = append(want, value)
				if row >= 0 && view.Slack[row] == 0 && floats.Norm(point, 1) > 0 {
					visible = append(visible, row)
				}
				for axis := 0; spec.HasTiles() && axis < len(point); axis++ {
					const step = 1e-7
					moved := slices.Clone(point)
					moved[axis] += step
					next, _ := boundary(view, moved, spec.Radius, sign)
					want = append(want, (next-value)/step)
				}
			}
		}
		image := must(f.AppendImage([]float32{7}, view))[1:]
		if len(image) != spec.ImageLen() || len(image) != len(want) {
			t.Fatalf("%d values, and the spec says %d, want %d", len(image), spec.ImageLen(), len(want))
		}
		for i, got := range image {
			if math.Abs(float64(got)-want[i]) > 1e-4*(1+math.Abs(want[i])) {
				t.Fatalf("value %d is %v, want %v", i, got, want[i])
			}
		}
		slices.Sort(visible)
		visible = slices.Compact(visible)
		if got := must(f.AppendVisible(nil, view)); !slices.Equal(got, visible) {
			t.Fatalf("the visible rows are %v, want %v", got, visible)
		}
		if spec.HasNormals() {
			wantNormals(t, f.AppendNormals(nil, image), view, visible)
		}
	})
}

// wantNormals fails unless the normals are those of the rows, in any order.
func wantNormals(t rapid.TB, normals []float64, v *field.View, rows []int) {
	t.Helper()
	got := slices.Collect(slices.Chunk(normals, v.Polytope.Dim()))
	for _, i := range rows {
		if !slices.ContainsFunc(got, func(a []float64) bool { return floats.Distance(a, v.Polytope.Row(i), 2) < 1e-7 }) {
			t.Fatalf("row %d is not among %v", i, got)
		}
	}
	if len(got) != len(rows) {
		t.Fatalf("%d normals for the rows %v", len(got), rows)
	}
}

func TestAMosaicTellsAwkwardRowsApart(t *testing.T) {
	f := must(field.New(field.Spec{Kind: field.Mosaic, Dim: 3, Density: 9, Floor: true}))
	for name, c := range map[string]struct {
		rows  [][]float64
		shown []int
	}{
		"vertical":                  {[][]float64{{1, 0, 0}, {0, 1, 0}}, []int{0, 1}},
		"all but vertical":          {[][]float64{{1, 0, 1e-11}, {0, 1, -1e-11}}, []int{0, 1}},
		"level, with zero slopes":   {[][]float64{{0, 0, 1}}, []int{0}},
		"repeated":                  {[][]float64{{1, 2, 3}, {1, 2, 3}}, []int{0}},
		"opposite, with same slope": {[][]float64{{1, 2, 3}, {-1, -2, -3}}, []int{0, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			view := viewOf(c.rows, make([]float64, len(c.rows)))
			image := must(f.AppendImage(nil, view))
			wantNormals(t, f.AppendNormals(nil, image), view, c.shown)
			for p, tile := range slices.Collect(slices.Chunk(image, 6)) {
				if look := view.AppendTile(nil, f.Point(p), true); !slices.EqualFunc(look, tile, near) {
					t.Errorf("a look at site %d gives %v, and the mosaic has %v", p, look, tile)
				}
			}
		})
	}
}

func near(a, b float32) bool { return math.Abs(float64(a-b)) <= 1e-5*(1+math.Abs(float64(b))) }

func TestSymmetriesAreBijectionsThatGiveTrueImages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spec := drawSpec(t, field.Cube, field.Cross, field.Star, field.Mosaic)
		f, view := must(field.New(spec)), drawView(t, spec.Dim)
		image, got := must(f.AppendImage(nil, view)), make([]float32, spec.ImageLen())
		numbered := make([]float32, len(image))
		for i := range numbered {
			numbered[i] = float32(i)
		}
		symmetries := f.Symmetries()
		if len(symmetries) < 2 {
			t.Fatalf("%d symmetries", len(symmetries))
		}
		for _, s := range symmetries {
			s.Image(got, numbered)
			for i, v := range got {
				got[i] = max(v, -v)
			}
			slices.Sort(got)
			if !slices.Equal(got, numbered) {
				t.Fatalf("a symmetry keeps only the values %v", got)
			}
			s.Image(got, image)
			if want := must(f.AppendImage(nil, transform(view, &s))); !slices.EqualFunc(got, want, near) {
				t.Fatalf("the transformed image is %v, want %v", got, want)
			}
		}
	})
}

func transform(v *field.View, s *field.Symmetry) *field.View {
	n := v.Polytope.Dim()
	numbers, from := make([]float32, n), make([]float32, n)
	for j := range numbers {
		numbers[j] = float32(j + 1)
	}
	s.Vector(from, numbers)
	var rows [][]float64
	for i := range v.Slack {
		row := make([]float64, n)
		for j, number := range from {
			row[j] = math.Copysign(1, float64(number)) * v.Polytope.Row(i)[int(max(number, -number))-1]
		}
		rows = append(rows, row)
	}
	return viewOf(rows, v.Slack)
}

func TestEveryKindDrawsAllOfItsImage(t *testing.T) {
	view := viewOf([][]float64{{1, 2, 3, 4}, {4, 3, 2, -1}}, []float64{0, 0})
	for _, kind := range field.Kinds() {
		f := must(field.New(field.Spec{Kind: kind, Dim: 4, Density: 3, Floor: true}))
		image, drawn := must(f.AppendImage(nil, view)), map[int]bool{}
		for _, picture := range f.Pictures(len(image), 4) {
			for i := range 40 * 40 {
				drawn[picture.At((float64(i%40)+0.5)/40, (float64(i/40)+0.5)/40)] = true
			}
		}
		if len(drawn) != len(image) || !drawn[0] || !drawn[len(image)-1] || kind.About() == "" {
			t.Errorf("%s (%s) draws %d of %d values", kind, kind.About(), len(drawn), len(image))
		}
	}
}

func TestLatticesHoldTheirPointsInOrder(t *testing.T) {
	for _, kind := range field.Kinds() {
		f := must(field.New(field.Spec{Kind: kind, Dim: 3, Density: 5}))
		l, ok := f.Lattice()
		if ok != (kind == field.Cube || kind == field.Cross) || ok != f.Spec().HasLattice() {
			t.Errorf("%s has a lattice: %v", kind, ok)
		}
		for place, point := range l.Points {
			want := []float64{float64(place/5)/2 - 1, float64(place%5)/2 - 1}
			if l.Copies > 1 {
				want[place/5], want[1-place/5] = want[1], 0
			}
			if !slices.Equal(f.Point(point), want) {
				t.Errorf("%s has %v at place %d, want %v", kind, f.Point(point), place, want)
			}
		}
	}
}

func TestTheSignBitOfZeroChoosesTheFrame(t *testing.T) {
	for sign, want := range map[float64][]float64{1: {-3, 2, 1}, -1: {3, 2, 1}} {
		var frame field.Frame
		frame.Set([]float64{1, 0, math.Copysign(0, sign)})
		got := []float64{1, 2, 3}
		frame.To(got, got)
		if !slices.Equal(got, want) {
			t.Errorf("with the sign %v the coordinates are %v, want %v", sign, got, want)
		}
	}
}

func BenchmarkMosaic(b *testing.B) {
	for _, spec := range []field.Spec{{Dim: 10, Density: 57}, {Dim: 50, Density: 3}} {
		spec.Kind, spec.Floor = field.Mosaic, true
		in := must(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: spec.Dim, MaxDim: spec.Dim}.Instance(0))
		rows := slices.Collect(slices.Chunk(in.A, spec.Dim))[2*spec.Dim:][:spec.Dim]
		f, view := must(field.New(spec)), viewOf(rows, make([]float64, len(rows)))
		b.Run(fmt.Sprint("n=", spec.Dim), func(b *testing.B) {
			var image []float32
			var normals []float64
			for b.Loop() {
				image, _ = f.AppendImage(image[:0], view)
				normals = f.AppendNormals(normals[:0], image)
			}
		})
	}
}
