package certify

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// planted is a problem that is built around a vertex: its first k rows are equalities, the next n − k bind
// with the given multipliers, and the last has the given slack.
type planted struct {
	p           *lp.Problem
	x, z, lift  []float64
	equal, bind []Side
	factors     vec.Basis
}

func plant(t *testing.T, rng *rand.Rand, n, k int, lastMultiplier, slack float64) *planted {
	v := &planted{p: &lp.Problem{Maximize: true, Offset: 1e3}, lift: make([]float64, n*k)}
	for range n {
		v.x, v.p.Columns = append(v.x, rng.NormFloat64()), append(v.p.Columns, lp.Column{Lower: -10, Upper: 10})
	}
	var equalities vec.Basis
	equalities.Reset(n)
	var rows [][]float64
	for i := range n + 1 {
		row, dense, y := lp.Row{Lower: math.Inf(-1)}, make([]float64, n), 0.5+rng.Float64()
		for j := range dense {
			dense[j] = rng.NormFloat64()
		}
		vec.Normalize(dense)
		if i >= n-1 {
			y = lastMultiplier * float64(n-i)
		}
		for j, a := range dense {
			row.Terms = append(row.Terms, lp.Term{Column: j, Value: a})
			v.p.Columns[j].Cost += y * a
		}
		row.Upper = -residual(row.Terms, 0, v.x)
		switch {
		case i < k:
			row.Lower, v.equal = row.Upper, append(v.equal, Side{Constraint: i})
			equalities.Add(i, dense)
		case i < n:
			v.bind, rows = append(v.bind, Side{i, 1}), append(rows, dense)
		default:
			row.Upper += slack
		}
		v.p.Rows = append(v.p.Rows, row)
	}
	for at, a := range equalities.Inverse(nil) {
		v.lift[at%n*k+at/n] = a
	}
	var err error
	if v.z, err = equalities.Complement(t.Context()); err != nil {
		t.Fatal(err)
	}
	v.factors.Reset(n - k)
	for i, row := range rows {
		normal := make([]float64, n-k)
		vec.Combine(normal, row, v.z)
		vec.Normalize(normal)
		v.factors.Add(i, normal)
	}
	return v
}

func (v *planted) prove() Result {
	var s Space
	s.Set(context.Background(), v.p, v.equal, v.z, v.lift)
	return s.Prove(v.x, v.bind, &v.factors)
}

func TestASpaceProvesClearOptimaAndNothingThatRoundingDecides(t *testing.T) {
	for i := range 300 {
		rng, n, k := rand.New(rand.NewPCG(3, uint64(i))), 4+i%7, i%3
		v := plant(t, rng, n, k, 1e-4, 1e-4)
		for j := range v.x {
			v.x[j] += 1e-12 * rng.NormFloat64()
		}
		got, want := v.prove(), new(Checker).Prove(t.Context(), v.p, Guess{X: v.x, Binding: v.bind})
		if got.Status != Optimal || math.Abs(got.Objective-want.Objective) > 3e-13 {
			t.Fatalf("problem %d: %+v, want %+v", i, got, want)
		}
		for j := range n {
			if math.Abs(got.X[j]-want.X[j]) > 1e-15*math.Abs(want.X[j]) || math.Abs(got.Duals[j]-want.Duals[j]) > 1e-15*math.Abs(want.Duals[j]) {
				t.Fatalf("problem %d: %+v, want %+v", i, got, want)
			}
		}
		for _, margin := range []float64{-1e-4, -1e-13, -1e-16, 0, 1e-16} {
			if plant(t, rng, n, k, margin, 1).prove().Status != Undecided || plant(t, rng, n, k, 1, margin).prove().Status != Undecided {
				t.Fatalf("problem %d was proved with a multiplier or a slack of %v", i, margin)
			}
		}
	}
}

