package field_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func Example() {
	// A roof with the ridge y = 1 − |x|, seen from its top while maximising y.
	roof := &lp.Polytope{C: []float64{0, 1}}
	_ = roof.AddRow([]float64{1, 1}, 1)
	_ = roof.AddRow([]float64{-1, 1}, 1)
	view := field.View{Polytope: roof, Slack: []float64{0, 0}, Active: []int{0, 1}}
	view.Frame.Set(roof.C)

	cube, _ := field.New(field.Spec{Kind: field.Cube, Dim: 2, Density: 5})
	image, _ := cube.AppendImage(nil, &view)
	fmt.Println(image)
	// Output: [-1 -0.5 0 -0.5 -1]
}

func TestFrameIsOrthonormalAndEndsInE(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), 1, 20).Filter(func(c []float64) bool { return floats.Norm(c, 1) > 0 }).Draw(t, "c")
		var frame field.Frame
		frame.Set(c)
		axes := make([][]float64, len(c))
		for i := range axes {
			want := make([]float64, len(c))
			want[i] = 1
			axes[i] = make([]float64, len(c))
			frame.From(axes[i], want)
			got := make([]float64, len(c))
			frame.To(got, axes[i])
			if !floats.EqualApprox(got, want, 1e-14) {
				t.Fatalf("axis %d comes back as %v", i, got)
			}
			for j := range i + 1 {
				if math.Abs(floats.Dot(axes[i], axes[j])-want[j]) > 1e-14 {
					t.Fatalf("axes %d and %d are not orthonormal", i, j)
				}
			}
		}
		if !floats.EqualApprox(axes[len(c)-1], frame.E(), 1e-14) {
			t.Fatalf("the last axis is %v, not %v", axes[len(c)-1], frame.E())
		}
	})
}

func viewAtStart(in *lp.Instance) *field.View {
	view := &field.View{Polytope: &in.Polytope}
	view.Frame.Set(in.C)
	for i, b := range in.B {
		slack := b - floats.Dot(in.Row(i), in.Start)
		if slack < 1e-10 {
			slack, view.Active = 0, append(view.Active, i)
		}
		view.Slack = append(view.Slack, slack)
	}
	return view
}

func TestPixelsAreThePapersBiases(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 5).Draw(t, "n")
		spec := field.Spec{Dim: n,
			Kind:    rapid.SampledFrom([]field.Kind{field.Cube, field.Cross, field.Star}).Draw(t, "kind"),
			Density: rapid.SampledFrom([]int{3, 5, 7}).Draw(t, "density"),
			Radius:  rapid.SampledFrom([]float64{0, 0.1, 2}).Draw(t, "radius")}
		in, errProblem := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: n, MaxDim: n}.Instance(rapid.IntRange(0, 200).Draw(t, "i"))
		f, errField := field.New(spec)
		if err := errors.Join(errProblem, errField); err != nil {
			t.Fatal(err)
		}
		view := viewAtStart(in)
		image, err := f.AppendImage(nil, view)
		if err != nil || len(image) != spec.Pixels() {
			t.Fatalf("%d pixels, %v", len(image), err)
		}
		r := max(spec.Radius, 1e-7)
		for pixel, got := range image {
			z := append(f.Point(pixel), 0)
			view.Frame.From(z, z)
			floats.AddScaledTo(z, in.Start, r, z)
			want := math.Inf(1)
			for i, b := range in.B {
				if height := floats.Dot(in.Row(i), view.Frame.E()); height > 0 {
					want = min(want, (b-floats.Dot(in.Row(i), z))/height/r)
				}
			}
			if math.Abs(float64(got)-want) > 1e-5*(1+math.Abs(want)) {
				t.Fatalf("pixel %d is %v, want %v", pixel, got, want)
			}
		}
	})
}

func TestStarIsEvenlySpread(t *testing.T) {
	// The best possible angles are 63.4° for 6 lines and about 41.9° for 12, in three dimensions.
	for _, c := range []struct {
		dim, density int
		degrees      float64
	}{{3, 5, 44.9}, {4, 3, 85}, {4, 5, 60}, {4, 9, 37}, {10, 5, 65}} {
		f, err := field.New(field.Spec{Kind: field.Star, Dim: c.dim, Density: c.density})
		if err != nil {
			t.Fatal(err)
		}
		nearest := -1.0
		for i := 1; i < f.Spec().Pixels(); i++ {
			if math.Abs(floats.Norm(f.Point(i), 2)-1) > 1e-12 {
				t.Errorf("%v: point %d is not on the sphere", f.Spec(), i)
			}
			for j := 1; j < i; j++ {
				nearest = max(nearest, floats.Dot(f.Point(i), f.Point(j)))
			}
		}
		if angle := math.Acos(nearest) * 180 / math.Pi; angle < c.degrees {
			t.Errorf("%v: two points are only %.1f° apart", f.Spec(), angle)
		}
	}
}

func TestBadSpecs(t *testing.T) {
	for want, spec := range map[string]field.Spec{
		"must be odd":               {Kind: field.Cube, Dim: 3, Density: 4},
		"at least 2":                {Kind: field.Cross, Dim: 1, Density: 3},
		"unknown field":             {Kind: "disc", Dim: 3, Density: 3},
		"radius NaN":                {Kind: field.Star, Dim: 3, Density: 3, Radius: math.NaN()},
		"1,953,125 pixels (7.8 MB ": {Kind: field.Cube, Dim: 10, Density: 5},
		"1.78e+34 pixels":           {Kind: field.Cube, Dim: 50, Density: 5},
		"too large":                 {Kind: field.Cube, Dim: math.MaxInt32, Density: 5},
	} {
		if _, err := field.New(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", spec, err, want)
		}
	}
}
