package mps

import (
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

type column struct {
	lp.Column
	marked             bool // it stands between integer markers
	hasLower, hasUpper bool
	// unusedLine is where BOUNDS first named a column that COLUMNS does not have, or 0.
	unusedLine int
	// The lines that made it integer or semi-continuous and that gave its upper bound, or 0.
	integerLine, semiLine, upperLine int
}

func newColumn(name string) column {
	return column{Column: lp.Column{Name: name, Upper: math.Inf(1)}}
}

func (c *column) relax(line int) {
	if c.integerLine == 0 {
		c.integerLine = line
	}
}

func (p *parser) setBound(r record) error {
	if !p.inFirstSet(r.name) {
		return nil
	}
	j, known := p.columnIndex[r.column]
	if !known {
		j = len(p.columns)
		if err := p.addColumn(r.column); err != nil {
			return err
		}
		p.columns[j].unusedLine = p.in.Line()
	}
	c, line, inf := &p.columns[j], p.in.Line(), math.Inf(1)
	v := textfile.Saturate(r.bound, textfile.InfiniteBound)
	c.hasUpper = c.hasUpper || r.kind != "LO" && r.kind != "LI" && r.kind != "MI"
	switch r.kind {
	case "UP", "UI":
		c.Upper, c.upperLine = v, line
	case "LO", "LI":
		c.Lower, c.hasLower = v, true
	case "FX":
		c.Lower, c.Upper, c.hasLower = v, v, true
	case "FR":
		c.Lower, c.Upper, c.hasLower = -inf, inf, true
	case "MI":
		c.Lower, c.hasLower = -inf, true
	case "PL":
		c.Upper = inf
	case "BV":
		c.Lower, c.Upper, c.hasLower = 0, 1, true
	case "SC", "SI":
		c.Upper, c.upperLine, c.semiLine = v, line, line
		if v == 0 {
			c.Upper = inf
		}
	}
	switch r.kind {
	case "UI", "LI", "BV", "SI":
		c.relax(line)
	}
	if c.Lower == inf || c.Upper == -inf {
		return fmt.Errorf("the %s bound of column %.40q cannot be %v", r.kind, c.Name, v)
	}
	return nil
}

// finishColumns applies the conventions that depend on all of a column's records.
func (p *parser) finishColumns() []lp.Column {
	out := make([]lp.Column, len(p.columns))
	var integer, binary, freed, semi, unused reading.Tally
	for j, c := range p.columns {
		if c.unusedLine != 0 {
			unused.Add(c.Name, c.unusedLine)
		}
		if c.integerLine != 0 {
			integer.Add(c.Name, c.integerLine)
		}
		if c.marked && !c.hasLower && !c.hasUpper {
			c.Upper = 1
			binary.Add(c.Name, c.integerLine)
		}
		if c.Upper < 0 && !c.hasLower {
			c.Lower = math.Inf(-1)
			freed.Add(c.Name, c.upperLine)
		}
		if c.semiLine != 0 {
			c.Lower, c.Upper = min(c.Lower, 0), max(c.Upper, 0)
			semi.Add(c.Name, c.semiLine)
		}
		out[j] = c.Column
	}
	integer.Report(p.warnings, reading.IntegerWarning)
	binary.Report(p.warnings, "integer columns without a bound record get the bounds [0, 1]: %s")
	freed.Report(p.warnings, "a negative upper bound without a lower one makes the lower bound -infinity: %s")
	semi.Report(p.warnings, reading.SemiWarning)
	unused.Report(p.warnings, reading.UnusedWarning)
	return out
}

// checkUnusedColumns refuses a column that only BOUNDS has, where its name seems to be a mistake.
func (p *parser) checkUnusedColumns() error {
	mentions := make([]reading.Mention, len(p.columns))
	for j, c := range p.columns {
		mentions[j] = reading.Mention{Name: c.Name, Used: c.unusedLine == 0, HasLower: c.hasLower, HasUpper: c.hasUpper}
		_, isRow := p.rowIndex[c.Name]
		switch {
		case c.unusedLine != 0 && isRow:
			return p.in.ErrorAt(c.unusedLine, "unknown column %.40q: that is a row, whose limits belong in RHS and RANGES", c.Name)
		case c.unusedLine != 0 && c.Name == p.sets["BOUNDS"].first:
			return p.in.ErrorAt(c.unusedLine, "the record names the set %.40q, but no column", c.Name)
		}
	}
	wrong, meant, found := reading.FindMisspelt(mentions)
	if !found || p.signed {
		return nil
	}
	return p.in.ErrorAt(p.columns[wrong].unusedLine, "unknown column %.40q: is it %.40q, misspelt? If it is a column of its own, give it a cost of 0 in COLUMNS",
		p.columns[wrong].Name, p.columns[meant].Name)
}
