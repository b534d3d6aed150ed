package sparse

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// randomColumn has an entry in the given row, which keeps a matrix of them regular, and some others.
func randomColumn(rng *rand.Rand, n, row, others int) []Entry {
	column := []Entry{{row, 1 + rng.Float64()}}
	for _, i := range rng.Perm(n)[:min(rng.IntN(others+1), n)] {
		if i != row {
			column = append(column, Entry{i, rng.NormFloat64()})
		}
	}
	return column
}

// checkSolution checks that B·x = b.
func checkSolution(t *testing.T, columns [][]Entry, x []float64, b []Entry) {
	t.Helper()
	residual := make([]float64, len(columns))
	AddScaled(residual, -1, b)
	for j, v := range x {
		AddScaled(residual, v, columns[j])
	}
	if worst := vec.MaxAbs(residual); !(worst <= 1e-9*max(1, vec.MaxAbs(x))) || math.IsNaN(vec.Norm(x)) {
		t.Fatalf("n=%d: the residual is %g", len(columns), worst)
	}
}

func TestSolvesStayRightAsColumnsAreReplaced(t *testing.T) {
	var f LU
	replaced, refused := 0, 0
	for i := range 200 {
		rng := rand.New(rand.NewPCG(1, uint64(i)))
		n, others := 1+rng.IntN(120), []int{1, 3, 6, 100}[i%4]
		if i%50 == 2 {
			n, others = 300, 12 // goes from lists through a square to a dense tail
		}
		var columns [][]Entry
		for _, row := range rng.Perm(n) {
			columns = append(columns, randomColumn(rng, n, row, others))
		}
		x, other, stale := NewVector(n), NewVector(n), true
		for round := range 60 {
			if stale {
				if err := f.Factor(t.Context(), columns, 0.1); err != nil {
					t.Fatal(err)
				}
			}
			column := randomColumn(rng, n, rng.IntN(n), others)
			f.Solve(x, column)
			checkSolution(t, columns, x, column)
			if round%2 == 0 {
				f.Solve(other, columns[0])
				f.Load(column)
			}
			j := slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) == vec.MaxAbs(x) })
			columns[j], stale = column, !f.Replace(j, x[j])
			replaced, refused = replaced+1, refused+btoi(stale)
		}
	}
	if 100*refused > replaced {
		t.Errorf("%d of %d updates were refused", refused, replaced)
	}
}

func TestAShelvedColumnOutlivesUpdatesAndNewFactors(t *testing.T) {
	const n = 40
	var f LU
	x := NewVector(n)
	for i := range 60 {
		rng := rand.New(rand.NewPCG(2, uint64(i)))
		var columns [][]Entry
		for row := range n {
			columns = append(columns, randomColumn(rng, n, row, 4))
		}
		largest := func() int { return slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) == vec.MaxAbs(x) }) }
		factor := func() {
			if err := f.Factor(t.Context(), columns, 0.1); err != nil {
				t.Fatal(err)
			}
		}
		factor()
		shelved := randomColumn(rng, n, 0, 6)
		f.Load(shelved)
		f.Shelve()
		for range i % 4 {
			other := randomColumn(rng, n, rng.IntN(n), 6)
			f.Solve(x, other)
			j := largest()
			columns[j] = other
			if !f.Replace(j, x[j]) || i%5 == 0 {
				factor()
			}
		}
		f.Solve(x, shelved)
		j := largest()
		f.Load(columns[0])
		f.Reload(shelved)
		if !f.Replace(j, x[j]) {
			t.Fatalf("matrix %d: the update was refused", i)
		}
		columns[j] = shelved
		f.Solve(x, []Entry{{1, 1}})
		checkSolution(t, columns, x, []Entry{{1, 1}})
	}
}

func TestAWrongPivotIsRefused(t *testing.T) {
	var f LU
	if err := f.Factor(t.Context(), [][]Entry{{{0, 2}}, {{0, 1}, {1, 1}}}, 0.1); err != nil {
		t.Fatal(err)
	}
	f.Load([]Entry{{0, 6}})
	if f.Replace(0, 3.001) {
		t.Error("the pivot is 3, but 3.001 was taken")
	}
}

func TestSingularMatricesAreRefused(t *testing.T) {
	full := make([]Entry, 20)
	for i := range full {
		full[i] = Entry{i, float64(i + 1)}
	}
	for name, columns := range map[string][][]Entry{
		"an empty column":     {{{0, 1}, {1, 1}}, {}},
		"a repeated unit":     {{{0, 1}}, {{0, 2}}},
		"a repeated column":   {{{0, 1}, {1, 2}}, {{0, 2}, {1, 4}}},
		"a dense one of rank": slices.Repeat([][]Entry{full}, len(full)),
	} {
		if err := new(LU).Factor(t.Context(), columns, 0.1); !errors.Is(err, ErrSingular) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestADenseRowAndColumnCauseNoFill(t *testing.T) {
	const n = 2000
	columns := make([][]Entry, n)
	for j := range n {
		columns[0] = append(columns[0], Entry{j, 1})
		if j > 0 {
			columns[j] = []Entry{{0, 1}, {j, 1}}
		}
	}
	var f LU
	if err := f.Factor(t.Context(), columns, 0.1); err != nil || f.Nonzeros() > 3*n {
		t.Errorf("the factors have %d nonzeros (%v), and the matrix %d", f.Nonzeros(), err, 3*n-2)
	}
}

func TestDenseEliminationKeepsToTheLimitOfFill(t *testing.T) {
	n := int(math.Sqrt(MaxFill)) + 100
	columns := make([][]Entry, n)
	for j := range n {
		columns[j] = []Entry{{j, 2}, {(j + 1) % n, 1}} // a cycle has no singleton
	}
	// A matrix that is full enough to get there by itself would take a gigabyte, so the kernel is stopped and handed over.
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	var f LU
	if err := f.Factor(stopped, columns, 0.1); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	k := &f.eliminator.kernel
	if err := k.square.eliminate(stopped, &f, k, 0.1); !errors.Is(err, ErrFill) || k.square.values != nil {
		t.Errorf("got %v", err)
	}
}
