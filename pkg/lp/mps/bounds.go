package mps

import (
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// infiniteBound is the smallest of the values that solvers write for "no bound".
const infiniteBound = 1e20

type column struct {
	lp.Column
	inRow             []uint64 // a bit for each row that has given it a value
	marked            bool     // it stands between integer markers
	bounded, hasLower bool
	// The lines that made it integer or semi-continuous and that gave its upper bound, or 0.
	integerLine, semiLine, upperLine int
}

func newColumn(name string, rows int) column {
	return column{Column: lp.Column{Name: name, Upper: math.Inf(1)}, inRow: make([]uint64, (rows+63)/64)}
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
	c, line, inf := &p.columns[r.entries[0].index], p.in.Line(), math.Inf(1)
	v := textfile.Saturate(r.entries[0].value, infiniteBound)
	c.bounded = true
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
	var integer, binary, freed, semi tally
	for j, c := range p.columns {
		if c.integerLine != 0 {
			integer.add(c.Name, c.integerLine)
		}
		if c.marked && !c.bounded {
			c.Upper = 1
			binary.add(c.Name, c.integerLine)
		}
		if c.Upper < 0 && !c.hasLower {
			c.Lower = math.Inf(-1)
			freed.add(c.Name, c.upperLine)
		}
		if c.semiLine != 0 {
			c.Lower, c.Upper = min(c.Lower, 0), max(c.Upper, 0)
			semi.add(c.Name, c.semiLine)
		}
		out[j] = c.Column
	}
	integer.report(p, "integer columns are relaxed to continuous ones: %s")
	binary.report(p, "integer columns without a bound record get the bounds [0, 1]: %s")
	freed.report(p, "a negative upper bound without a lower one makes the lower bound -infinity: %s")
	semi.report(p, "semi-continuous columns are relaxed to every value from zero to their bounds: %s")
	return out
}

// tally gathers the columns that share a warning.
type tally struct {
	first       string
	line, count int
}

func (t *tally) add(name string, line int) {
	if t.count++; t.count == 1 {
		t.first, t.line = name, line
	}
}

func (t *tally) report(p *parser, format string) {
	switch {
	case t.count == 1:
		p.warn(t.line, format, fmt.Sprintf("%.40q", t.first))
	case t.count > 1:
		p.warn(t.line, format, fmt.Sprintf("%.40q and %d more", t.first, t.count-1))
	}
}
