package cplex

import (
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// model is the problem as far as it has been read.
type model struct {
	problem     lp.Problem // without its columns, until the end
	rowLines    []int
	nonzeros    int
	columns     []column
	columnIndex map[string]int
}

type column struct {
	lp.Column
	first     place
	mentions  int
	used      bool // it stands in a row or in the objective
	twoSided  bool // its first mention is in a row with variables on both sides
	continued bool // a sign or a relation follows it somewhere

	hasLower, binary bool
	// The lines that made it integer or semi-continuous and that gave its upper bound, or 0.
	integerLine, semiLine, upperLine int
}

// mention returns the index of a variable, which is new if the file has not named it yet.
func (p *parser) mention(variable token) (int, error) {
	j, known := p.columnIndex[variable.text]
	if !known {
		j = len(p.columns)
		p.columnIndex[variable.text] = j
		p.columns = append(p.columns, column{Column: lp.Column{Name: variable.text, Upper: math.Inf(1)}, first: variable.place})
	}
	c, next := &p.columns[j], p.peek(0)
	c.mentions++
	c.continued = c.continued || next.kind == relation || next.kind == sign && !next.startsLine
	if known {
		return j, nil
	}
	return j, p.checkSize(variable.place)
}

// noteTwoSided marks the columns from index first on, if their row has variables on its right too.
func (p *parser) noteTwoSided(right *expression, first int) {
	for j := first; j < len(p.columns) && !right.isConstant(); j++ {
		p.columns[j].twoSided = true
	}
}

func (p *parser) addRow(row lp.Row, at place) error {
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return p.errorAt(at, "a row cannot have the sides [%v, %v]", row.Lower, row.Upper)
	}
	if slices.ContainsFunc(row.Terms, isInfinite) {
		return p.errorAt(at, "the coefficients of a variable add up to infinity")
	}
	row.Terms = slices.DeleteFunc(row.Terms, func(t lp.Term) bool { return t.Value == 0 })
	p.problem.Rows, p.rowLines = append(p.problem.Rows, row), append(p.rowLines, at.line)
	p.nonzeros += len(row.Terms)
	return p.checkSize(at)
}

func (p *parser) checkSize(at place) error {
	if err := lp.CheckSparseSize(len(p.problem.Rows), len(p.columns), p.nonzeros); err != nil {
		return p.errorAt(at, "up to here the problem is already %w", err)
	}
	return nil
}

func (p *parser) finish() (*lp.Problem, error) {
	if len(p.columns) == 0 {
		return nil, p.errorAt(p.header.place, "the problem has no variables")
	}
	if err := p.checkNames(); err != nil {
		return nil, err
	}
	if p.constant.line != 0 && p.problem.Offset == 0 {
		offset, err := textfile.Finite(p.constant.text)
		if err != nil {
			return nil, p.errorAt(p.constant.place, "the objective's constant: %w", err)
		}
		p.problem.Offset = offset
		p.warnings.Add(p.constant.line, "the constant that GLPK put in this comment is added to the objective; other solvers skip it")
	}
	p.warnOfSlips()
	p.finishColumns()
	p.nameRows()
	return &p.problem, nil
}

// nameRows gives each row a name of its own, since answers are listed by name.
func (p *parser) nameRows() {
	rows := p.problem.Rows
	owner := make(map[string]int, len(rows))
	for i, r := range slices.Backward(rows) {
		owner[r.Name] = i
	}
	var repeated reading.Tally
	for i, r := range rows {
		if r.Name != "" && owner[r.Name] == i {
			continue
		} else if r.Name != "" {
			repeated.Add(r.Name, p.rowLines[i])
		}
		name := p.problem.RowName(i)
		for {
			if _, taken := owner[name]; !taken {
				break
			}
			name += fmt.Sprint("_", i+1)
		}
		rows[i].Name, owner[name] = name, i
	}
	repeated.Report(p.warnings, "a row whose name is taken gets its number as a suffix: %s")
}