func TestASpaceTrustsNothingThatItIsHanded(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for name, spoil := range map[string]func(v *planted){
		"point":      func(v *planted) { v.x[0] += 1e-3 },
		"no number":  func(v *planted) { v.x[0] = math.NaN() },
		"null basis": func(v *planted) { vec.Scale(v.z[:4], 1.01) },
		"lift":       func(v *planted) { v.lift[0] += 0.01 },
		"factors":    func(v *planted) { v.factors.Axis(0)[0] += 1e-4 },
		"bound":      func(v *planted) { v.p.Columns[2].Upper = v.x[2] - 1e-13 },
		"inequality": func(v *planted) { v.p.Rows[0].Lower-- },
		"near twin": func(v *planted) {
			v.p.Rows[6] = v.p.Rows[5]
			v.p.Rows[6].Upper = math.Nextafter(v.p.Rows[6].Upper, -10)
		},
	} {
		v := plant(t, rng, 6, 2, 1, 1)
		v.p.Rows[6] = v.p.Rows[4]
		if v.prove().Status != Optimal {
			t.Fatal("a repeated row has stopped the proof")
		}
		spoil(v)
		if v.prove().Status != Undecided {
			t.Errorf("%s: proved", name)
		}
	}
}

func TestASpaceRefusesSidesThatMakeNoVertex(t *testing.T) {
	for _, twice := range []bool{false, true} {
		v := plant(t, rand.New(rand.NewPCG(5, 5)), 6, 2, 1, 1)
		v.p.Rows[6] = v.p.Rows[4]
		var s Space
		s.Set(t.Context(), v.p, v.equal, v.z, v.lift)
		if !s.adopt(v.bind, &v.factors) {
			t.Fatal("the planted vertex was refused")
		}
		// The factors still claim that all is well.
		v.bind[0].Constraint = 6
		if twice {
			v.bind[0] = Side{4, -1}
		}
		if s.adopt(v.bind, &v.factors) {
			t.Errorf("%v was taken for a vertex, with σ ≥ %v", v.bind, s.sigma)
		}
	}
}

// In the chain xᵢ = 3xᵢ₊₁ the sparsest pivots multiply each side by 3 again and again.
func TestSparseEqualitiesGetSoundPivots(t *testing.T) {
	const n, k = 40, 39
	for _, reversed := range []bool{false, true} {
		p, equal, lift, r := &lp.Problem{Columns: make([]lp.Column, n)}, []Side{}, make([]float64, n*k), make([]float64, k)
		var basis vec.Basis
		basis.Reset(n)
		for i := range k {
			dense, a, b := make([]float64, n), 1/math.Sqrt(10), -3/math.Sqrt(10)
			if reversed {
				a, b = b, a
			}
			dense[i], dense[i+1], r[i] = a, b, float64(i%3)
			p.Rows, equal = append(p.Rows, lp.Row{Terms: []lp.Term{{Column: i, Value: a}, {Column: i + 1, Value: b}}}), append(equal, Side{Constraint: i})
			basis.Add(i, dense)
		}
		for at, a := range basis.Inverse(nil) {
			lift[at%n*k+at/n] = a
		}
		z, err := basis.Complement(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var s Space
		s.Set(t.Context(), p, equal, z, lift)
		x, c, y := make([]float64, n), make([]float64, n), make([]float64, k)
		s.raise(x, r)
		for i, row := range p.Rows {
			c[i], c[i+1] = c[i]+r[i]*row.Terms[0].Value, r[i]*row.Terms[1].Value
		}
		s.lower(y, c)
		for i, row := range p.Rows {
			if got := plainDot(row.Terms, x); !s.factored || math.Abs(got-r[i]) > 1e-13 || math.Abs(y[i]-r[i]) > 1e-13 {
				t.Fatalf("reversed: %v, factored: %v, row %d: the side is %v and the weight %v, want %v", reversed, s.factored, i, got, y[i], r[i])
			}
		}
	}
}

func TestALongEqualityKeepsItsSmallMultiplier(t *testing.T) {
	const n, k = 6, 2
	v := plant(t, rand.New(rand.NewPCG(6, 6)), n, k, 1, 1)
	want := v.prove().Duals
	for i, scale := range [k]float64{0x1p60, 0x1p-60} {
		row := &v.p.Rows[i]
		row.Lower, row.Upper, want[i] = scale*row.Lower, scale*row.Upper, want[i]/scale
		for j := range n {
			row.Terms[j].Value, v.lift[j*k+i] = scale*row.Terms[j].Value, v.lift[j*k+i]/scale
		}
	}
	if got := v.prove().Duals; !slices.Equal(got, want) {
		t.Errorf("the multipliers are %v, want %v", got, want)
	}
}
