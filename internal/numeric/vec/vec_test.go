package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestNormalizeAtAnyMagnitude(t *testing.T) {
	for _, scale := range []float64{1e-310, 1e-200, 1, 1e200, 1e307} {
		x := []float64{3 * scale, -4 * scale}
		if norm := Normalize(x); math.Abs(norm/scale-5) > 1e-9 || math.Abs(x[0]-0.6) > 1e-9 {
			t.Errorf("scale %g: norm %g, vector %v", scale, norm, x)
		}
	}
}

func TestSparseProductEqualsDense(t *testing.T) {
	const rows, n = 7, 200
	rng := rand.New(rand.NewPCG(2, 2))
	a := make([]float64, rows*n)
	for range 40 {
		a[rng.IntN(len(a))] = float64(rng.IntN(9) - 4)
	}
	x := make([]float64, n)
	for j := range x {
		x[j] = float64(rng.IntN(100))
	}
	var m Matrix
	m.Set(a, n)
	got, want := make([]float64, rows), make([]float64, rows)
	m.Dots(got, x)
	Dots(want, a, x)
	got, want = append(got, x...), append(want, make([]float64, n)...)
	m.Combine(got[rows:], x[:rows])
	Combine(want[rows:], x[:rows], a)
	if len(m.starts) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v, compressed: %v", got, want, len(m.starts) > 0)
	}
}

func TestBasisAfterAnyUpdates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{1, 2, 5, 17, 100}).Draw(t, "n")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var b Basis
		b.Reset(n)
		var rows [][]float64
		for range 40 {
			if b.Len() > 0 && rng.IntN(3) == 0 {
				b.Drop(rng.IntN(b.Len()))
				continue
			}
			row, _ := guarded(rng, n)
			if rng.IntN(2) == 0 {
				clear(row[:n-1])
				row[rng.IntN(n)] = 1
			}
			Normalize(row)
			rows = append(rows, row)
			if b.Add(len(rows)-1, row) && b.Add(-1, row) {
				t.Fatal("a row was added twice")
			}
		}

		v, _ := guarded(rng, n)
		coords, rest := make([]float64, b.Len()), make([]float64, n)
		b.Split(v, coords, rest)
		b.Multipliers(coords)
		by, _ := guarded(rng, b.Len())
		shifted := make([]float64, n)
		b.Shift(shifted, slices.Clone(by))
		back := slices.Clone(rest)
		for j, id := range b.IDs {
			if math.Abs(Dot(rows[id], rest)) > 1e-13*Norm(rest) || math.Abs(Dot(rows[id], shifted)-by[j]) > 1e-12*(1+Norm(shifted)) {
				t.Fatalf("row %d is not orthogonal to the rest, or not shifted as asked", j)
			}
			AddScaled(back, coords[j], rows[id])
		}
		AddScaled(back, -1, v)
		if MaxAbs(back) > 1e-12*(1+MaxAbs(coords)) {
			t.Fatalf("the parts miss the vector by %g", MaxAbs(back))
		}
	})
}

// Long rows take a shortcut, here with columns of very different sizes.
func TestManyAxesProjectLikeRows(t *testing.T) {
	const n, rows = 2 * minSkipLength, 6
	rng := rand.New(rand.NewPCG(5, 6))
	e, _ := guarded(rng, n)
	var span, basis Basis
	span.Reset(n)
	basis.Reset(n)
	got, want := slices.Clone(e), make([]float64, n)
	for i := range n {
		row := make([]float64, n)
		if i < rows {
			for j := range row {
				row[j] = rng.NormFloat64() * math.Pow(0.98, float64(j))
			}
			Normalize(row)
			span.AddRow(row, got)
		} else {
			row[i-rows] = 1
			span.AddAxis(i-rows, got)
		}
		basis.Add(0, row)
		basis.Split(e, make([]float64, basis.Len()), want)
		AddScaled(want, -1, got)
		tilt := 0.0
		for q := range span.Len() {
			for other := range q {
				tilt = max(tilt, math.Abs(Dot(span.Axis(q), span.Axis(other))))
			}
		}
		if !(Norm(want) < 1e-10 && tilt < 2e-15) {
			t.Fatalf("after %d rows the projection is off by %g, and the basis tilts by %g", i+1, Norm(want), tilt)
		}
	}
}

func TestAxesProjectLikeRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 9).Draw(t, "n")
		e, _ := guarded(rand.New(rand.NewPCG(3, uint64(n))), n)
		var span Basis
		var basis Basis
		span.Reset(n)
		basis.Reset(n)
		got, want := slices.Clone(e), make([]float64, n)
		// Small whole numbers make axes, repeats and dependent rows common.
		entries := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0, 0, 1, -1, 2}), n, n)
		for _, row := range rapid.SliceOfN(entries, 1, 12).Draw(t, "rows") {
			Normalize(row)
			if Axis(row) >= 0 {
				span.AddAxis(Axis(row), got)
			} else {
				span.AddRow(row, got)
			}
			basis.Add(0, row)
			basis.Split(e, make([]float64, basis.Len()), want)
			if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-12 }) {
				t.Fatalf("the projection is %v, want %v", got, want)
			}
		}
	})
}
