package cplex

import (
	"math"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// expression is a sum of terms and a constant. Each column has one term at most.
type expression struct {
	terms    []lp.Term
	position map[int]int // of each column's term
	constant float64
}

func (e *expression) add(column int, value float64) {
	if i, ok := e.position[column]; ok {
		e.terms[i].Value = reading.Sum(e.terms[i].Value, value)
		return
	}
	if e.position == nil {
		e.position = map[int]int{}
	}
	e.position[column] = len(e.terms)
	e.terms = append(e.terms, lp.Term{Column: column, Value: value})
}

func (e *expression) isConstant() bool { return len(e.terms) == 0 }

// extent says how far an expression may run. The format has no mark for a statement's end, and
// "x >= 2" may be followed by a row that begins with "- y".
type extent int

const (
	anyLines          extent = iota
	oneLine                  // a right-hand side
	oneLineIfConstant        // what follows "2 <=": a right-hand side, or the middle of a range
)

// readExpression reads one term or more.
func (p *parser) readExpression(reach extent) (*expression, error) {
	e := &expression{}
	for {
		if err := p.readTerm(e, reach); err != nil {
			return nil, err
		}
		next := p.peek(0)
		if next.kind != sign || next.startsLine && e.endsWithLine(reach) {
			return e, nil
		}
		p.noteSign()
	}
}

func (e *expression) endsWithLine(reach extent) bool {
	return reach == oneLine || reach == oneLineIfConstant && e.isConstant()
}

func (p *parser) readSigns() float64 {
	product := 1.0
	for p.peek(0).kind == sign {
		product *= p.next().value
	}
	return product
}

func (p *parser) readTerm(e *expression, reach extent) error {
	value := p.readSigns()
	if p.peek(0).kind == number && isInfinityWord(p.peek(0).text) && !p.standsAsSide(e, reach) {
		p.takeInfinityAsName()
	}
	first := p.peek(0)
	if strings.EqualFold(first.text, "nan") && !p.isColumn(first) {
		return p.errorAt(first.place, "%v where a number must be: the program that wrote the file had no value for it", first)
	}
	if first.kind == number {
		value *= p.next().value
		p.noteExponent(first)
		if !p.peek(0).startsLine || !e.endsWithLine(reach) {
			p.takeInfinityAsName()
		}
		if !p.variableFollows(e, reach) {
			e.constant = reading.Sum(e.constant, value)
			if math.IsNaN(e.constant) {
				return p.errorAt(first.place, "infinities of both signs are added")
			}
			return nil
		}
		if next := p.peek(0); next.startsLine && next.kind == name && reach != anyLines && p.writer == unsigned {
			p.warnings.Add(first.line, "%v is read as the coefficient of %v on the next line: if a new row begins there, give it a name", first, next)
		}
		if p.peek(0).kind == times {
			p.next()
		}
	}
	variable := p.next()
	switch after := p.peek(0); {
	case variable.kind != name && first.kind == number:
		return p.unexpected(variable, "a variable")
	case variable.kind != name:
		return p.unexpected(variable, "a number or a variable")
	case math.IsInf(value, 0):
		return p.errorAt(first.place, "the coefficient of %v is infinite", variable)
	case after.kind == times && p.peek(1).kind == number:
		return p.errorAt(after.place, "a coefficient must stand before its variable")
	case after.kind == times:
		return p.errorAt(after.place, quadratic)
	}
	j, err := p.mention(variable)
	if err != nil {
		return err
	}
	p.columns[j].used = true
	e.add(j, value)
	return nil
}

// standsAsSide reports whether the next token is all of one side of a row, whose other has a variable.
func (p *parser) standsAsSide(e *expression, reach extent) bool {
	after := p.peek(1)
	switch {
	case after.kind == name && !after.startsLine, after.kind == times:
		return true // an infinite coefficient, which is refused
	case !e.isConstant():
		return false
	case reach == anyLines:
		return after.kind == relation && !p.isComparedWithNumber()
	}
	return after.kind != relation && (after.kind != sign || after.startsLine)
}

// variableFollows reports whether the number just read is a coefficient, and no constant.
func (p *parser) variableFollows(e *expression, reach extent) bool {
	next, endsWithLine := p.peek(0), e.endsWithLine(reach)
	switch {
	case next.startsLine && endsWithLine:
		return false
	case next.kind != name:
		return next.kind == times
	case !endsWithLine && !p.section.isObjective() && (reach == anyLines || !next.startsLine):
		return true
	}
	s, headerTokens := p.peekHeader()
	// On the number's line, "3 gen" is a term. A model typed on one line ends in "<= 3 end".
	return headerTokens == 0 || headerTokens == 1 && !next.startsLine && (p.isColumn(next) || p.section.isObjective() && s != constraints)
}
