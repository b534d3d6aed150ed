package planes

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A scene is an image with the unit normals of the rows behind it, in the frame.
type scene struct {
	image []float32
	rows  [][]float64
}

func newField(t *testing.T, kind field.Kind, dim, density int) *field.Field {
	t.Helper()
	f, err := field.New(field.Spec{Kind: kind, Dim: dim, Density: density, Floor: true})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func sceneAt(t *testing.T, f *field.Field, v *field.View) scene {
	t.Helper()
	image, err := f.AppendImage(nil, v)
	if err != nil {
		t.Fatal(err)
	}
	s := scene{image: image}
	for _, i := range v.Active {
		row := make([]float64, f.Spec().Dim)
		v.Frame.To(row, v.Polytope.Row(i))
		s.rows = append(s.rows, row)
	}
	return s
}

// walkScenes returns the scenes along the exact walks of some problems.
func walkScenes(t *testing.T, f *field.Field, family lp.Family, problems int) (scenes []scene) {
	t.Helper()
	walker := surface.Walker{Policy: new(alfamove.Exact), Visit: func(at *surface.Point, _ *surface.Advice) error {
		scenes = append(scenes, sceneAt(t, f, &at.View))
		return nil
	}}
	for i := range problems {
		in, err := lp.Generator{Families: []lp.Family{family}, MinDim: f.Spec().Dim, MaxDim: f.Spec().Dim}.Instance(i)
		if err == nil {
			_, err = walker.Walk(t.Context(), &in.Polytope, in.Start)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return scenes
}

// coneScene returns the scene at the apex of the given rows, with the last axis for the objective.
func coneScene(t *testing.T, f *field.Field, rows ...[]float64) scene {
	t.Helper()
	e := make([]float64, f.Spec().Dim)
	e[len(e)-1] = 1
	v := field.View{Polytope: &lp.Polytope{B: make([]float64, len(rows)), C: e}, Slack: make([]float64, len(rows))}
	for i, row := range rows {
		vec.Normalize(row)
		v.Polytope.A, v.Active = append(v.Polytope.A, row...), append(v.Active, i)
	}
	v.Frame.Set(e)
	return sceneAt(t, f, &v)
}

// isAmong reports whether a unit normal is within about 1e-4 radians of one of the rows.
func isAmong(rows [][]float64, normal []float64) bool {
	return slices.ContainsFunc(rows, func(row []float64) bool { return vec.Dot(row, normal) > 1-1e-8 })
}

// owned counts the pixels that lie on a row.
func owned(p *Points, image []float32, row []float64) (count int) {
	ray, height, channel := make([]float64, p.dim), row[p.dim-1], 0
	if height <= 1e-12 {
		channel = 1
	}
	for j := range p.count {
		p.Ray(ray, j, image[2*j+channel])
		if j != p.centres[0] && math.Abs(vec.Dot(ray, row)) < 2e-7*math.Abs(height)+1e-15 {
			count++
		}
	}
	return count
}

func TestHowOftenARowIsMissedAndAPlaneIsFalse(t *testing.T) {
	for _, c := range []struct {
		kind                   field.Kind
		dim, density, problems int
		family                 lp.Family
		missed, wrong          float64 // at most, of the rows that own n pixels and of the planes kept
	}{
		{field.Star, 2, 5, 50, lp.Sphere, 0, 0},
		{field.Star, 4, 7, 300, lp.Sphere, 0.02, 0.002},
		{field.Star, 10, 57, 60, lp.Sphere, 0.04, 0.003},
		{field.Star, 6, 33, 80, lp.Degenerate, 0.02, 0.003},
		{field.Star, 6, 33, 80, lp.Parallel, 0.01, 0.006},
		{field.Star, 6, 33, 80, lp.Sparse, 0.01, 0.003},
		{field.Star, 6, 33, 80, lp.Scaled, 0.01, 0.003},
		{field.Cube, 4, 5, 200, lp.Sphere, 0.01, 0},
		{field.Cube, 6, 3, 80, lp.Sphere, 0.03, 0},
		{field.Cube, 4, 5, 200, lp.Degenerate, 0.03, 0.004},
		{field.Cube, 5, 3, 200, lp.Sparse, 0.1, 0.035},
		{field.Cross, 4, 5, 300, lp.Sphere, 1, 0},
		{field.Cross, 5, 5, 300, lp.Sparse, 1, 0},
	} {
		f := newField(t, c.kind, c.dim, c.density)
		p, reader := PointsOf(f), new(Reader)
		var kept, wrong, plain, missed float64
		for _, s := range walkScenes(t, f, c.family, c.problems) {
			found := slices.Collect(slices.Chunk(reader.Read(p, s.image, true).Normals, c.dim))
			for _, normal := range found {
				kept++
				if !isAmong(s.rows, normal) {
					wrong++
				}
			}
			for _, row := range s.rows {
				if owned(p, s.image, row) >= c.dim {
					plain++
					if !isAmong(found, row) {
						missed++
					}
				}
			}
		}
		t.Logf("%v, %s: %g of %g planes are false, and %g of %g rows are missed", f.Spec(), c.family, wrong, kept, missed, plain)
		if kept < 100 || wrong > c.wrong*kept || missed > c.missed*plain {
			t.Errorf("want 100 planes or more, at most %g of them false, and at most %g missed", c.wrong, c.missed)
		}
	}
}

func TestDegenerateCorners(t *testing.T) {
	for name, c := range map[string]struct {
		rows  [][]float64
		found int
	}{
		"no row":              {nil, 0},
		"a level row":         {[][]float64{{0, 0, 1}}, 1},
		"a row three times":   {[][]float64{{1, 2, 3}, {1, 2, 3}, {2, 4, 6}}, 1},
		"an equation":         {[][]float64{{1, 2, 3}, {-1, -2, -3}}, 2},
		"a vertical row":      {[][]float64{{1, 0, 0}, {-1, 1, 2}}, 2},
		"a clipped floor":     {[][]float64{{1, 1, 0}, {-1, 0, 2}}, 2},
		"a very steep row":    {[][]float64{{3, 1, 1e-9}, {0, 1, 1}}, 2},
		"a vertical row more": {[][]float64{{1, 0, 0}, {1, 2, -1}, {-1, 1, 2}}, 3},
		"a pyramid":           {[][]float64{{1, 0, 1}, {0, 1, 1}, {-1, 0, 1}, {0, -1, 1}}, 4},
	} {
		for _, f := range []*field.Field{newField(t, field.Star, 3, 33), newField(t, field.Cube, 3, 9)} {
			s := coneScene(t, f, c.rows...)
			r := new(Reader).Read(PointsOf(f), s.image, true)
			for normal := range slices.Chunk(r.Normals, 3) {
				if !isAmong(s.rows, normal) {
					t.Errorf("%s on %v: %v is no row", name, f.Spec(), normal)
				}
			}
			if len(r.Normals) != 3*c.found || r.Unexplained != [2]int{} || !(math.Abs(vec.Norm(r.Answer)-1) < 1e-12) {
				t.Errorf("%s on %v: found %v, left %v and answered %v", name, f.Spec(), r.Normals, r.Unexplained, r.Answer)
			}
		}
	}
}

func TestAnyPixelsGiveAUnitAnswer(t *testing.T) {
	values := []float32{0, 1, -1, field.MaxBias, -field.MaxBias, 1e-40, 3e11, 0.25}
	var reader Reader
	for _, f := range []*field.Field{newField(t, field.Star, 4, 7), newField(t, field.Cube, 3, 5), newField(t, field.Cross, 3, 3)} {
		p, image := PointsOf(f), make([]float32, f.ImageLen())
		for trial := range 500 {
			for i := range image {
				image[i] = values[(trial+i*i*(trial/8)/3)%len(values)]
			}
			r := reader.Read(p, image, true)
			if !(math.Abs(vec.Norm(r.Answer)-1) < 1e-12 && math.Abs(vec.Norm(r.Peak)-1) < 1e-12) {
				t.Fatalf("%v gives %v and %v", image, r.Answer, r.Peak)
			}
		}
	}
	if line := reader.Read(NewPoints(1, nil), nil, true); !slices.Equal(line.Answer, []float64{1}) {
		t.Errorf("on a line the answer is %v", line.Answer)
	}
}

func TestAReadingDependsOnItsImageAloneAndAllocatesNothing(t *testing.T) {
	for _, f := range []*field.Field{newField(t, field.Star, 6, 17), newField(t, field.Cube, 4, 5)} {
		p, scenes := PointsOf(f), walkScenes(t, f, lp.Sparse, 20)
		var used Reader
		for _, s := range scenes {
			if glance := used.Glance(p, s.image, true); !slices.Equal(glance.Answer, new(Reader).Peak(p, s.image, true)) || len(glance.Normals)+len(glance.Guesses) > 0 {
				t.Fatalf("a glance answers %v, with the rows %v and the guesses %v", glance.Answer, glance.Normals, glance.Guesses)
			}
			got, want := used.Read(p, s.image, true), new(Reader).Read(p, s.image, true)
			if !slices.Equal(got.Answer, want.Answer) {
				t.Fatalf("a used reader answers %v, and a new one %v", got.Answer, want.Answer)
			}
		}
		allocations := testing.AllocsPerRun(1, func() {
			for _, s := range scenes {
				used.Read(p, s.image, true)
			}
		})
		if allocations > 0 {
			t.Errorf("%v: %v allocations", f.Spec(), allocations)
		}
	}
}
