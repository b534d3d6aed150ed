package dataset

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func dot(x, y []float32) (sum float64) {
	for i := range x {
		sum += float64(x[i]) * float64(y[i])
	}
	return sum
}

func TestApexLabelsTheSamePointsWithItsOwnDirection(t *testing.T) {
	const n, tolerance = 10, 1e-4
	s := Settings{Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: n, MaxDim: n}, Field: field.Spec{Kind: field.Facets}, Problems: 40}
	exact := must(readAll(generated(t, s)))
	s.Labeller = Apex
	apex := must(readAll(generated(t, s)))
	if len(apex) != len(exact) {
		t.Fatalf("%d pairs, and %d exact ones", len(apex), len(exact))
	}
	cosines, steps := 0.0, 0.0
	for i, p := range apex {
		if !slices.Equal(p.Image, exact[i].Image) || p.Optimal != exact[i].Optimal || p.Slope != p.Direction[n-1] || p.Slope > exact[i].Slope+tolerance {
			t.Fatalf("apex gives %+v, and exact %+v", p, exact[i])
		}
		if p.Optimal {
			continue
		}
		d := make([]float32, n) // e − Aᵀλ
		d[n-1] = 1
		for row, lambda := range p.Multipliers {
			a := p.Image[row*n:][:n]
			if lambda < 0 || dot(a, p.Direction) > tolerance {
				t.Fatalf("row %d is violated, or has a negative multiplier, in %+v", row, p)
			}
			for j := range d {
				d[j] -= lambda * a[j]
			}
		}
		if along := dot(d, p.Direction); math.Abs(along-math.Sqrt(dot(d, d))) > tolerance {
			t.Fatalf("the multipliers give %v in %+v", d, p)
		}
		cosines, steps = cosines+dot(p.Direction, exact[i].Direction), steps+1
	}
	if mean := cosines / steps; mean < 0.7 || mean > 0.95 {
		t.Errorf("the mean cosine with the exact direction is %.3f", mean)
	} else {
		t.Logf("mean cosine %.3f", mean)
	}
}

func TestOnlyWhatIsNewGetsALaterFormat(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Settings)
		want   int
	}{
		"exact by name":   {func(s *Settings) { s.Labeller = Exact }, 1},
		"facets":          {func(s *Settings) { s.Field = field.Spec{Kind: field.Facets, Floor: true} }, 1},
		"apex":            {func(s *Settings) { s.Labeller = Apex }, 2},
		"floor":           {func(s *Settings) { s.Field.Floor = true }, 2},
		"a usual column":  {func(s *Settings) { s.Columns = []Column{"slope"} }, 1},
		"rows":            {func(s *Settings) { s.Columns = []Column{Rows} }, 3},
		"mosaic, without": {func(s *Settings) { s.Field.Kind = field.Mosaic }, 2},
	} {
		dir := generated(t, with(small(), c.change))
		if d, shard := must(Open(dir)), must(readFooter(dir, 0)); d.Format() != c.want || shard.Contents.Format != c.want {
			t.Errorf("%s: the manifest has format %d and the shard %d, want %d", name, d.Format(), shard.Contents.Format, c.want)
		}
	}
}

func TestALaterFormatIsLeftAlone(t *testing.T) {
	dir := generated(t, small())
	put(t, dir, manifestName, []byte(`{"kind": "surfmove dataset", "format": 99, "checksum": "0badcafe"}`))
	before := snapshot(dir)
	_, err := Generate(t.Context(), dir, small(), Options{})
	wantError(t, err, "use a newer one")
	wantSame(t, dir, before)
}
