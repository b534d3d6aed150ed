package cplex

import (
	"cmp"
	"io"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// parser reads a file in one pass, so that a problem past the size limits is refused early.
type parser struct {
	lexer
	model
	doubts
	section section
	// The first and the last token of the section's header.
	headerStart, header token
	// objectiveEnd is where the next header stands, once a look ahead has found it.
	objectiveEnd place
	warnings     *reading.Warnings
}

// Read reads a problem in the CPLEX LP format. The text may be compressed with gzip or bzip2, and in
// UTF-8, UTF-16 or a legacy code page. Errors begin with name, the line and the column. A problem
// past the limits of [lp.CheckSparseSize] gives [lp.ErrTooLarge].
//
// Columns come in the order of their first mention, with the bounds [0, ∞) unless the file gives
// others. Integer and semi-continuous ones are relaxed, with a warning. Quadratic terms, special
// ordered sets and indicators are errors.
func Read(r io.Reader, name string) (p *lp.Problem, warnings []string, err error) {
	in := textfile.NewScanner(r, name)
	ps := &parser{lexer: lexer{in: in}, model: model{columnIndex: map[string]int{}}, doubts: doubts{words: map[string]token{}}, warnings: reading.NewWarnings(in)}
	err = ps.readSections()
	err = cmp.Or(in.Err(), ps.checkSemicolons(), err)
	if err != nil {
		return nil, nil, err
	}
	p, err = ps.finish()
	if err != nil {
		return nil, nil, err
	}
	ps.warnings.DecodeNames(p, name)
	return p, append(ps.warnings.List, in.Warnings...), nil
}

func (p *parser) readSections() error {
	if first := p.peek(0); first.kind == endOfFile {
		return p.errorAt(first.place, "the file is empty, or has only comments")
	}
	for p.section != end {
		if err := p.readStatement(); err != nil {
			return err
		}
	}
	// A constraint that begins with a variable named end must not pass for the end.
	for t := p.next(); t.kind != endOfFile; t = p.next() {
		if t.kind == relation {
			return p.errorAt(p.header.place, "the problem ends here, but a constraint or a bound follows on line %d", t.line)
		}
		p.warnings.Add(t.line, "the text after End is ignored")
	}
	return nil
}

func (p *parser) readStatement() error {
	s, tokens := p.peekHeader()
	next := p.peek(0)
	switch {
	case tokens > 0:
		return p.enter(s, tokens)
	case next.kind == endOfFile:
		return p.errorAt(next.place, "the file ends without End, so it may be cut off: add that line if it is whole")
	case p.section == beginning:
		return p.unexpected(next, "Minimize or Maximize")
	case p.section.isObjective():
		return p.readObjective()
	case p.section == constraints:
		return p.readConstraint()
	case p.section == bounds:
		return p.readBound()
	case p.section.isList():
		return p.readListed()
	}
	return p.errorAt(p.headerStart.place, "%s are"+onlyLinear, unsupported[p.section])
}
