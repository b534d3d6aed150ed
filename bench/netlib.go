package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// No Netlib problem should take more than worstNetlibRatio times GLPK's time.
const worstNetlibRatio = 15

// A sizeClass gathers our time over each peer's, for the problems up to a number of columns.
type sizeClass struct {
	name            string
	columns, rounds int
	target          float64 // for the mean ratio to GLPK
	problems        []string
	glpk, highs     []float64
}

func (r *run) netlib() {
	if r.netlibDir == "" {
		r.note("No folder was given with -netlib, so its table is left out.")
		return
	}
	small := &sizeClass{name: "up to 1,000", columns: 1000, target: 2, rounds: r.rounds}
	large := &sizeClass{name: "more than 1,000", columns: math.MaxInt, target: 2.5, rounds: 1}
	records := [][]string{{"problem", "rows", "columns", "nonzeros", "surfmove_seconds", "glpk_seconds", "highs_seconds", "over_glpk"}}
	for _, p := range r.readProblems() {
		class := large
		if len(p.Columns) <= small.columns {
			class = small
		}
		ours, simplex, highs, solved := r.raceOne(p, class.rounds)
		if !solved {
			continue
		}
		class.problems, class.glpk, class.highs = append(class.problems, p.Name), append(class.glpk, ours/simplex), append(class.highs, ours/highs)
		record := []string{p.Name, strconv.Itoa(len(p.Rows)), strconv.Itoa(len(p.Columns)), strconv.Itoa(p.Nonzeros())}
		for _, v := range []float64{ours, simplex, highs, ours / simplex} {
			record = append(record, strconv.FormatFloat(rounded(v), 'f', -1, 64))
		}
		records = append(records, record)
	}
	t := r.newTable("Netlib: our time over a peer's", "Columns", "Problems", "Over GLPK", "Target", "Met", "Over HiGHS")
	small.addMean(t)
	large.addMean(t)
	large.addWorst(t)
	if r.netlibCSV != "" && r.err == nil {
		r.check(atomicfile.Write(r.netlibCSV, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) }))
	}
}

func (c *sizeClass) addMean(t *table) {
	if len(c.glpk) > 0 {
		ratio := stat.GeometricMean(c.glpk, nil)
		t.add(c.name, fmt.Sprint("the geometric mean of ", len(c.glpk)), times(ratio), "at most "+times(c.target), verdict(ratio <= c.target),
			times(stat.GeometricMean(c.highs, nil)))
	}
}

func (c *sizeClass) addWorst(t *table) {
	if len(c.glpk) > 0 {
		worst := floats.MaxIdx(c.glpk)
		t.add(c.name, "the worst, "+c.problems[worst], times(c.glpk[worst]), "at most "+times(worstNetlibRatio), verdict(c.glpk[worst] <= worstNetlibRatio),
			times(c.highs[worst]))
	}
}

// readProblems returns the folder's MPS problems, named after their files, the smallest first.
func (r *run) readProblems() (problems []*lp.Problem) {
	entries, err := os.ReadDir(r.netlibDir)
	r.check(err)
	for _, entry := range entries {
		name, isMPS := strings.CutSuffix(strings.TrimSuffix(entry.Name(), ".gz"), ".mps")
		if !isMPS {
			continue
		}
		p, _, err := lpfile.Read(filepath.Join(r.netlibDir, entry.Name()))
		if err != nil {
			r.check(err)
			return nil
		}
		p.Name, problems = strings.TrimPrefix(name, "lp_"), append(problems, p)
	}
	slices.SortStableFunc(problems, func(a, b *lp.Problem) int { return len(a.Columns) - len(b.Columns) })
	return problems
}

// raceOne leaves out a problem that is proved to have no optimum: the peers' tolerances may judge it otherwise.
func (r *run) raceOne(p *lp.Problem, rounds int) (ours, simplex, highs float64, solved bool) {
	var s *alfamove.Solution
	solve := timed(1, func() int {
		var err error
		s, err = alfamove.Solve(r.ctx, p, alfamove.Options{})
		r.check(err)
		return 1
	})
	first := solve()
	if r.err == nil && !s.Status.Verdict() {
		r.check(fmt.Errorf("%s was not solved", p.Name))
	}
	if r.err != nil {
		return 0, 0, 0, false
	}
	if s.Status != alfamove.Optimal {
		r.note(fmt.Sprintf("%s is proved %s, and is left out.", p.Name, s.Status))
		return 0, 0, 0, false
	}
	if rounds == 1 {
		solve = func() float64 { return first }
	}
	defer func(all int) { r.rounds = all }(r.rounds)
	r.rounds = rounds
	ours, simplex, highs = r.raceSolvers(solve, []*lp.Problem{p}, []float64{s.Objective})
	return ours, simplex, highs, r.err == nil
}
