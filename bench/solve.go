package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/glpk"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// A sparseProblem is a minimisation as SciPy takes it: A_ub·x ≤ b_ub and A_eq·x = b_eq.
type sparseProblem struct {
	Costs        []float64
	Sense        float64
	Offset       float64
	Bounds       [][2]*float64
	Below, Equal sparseRows
}

type sparseRows struct {
	Rows, Columns []int
	Values, Sides []float64
}

func (s *sparseRows) add(terms []lp.Term, sign, side float64) {
	if math.IsInf(side, 0) {
		return
	}
	for _, t := range terms {
		s.Rows, s.Columns, s.Values = append(s.Rows, len(s.Sides)), append(s.Columns, t.Column), append(s.Values, sign*t.Value)
	}
	s.Sides = append(s.Sides, sign*side)
}

func forSciPy(p *lp.Problem) sparseProblem {
	s := sparseProblem{Sense: 1, Offset: p.Offset}
	if p.Maximize {
		s.Sense = -1
	}
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	for _, c := range p.Columns {
		s.Costs, s.Bounds = append(s.Costs, s.Sense*c.Cost), append(s.Bounds, [2]*float64{finite(c.Lower), finite(c.Upper)})
	}
	for _, row := range p.Rows {
		if row.Lower == row.Upper {
			s.Equal.add(row.Terms, 1, row.Upper)
		} else {
			s.Below.add(row.Terms, 1, row.Upper)
			s.Below.add(row.Terms, -1, row.Lower)
		}
	}
	return s
}

// solver returns the side that solves the problems with certificates, and keeps their optima.
func (r *run) solver(problems []*lp.Problem, optima []float64) func() float64 {
	return timed(1, func() int {
		for i, p := range problems {
			if s, err := alfamove.Solve(r.ctx, p, alfamove.Options{}); err != nil || s.Status != alfamove.Optimal {
				r.check(err)
				r.check(fmt.Errorf("problem %d (%s) was not solved", i, p.Name))
			} else {
				optima[i] = s.Objective
			}
		}
		return len(problems)
	})
}

// solvers returns the seconds for a problem of ours, of GLPK and of HiGHS, each at its best setting.
func (r *run) solvers(problems []*lp.Problem) (ours, simplex, highs float64) {
	r.check(glpk.Load())
	optima, sparse := make([]float64, len(problems)), make([]sparseProblem, len(problems))
	for i, p := range problems {
		sparse[i] = forSciPy(p)
	}
	sides := []func() float64{r.solver(problems, optima), func() float64 {
		answer := peer(r, "highs", sparse)
		r.agree("HiGHS", optima, answer.Values, 1e-6)
		r.note(answer.About)
		return answer.Seconds
	}}
	for _, s := range []glpk.Settings{{Method: glpk.Primal}, {Method: glpk.Dual}, {Method: glpk.Primal, Prepare: true}, {Method: glpk.Dual, Prepare: true}} {
		sides = append(sides, func() (seconds float64) {
			var theirs []float64
			for _, p := range problems {
				result := glpk.Solve(p, s)
				seconds, theirs = seconds+result.Time.Seconds()/float64(len(problems)), append(theirs, result.Objective)
			}
			r.agree("GLPK", optima, theirs, 1e-6)
			return seconds
		})
	}
	best := r.race(sides...)
	return best[0], slices.Min(best[2:]), best[1]
}

func (r *run) spheres(n, count int) (problems []*lp.Problem) {
	for _, in := range r.instances(n, count) {
		problems = append(problems, in.Problem())
	}
	return problems
}

func (r *run) solve() {
	ours, simplex, _ := r.solvers(r.spheres(10, 300))
	r.target("Exact solve, `sphere`, n=10", "GLPK", ours, simplex, 3, duration)
	ours, simplex, highs := r.solvers(r.spheres(50, 20))
	r.target("Exact solve, `sphere`, n=50", fmt.Sprintf("the faster of GLPK (%s) and HiGHS (%s)", duration(simplex), duration(highs)), ours, min(simplex, highs), 8, duration)
}

func (r *run) netlib() {
	if r.netlibDir == "" {
		r.note("No folder was given with -netlib, so its table is left out.")
		return
	}
	entries, err := os.ReadDir(r.netlibDir)
	r.check(err)
	t := r.newTable("Netlib problems", "Problem", "Rows", "Columns", "surfmove", "GLPK", "HiGHS", "Ratio to the faster")
	for _, entry := range entries {
		name, isMPS := strings.CutSuffix(entry.Name(), ".mps")
		if !isMPS {
			continue
		}
		p, _, err := lpfile.Read(filepath.Join(r.netlibDir, entry.Name()))
		r.check(err)
		if r.err != nil {
			return
		}
		ours, simplex, highs := r.solvers([]*lp.Problem{p})
		t.add(strings.TrimPrefix(name, "lp_"), strconv.Itoa(len(p.Rows)), strconv.Itoa(len(p.Columns)), duration(ours), duration(simplex), duration(highs), times(min(simplex, highs)/ours))
	}
}

func (r *run) growth() {
	t := r.newTable("A solve against the dimension (`sphere`, 6n rows)", "n", "surfmove")
	for _, n := range []int{10, 20, 50, 100, 200, 500, 1000} {
		problems := r.spheres(n, max(1, 20_000/(n*n)))
		t.add(strconv.Itoa(n), duration(r.race(r.solver(problems, make([]float64, len(problems))))[0]))
	}
}
