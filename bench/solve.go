package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/dev/glpk"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A peerProblem is a problem as peers/highs.py reads it, with its matrix by rows.
type peerProblem struct {
	Maximize        bool
	Offset          float64
	Costs, Values   []float64
	Starts, Indices []int
	Columns, Rows   peerLimits
}

// peerLimits has nil for an absent limit, since JSON has no infinity.
type peerLimits struct{ Lower, Upper []*float64 }

func (l *peerLimits) add(lower, upper float64) {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	l.Lower, l.Upper = append(l.Lower, finite(lower)), append(l.Upper, finite(upper))
}

func forHiGHS(p *lp.Problem) peerProblem {
	s := peerProblem{Maximize: p.Maximize, Offset: p.Offset, Starts: []int{0}}
	for _, c := range p.Columns {
		s.Costs = append(s.Costs, c.Cost)
		s.Columns.add(c.Lower, c.Upper)
	}
	for _, row := range p.Rows {
		for _, t := range row.Terms {
			s.Indices, s.Values = append(s.Indices, t.Column), append(s.Values, t.Value)
		}
		s.Starts = append(s.Starts, len(s.Values))
		s.Rows.add(row.Lower, row.Upper)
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
	optima := make([]float64, len(problems))
	return r.raceSolvers(r.solver(problems, optima), problems, optima)
}

// raceSolvers is solvers for a given side of ours, which must have filled optima after its first turn.
func (r *run) raceSolvers(our func() float64, problems []*lp.Problem, optima []float64) (ours, simplex, highs float64) {
	r.check(glpk.Load())
	sparse := make([]peerProblem, len(problems))
	for i, p := range problems {
		sparse[i] = forHiGHS(p)
	}
	highsPeer := startPeer(r, "highs", sparse)
	defer highsPeer.close()
	sides := []func() float64{our, func() float64 {
		answer := highsPeer.turn()
		r.agree("HiGHS", optima, answer.Values, 1e-6)
		return answer.Seconds
	}}
	for _, s := range []glpk.Settings{{Method: glpk.Primal}, {Method: glpk.Dual}, {Method: glpk.Primal, Prepare: true}, {Method: glpk.Dual, Prepare: true}} {
		sides = append(sides, func() (seconds float64) {
			var theirs []float64
			for _, p := range problems {
				result := glpk.Solve(p, s)
				seconds, theirs = seconds+result.Time.Seconds()/float64(len(problems)), append(theirs, result.Objective)
			}
			if !agrees(optima, theirs, 1e-6) {
				return math.Inf(1) // this setting has failed
			}
			return seconds
		})
	}
	best := r.race(sides...)
	if math.IsInf(slices.Min(best[2:]), 1) {
		r.check(fmt.Errorf("GLPK gives other results than we do (%s)", problems[0].Name))
	}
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
	r.target("Exact solve, `sphere`, n=50", fmt.Sprintf("GLPK (HiGHS takes %s)", duration(highs)), ours, simplex, 10, duration)
}

func (r *run) growth() {
	t := r.newTable("A solve against the dimension (`sphere`, 6n rows)", "n", "surfmove")
	for _, n := range []int{10, 20, 50, 100, 200, 500, 1000} {
		problems := r.spheres(n, max(1, 20_000/(n*n)))
		t.add(strconv.Itoa(n), duration(r.race(r.solver(problems, make([]float64, len(problems))))[0]))
	}
}
