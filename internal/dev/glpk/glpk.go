// Package glpk calls the GNU Linear Programming Kit in this process, where it is installed. Tests
// check against it and the benchmarks time it. The product does not use it.
package glpk

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Method is one of GLPK's ways to solve.
type Method int

// The methods. Rational follows Primal with the simplex method in exact arithmetic.
const (
	Primal Method = iota
	Dual
	Rational
)

// Settings choose how GLPK runs.
type Settings struct {
	Method Method
	// Prepare scales the problem and builds an advanced first basis, as glpsol does.
	Prepare bool
}

// Result is GLPK's answer. Status is "optimal", "infeasible", "unbounded" or "undefined".
type Result struct {
	Status    string
	Objective float64
	// Time leaves out the loading of the problem.
	Time time.Duration
}

// Constants of glpk.h.
const (
	glpMin, glpMax                    = 1, 2
	glpFR, glpLO, glpUP, glpDB, glpFX = 1, 2, 3, 4, 5
	glpNoFeas, glpOpt, glpUnbnd       = 4, 5, 6
	glpDualP                          = 2
	glpSFAuto                         = 0x80
)

// simplexParameters has the size of glp_smcp, and names its first fields.
type simplexParameters struct {
	messages, method int32
	_                [43]float64
}

var c struct {
	create                  func() uintptr
	destroy                 func(p uintptr)
	terminal                func(on int32) int32
	direction               func(p uintptr, direction int32)
	addRows, addColumns     func(p uintptr, n int32) int32
	rowBounds, columnBounds func(p uintptr, i, kind int32, lower, upper float64)
	cost                    func(p uintptr, j int32, value float64)
	row                     func(p uintptr, i, n int32, columns []int32, values []float64)
	scale, crash            func(p uintptr, flags int32)
	defaults                func(*simplexParameters)
	simplex, exact          func(uintptr, *simplexParameters) int32
	status                  func(p uintptr) int32
	objective               func(p uintptr) float64
}

// Load loads the library, once, and reports if there is none.
var Load = sync.OnceValue(load)

// Solve solves a problem that has a row and a column, and no repeated terms. Load must have succeeded.
func Solve(p *lp.Problem, settings Settings) Result {
	runtime.LockOSThread() // GLPK keeps its state for each thread
	defer runtime.UnlockOSThread()
	c.terminal(0)
	problem := build(p)
	defer c.destroy(problem)
	var parameters simplexParameters
	c.defaults(&parameters)
	parameters.messages = 0
	if settings.Method == Dual {
		parameters.method = glpDualP
	}

	began := time.Now()
	if settings.Prepare {
		c.scale(problem, glpSFAuto)
		c.crash(problem, 0)
	}
	c.simplex(problem, &parameters)
	if settings.Method == Rational {
		c.exact(problem, &parameters)
	}
	result := Result{Time: time.Since(began), Status: "undefined", Objective: c.objective(problem) + p.Offset}
	if status, ok := map[int32]string{glpOpt: "optimal", glpNoFeas: "infeasible", glpUnbnd: "unbounded"}[c.status(problem)]; ok {
		result.Status = status
	}
	return result
}

func build(p *lp.Problem) uintptr {
	if len(p.Rows) == 0 || len(p.Columns) == 0 {
		panic(fmt.Sprintf("glpk: %q is empty, which would abort the process", p.Name))
	}
	problem := c.create()
	c.direction(problem, glpMin)
	if p.Maximize {
		c.direction(problem, glpMax)
	}
	c.addRows(problem, int32(len(p.Rows)))
	c.addColumns(problem, int32(len(p.Columns)))
	for j, column := range p.Columns {
		c.columnBounds(problem, int32(j+1), boundKind(column.Lower, column.Upper), column.Lower, column.Upper)
		c.cost(problem, int32(j+1), column.Cost)
	}
	for i, row := range p.Rows {
		c.rowBounds(problem, int32(i+1), boundKind(row.Lower, row.Upper), row.Lower, row.Upper)
		columns, values := []int32{0}, []float64{0} // GLPK counts from 1
		for _, t := range row.Terms {
			columns, values = append(columns, int32(t.Column+1)), append(values, t.Value)
		}
		c.row(problem, int32(i+1), int32(len(row.Terms)), columns, values)
	}
	return problem
}

func boundKind(lower, upper float64) int32 {
	switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
	case noLower && noUpper:
		return glpFR
	case noUpper:
		return glpLO
	case noLower:
		return glpUP
	case lower == upper:
		return glpFX
	}
	return glpDB
}
