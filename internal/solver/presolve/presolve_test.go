package presolve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/presolve"
	"github.com/surfmove/surfmove/internal/solver/sparsewalk"
	"github.com/surfmove/surfmove/pkg/lp"
)

// shortRows draws a feasible, bounded problem with rows so short and tight that every rule finds work.
func shortRows(rng *rand.Rand) *lp.Problem {
	p, point := &lp.Problem{Maximize: rng.IntN(2) == 0}, make([]float64, 5+rng.IntN(30))
	whole := func(low, high int) float64 { return float64(low + rng.IntN(high-low+1)) }
	for j := range point {
		point[j] = whole(-3, 3)
		p.Columns = append(p.Columns, lp.Column{Cost: whole(-4, 4), Lower: point[j] - whole(0, 3), Upper: point[j] + whole(0, 3)})
	}
	for range len(point) * 2 / 3 {
		var row lp.Row
		for range rng.IntN(6) {
			t := lp.Term{Column: rng.IntN(len(point)), Value: whole(-3, 3)}
			row.Terms, row.Lower = append(row.Terms, t), row.Lower+t.Value*point[t.Column]
		}
		row.Upper = row.Lower + []float64{0, 0, 2, math.Inf(1)}[rng.IntN(4)]
		p.Rows = append(p.Rows, row)
	}
	return p
}

// openEnded is shortRows with columns that lack a bound, and multiples of some of them. Its costs make
// some duals feasible, so it stays bounded.
func openEnded(rng *rand.Rand) *lp.Problem {
	p := shortRows(rng)
	p.Maximize = true
	for range len(p.Columns) / 3 {
		of, factor := rng.IntN(len(p.Columns)), []float64{1, 2, -1}[rng.IntN(3)]
		for i, row := range p.Rows {
			for _, t := range row.Terms {
				if t.Column == of {
					p.Rows[i].Terms = append(p.Rows[i].Terms, lp.Term{Column: len(p.Columns), Value: factor * t.Value})
				}
			}
		}
		p.Columns = append(p.Columns, lp.Column{Upper: 1})
	}
	for j := range p.Columns {
		c := &p.Columns[j]
		c.Cost = float64(rng.IntN(5) - 2)
		if c.Cost <= 0 && rng.IntN(2) == 0 {
			c.Upper = math.Inf(1)
		}
		if c.Cost >= 0 && rng.IntN(2) == 0 {
			c.Lower = math.Inf(-1)
		}
	}
	for _, row := range p.Rows {
		dual := -float64(rng.IntN(3))
		for _, t := range row.Terms {
			p.Columns[t.Column].Cost += dual * t.Value
		}
	}
	return p
}

func optimum(t *testing.T, p *lp.Problem) *sparsewalk.Walker {
	t.Helper()
	w := sparsewalk.New(p, sparsewalk.Own)
	_, err := w.FindStart(t.Context(), nil)
	if err == nil {
		_, _, err = w.Walk(t.Context(), 1000, nil)
	}
	if err != nil || w.Guess().Conflict {
		t.Fatalf("the walk found no optimum: %v", err)
	}
	return w
}

// slack returns how far x is inside a side.
func slack(p *lp.Problem, x []float64, s certify.Side) float64 {
	var row lp.Row
	if j := s.Constraint - len(p.Rows); j >= 0 {
		row = lp.Row{Lower: p.Columns[j].Lower, Upper: p.Columns[j].Upper, Terms: []lp.Term{{Column: j, Value: 1}}}
	} else {
		row = p.Rows[s.Constraint]
	}
	value := 0.0
	for _, t := range row.Terms {
		value += t.Value * x[t.Column]
	}
	if s.Sign < 0 {
		return value - row.Lower
	}
	return row.Upper - value
}

