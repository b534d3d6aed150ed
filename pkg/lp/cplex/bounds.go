package cplex

import (
	"math"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// readBound reads "x free", or a variable with a number on one side or both.
func (p *parser) readBound() error {
	var before token
	var side float64
	var err error
	if isFree(p.peek(1)) || p.isComparedWithNumber() {
		p.takeInfinityAsName()
	}
	if first := p.peek(0); first.kind == sign || first.kind == number {
		side, err = p.readNumber()
		if err != nil {
			return err
		}
		before = p.next()
		if before.kind != relation {
			return p.unexpected(before, anyRelation+" (a bound has no coefficient)")
		}
	}
	variable, c, err := p.readVariable()
	if err != nil {
		return err
	}
	if before.kind == relation {
		c.bound(-before.value, side, variable.line)
	}
	switch after := p.peek(0); {
	case after.kind == relation && before.kind == relation && (after.value != before.value || after.value == equal):
		return p.errorAt(after.place, "two bounds on one line need <= twice or >= twice")
	case after.kind == relation:
		p.next()
		side, err = p.readNumber()
		if err != nil {
			return err
		}
		c.bound(after.value, side, variable.line)
	case before.kind != relation && isFree(after):
		p.next()
		c.bound(greater, math.Inf(-1), variable.line)
		c.bound(less, math.Inf(1), variable.line)
	case before.kind != relation:
		return p.unexpected(after, "free, "+anyRelation)
	}
	if math.IsInf(c.Lower, 1) || math.IsInf(c.Upper, -1) {
		return p.errorAt(variable.place, "%v cannot have the bounds [%v, %v]", variable, c.Lower, c.Upper)
	}
	if p.peek(0).kind == name || p.beginsBound(0) {
		return nil // several bounds may share a line
	}
	return p.checkStatementEnd()
}

// readVariable returns a name and its column, which is valid until the next variable is read.
func (p *parser) readVariable() (token, *column, error) {
	p.takeInfinityAsName()
	variable := p.next()
	if variable.kind != name {
		return variable, nil, p.unexpected(variable, "a variable")
	}
	j, err := p.mention(variable)
	return variable, &p.columns[j], err
}

func (p *parser) readNumber() (float64, error) {
	factor := p.readSigns()
	t := p.next()
	if t.kind != number {
		return 0, p.unexpected(t, "a number")
	}
	return textfile.Saturate(factor*t.value, textfile.InfiniteBound), nil
}

// bound makes the column less than, equal to or greater than side.
func (c *column) bound(relation, side float64, line int) {
	if relation != less {
		c.Lower, c.hasLower = side, true
	}
	if relation != greater {
		c.Upper, c.upperLine = side, line
	}
}

// readListed reads a name in a list of integer, binary or semi-continuous variables.
func (p *parser) readListed() error {
	variable, c, err := p.readVariable()
	if err != nil {
		return err
	}
	if p.section == semis {
		c.semiLine = variable.line
	} else {
		c.integerLine, c.binary = variable.line, c.binary || p.section == binaries
	}
	return nil
}

// finishColumns applies the conventions that depend on all that the file says of a column.
func (p *parser) finishColumns() {
	var integer, semi, negative, unused reading.Tally
	for _, c := range p.columns {
		if c.integerLine != 0 {
			integer.Add(c.Name, c.integerLine)
		}
		if c.binary {
			c.Lower, c.Upper = max(c.Lower, 0), min(c.Upper, 1)
		}
		if c.semiLine != 0 {
			c.Lower, c.Upper = min(c.Lower, 0), max(c.Upper, 0)
			semi.Add(c.Name, c.semiLine)
		}
		if c.Upper < 0 && !c.hasLower {
			negative.Add(c.Name, c.upperLine)
		}
		if !c.used {
			unused.Add(c.Name, c.first.line)
		}
		p.problem.Columns = append(p.problem.Columns, c.Column)
	}
	integer.Report(p.warnings, reading.IntegerWarning)
	semi.Report(p.warnings, reading.SemiWarning)
	negative.Report(p.warnings, "a negative upper bound leaves the lower one at 0, so nothing is feasible; write -inf <= before the name to free it: %s")
	unused.Report(p.warnings, reading.UnusedWarning)
}
