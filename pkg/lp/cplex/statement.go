package cplex

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

const anyRelation = "<=, >= or ="

func (p *parser) readObjective() error {
	if p.peek(0).kind == label {
		p.next()
		if _, tokens := p.peekHeader(); tokens > 1 || tokens == 1 && p.peek(0).startsLine {
			return nil
		}
	}
	first := p.peek(0)
	e, err := p.readExpression(anyLines)
	if err != nil {
		return err
	}
	if _, tokens := p.peekHeader(); tokens == 0 {
		return p.unexpected(p.peek(0), "+, - or Subject To")
	}
	if math.IsInf(e.constant, 0) || slices.ContainsFunc(e.terms, isInfinite) {
		return p.errorAt(first.place, "the objective is infinite")
	}
	p.problem.Offset = e.constant
	for _, t := range e.terms {
		p.columns[t.Column].Cost = t.Value
	}
	return nil
}

func isInfinite(t lp.Term) bool { return math.IsInf(t.Value, 0) }

// readConstraint reads "left relation right", or a range, "number relation middle relation number".
func (p *parser) readConstraint() error {
	start, known := p.peek(0), len(p.columns)
	row := lp.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if start.kind == label {
		row.Name = p.next().text
	}
	left, err := p.readLeftSide(start)
	if err != nil {
		return err
	}
	first := p.next()
	if first.kind != relation {
		return p.unexpected(first, "+, -, "+anyRelation)
	}
	reach := oneLine
	if left.isConstant() {
		reach = oneLineIfConstant
	}
	right, err := p.readExpression(reach)
	if err != nil {
		return err
	}
	switch {
	case p.peek(0).kind == relation && (!p.peek(0).startsLine || !right.isConstant()):
		if err := p.readRangeEnd(&row, left, first, right); err != nil {
			return err
		}
	case left.isConstant() && !right.isConstant():
		row.Terms = right.terms
		limit(&row, -first.value, reading.Sum(left.constant, -right.constant))
	default:
		p.noteTwoSided(right, known)
		for _, t := range right.terms {
			left.add(t.Column, -t.Value)
		}
		row.Terms = left.terms
		limit(&row, first.value, reading.Sum(right.constant, -left.constant))
	}
	if err := p.checkStatementEnd(); err != nil {
		return err
	}
	return p.addRow(row, start.place)
}

// readLeftSide takes the empty side that HiGHS writes for a row without entries.
func (p *parser) readLeftSide(start token) (*expression, error) {
	if p.peek(0).kind != relation {
		return p.readExpression(anyLines)
	}
	if start.kind != label {
		p.warnings.Add(start.line, "nothing stands before %v, so this is read as a row without variables", start)
	}
	return &expression{}, nil
}

func (p *parser) readRangeEnd(row *lp.Row, left *expression, first token, middle *expression) error {
	second := p.next()
	right, err := p.readExpression(oneLine)
	switch {
	case err != nil:
		return err
	case !left.isConstant() || !right.isConstant() || first.value != second.value || first.value == equal:
		return p.errorAt(second.place, "a range must be a number, an expression and a number, with <= twice or >= twice between them")
	}
	row.Terms = middle.terms
	limit(row, -first.value, reading.Sum(left.constant, -middle.constant))
	limit(row, second.value, reading.Sum(right.constant, -middle.constant))
	return nil
}

// limit makes the row less than, equal to or greater than side.
func limit(row *lp.Row, relation, side float64) {
	side = textfile.Saturate(side, textfile.InfiniteSide)
	if relation != less {
		row.Lower = side
	}
	if relation != greater {
		row.Upper = side
	}
}

// checkStatementEnd lets only a label or a header follow on the same line, lest "x <= 1 000 y" be two rows.
func (p *parser) checkStatementEnd() error {
	next := p.peek(0)
	if next.startsLine || next.kind == label {
		return nil
	}
	if _, tokens := p.peekHeader(); tokens > 0 {
		return nil
	}
	return p.unexpected(next, "the end of the line")
}