func TestRestoredPointsAreOptimalAndOnTheirSides(t *testing.T) {
	before, after := 0, 0
	for i := range 2000 {
		p := []func(*rand.Rand) *lp.Problem{shortRows, openEnded}[i%2](rand.New(rand.NewPCG(3, uint64(i))))
		r := presolve.Reduce(p)
		if r == nil {
			continue
		}
		before, after = before+len(p.Columns), after+len(r.Problem.Columns)
		w := optimum(t, r.Problem)
		end := w.Guess()
		guess := r.Restore(end, w.Duals())
		x, binding := guess.X, guess.Binding
		guess.NoPivots = true
		if new(certify.Checker).Prove(t.Context(), p, guess).Status != certify.Optimal {
			t.Errorf("problem %d: the sides %v do not prove the optimum", i, binding)
		}
		if got, want := p.Objective(x), p.Objective(optimum(t, p).X()); math.Abs(got-want) > 1e-8 {
			t.Errorf("problem %d: the objective is %v, want %v", i, got, want)
		}
		for k := range len(p.Rows) + len(p.Columns) {
			if min(slack(p, x, certify.Side{Constraint: k, Sign: 1}), slack(p, x, certify.Side{Constraint: k, Sign: -1})) < -1e-8 {
				t.Errorf("problem %d: constraint %d is violated", i, k)
			}
		}
		if slices.ContainsFunc(binding, func(s certify.Side) bool { return slack(p, x, s) > 1e-8 }) {
			t.Errorf("problem %d: not all of %v hold at %v", i, binding, x)
		}
		if got, want := len(p.Columns)-len(binding), len(r.Problem.Columns)-len(end.Binding); got != want {
			t.Errorf("problem %d: the face has the dimension %d, want %d", i, got, want)
		}
	}
	if before < 30_000 || 2*after > before {
		t.Errorf("%d of %d columns are left", after, before)
	}
}

func TestEachRuleRemovesItsColumn(t *testing.T) {
	inf := math.Inf(1)
	// The first three columns and these rows offer no rule anything.
	with := func(first, second lp.Column, a, b [3]float64) *lp.Problem {
		p := &lp.Problem{Maximize: true, Columns: []lp.Column{{Cost: 1, Upper: 9}, {Cost: 2, Upper: 9}, {Cost: 3, Upper: 9}, first, second}}
		for i, row := range [][3]float64{{1, -2, 4}, {3, 1, -1}, {-2, 3, 1}} {
			terms := []lp.Term{{Column: 0, Value: row[0]}, {Column: 1, Value: row[1]}, {Column: 2, Value: row[2]}, {Column: 3, Value: a[i]}, {Column: 4, Value: b[i]}}
			p.Rows = append(p.Rows, lp.Row{Lower: 5 - float64(i), Upper: 5, Terms: terms})
		}
		return p
	}
	boxed, open, dear := lp.Column{Cost: -1, Upper: 1}, lp.Column{Cost: -1, Upper: inf}, lp.Column{Cost: -5, Upper: 1}
	if r := presolve.Reduce(with(boxed, dear, [3]float64{1, 1, 2}, [3]float64{2, 2, 4})); r != nil {
		t.Errorf("a rule has applied where none should: %+v", r.Problem)
	}
	for name, p := range map[string]*lp.Problem{
		"parallel":     with(open, dear, [3]float64{1, 1, 2}, [3]float64{2, 2, 4}),
		"dominated":    with(open, dear, [3]float64{0, 1, 0}, [3]float64{0, 2, 0}),
		"implied free": with(lp.Column{Lower: -100, Upper: 100}, dear, [3]float64{1, 1, 2}, [3]float64{2, 1, 4}),
	} {
		if r := presolve.Reduce(p); r == nil || len(r.Problem.Columns) != 4 {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

func TestAConflictIsLeftToTheWalk(t *testing.T) {
	p := &lp.Problem{Columns: []lp.Column{{Upper: 1}, {Upper: 1}},
		Rows: []lp.Row{{Lower: 3, Upper: math.Inf(1), Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: 1}}}}}
	if r := presolve.Reduce(p); r != nil {
		t.Errorf("got %+v", r.Problem)
	}
}

// Each substitution searches the long row, so that all of them would take quadratic time.
func TestSubstitutionsIntoALongRowAreLimited(t *testing.T) {
	const pairs = 5000
	p, long := &lp.Problem{Maximize: true}, lp.Row{Lower: 1, Upper: pairs}
	for j := 0; j < 2*pairs; j += 2 {
		p.Columns = append(p.Columns, lp.Column{Cost: float64(j), Upper: 2}, lp.Column{Cost: 1, Upper: 2})
		p.Rows = append(p.Rows, lp.Row{Terms: []lp.Term{{Column: j, Value: 1}, {Column: j + 1, Value: -1}}})
		long.Terms = append(long.Terms, lp.Term{Column: j, Value: 1}, lp.Term{Column: j + 1, Value: 2})
	}
	p.Rows = append(p.Rows, long)
	if left := len(presolve.Reduce(p).Problem.Rows); left < pairs/2 || left >= pairs {
		t.Errorf("%d of %d rows are left", left, len(p.Rows))
	}
}
