// Package answers writes the solutions of a problem set as a table, with a row for each problem.
package answers

import (
	"encoding/csv"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/files/csvtext"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Table takes the answers in order.
type Table interface {
	Add(i int, a *problems.Answer) error
	// Finish writes what is left.
	Finish() error
}

// writers gives the table for each ending of a file's name.
var writers = map[string]func(io.Writer, problems.Set) (Table, error){".csv": newCSV, ".arrow": NewArrow, ".feather": NewArrow}

// WriterFor returns the function that begins a table in the format that path ends in, or nil.
func WriterFor(path string) func(io.Writer, problems.Set) (Table, error) {
	return writers[strings.ToLower(filepath.Ext(path))]
}

// Steps counts all the steps to an answer.
func Steps(a *problems.Answer) int { return a.StartSteps + a.Steps + a.Pivots }

func objectiveOf(a *problems.Answer) float64 {
	if a.X == nil || a.Status == alfamove.Unbounded {
		return math.NaN()
	}
	return a.Objective
}

// vector is one of an answer's, with the length that it has where it is not absent.
type vector struct {
	values []float64
	length int
}

func vectorsOf(a *problems.Answer) [3]vector {
	return [...]vector{{a.X, a.Columns}, {a.Duals, a.Rows}, {a.ReducedCosts, a.Columns}}
}

func (v vector) at(i int) float64 {
	if i >= len(v.values) {
		return math.NaN()
	}
	return v.values[i]
}

// csvTable has a column for each variable and row, where all problems share them.
type csvTable struct {
	out    *csv.Writer
	files  problems.Files
	base   *lp.Problem
	record []string
}

func newCSV(w io.Writer, set problems.Set) (Table, error) {
	t := &csvTable{out: csv.NewWriter(w)}
	heading := []string{"problem", "status", "objective", "steps"}
	switch set := set.(type) {
	case *problems.Instances:
		t.base = set.Base
	case problems.Files:
		t.files, heading = set, []string{"problem", "name", "status", "objective", "steps"}
		if len(set) == 1 {
			t.base = set[0].Problem
		}
	}
	add := func(prefix string, count int, name func(int) string) {
		for i := range count {
			heading = append(heading, prefix+name(i))
		}
	}
	if p := t.base; p != nil {
		add("x:", len(p.Columns), p.ColumnName)
		add("dual:", len(p.Rows), p.RowName)
		add("reduced_cost:", len(p.Columns), p.ColumnName)
	}
	return t, t.out.Write(heading)
}

func cellOf(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (t *csvTable) Add(i int, a *problems.Answer) error {
	t.record = append(t.record[:0], strconv.Itoa(i))
	if t.files != nil {
		t.record = append(t.record, csvtext.Cell(t.files.Name(i)))
	}
	t.record = append(t.record, string(a.Status), cellOf(objectiveOf(a)), strconv.Itoa(Steps(a)))
	for _, v := range vectorsOf(a) {
		for j := 0; j < v.length && t.base != nil; j++ {
			t.record = append(t.record, cellOf(v.at(j)))
		}
	}
	return t.out.Write(t.record)
}

func (t *csvTable) Finish() error {
	t.out.Flush()
	return t.out.Error()
}
