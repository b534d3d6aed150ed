package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// model is the problem as far as it has been read.
type model struct {
	name                string
	maximize, hasSense  bool
	objectiveName       string
	objective           int // an index into rows, or -1
	hasRows, hasColumns bool
	rows                []row
	freeRows            int
	columns             []column
	nonzeros            int
	given               map[[2]int32]uint64 // for a column and a run of 64 rows, a bit for each row that has a value
	rowIndex            map[string]int
	columnIndex         map[string]int
	current             int  // the column of the last record
	integer             bool // between INTORG and INTEND
	sets                map[string]*sets
}

type row struct {
	name      string
	kind      byte
	terms     []lp.Term
	rhs, span side
}

// side is a right-hand side or a range. Its line is 0 if the file gave none.
type side struct {
	value float64
	line  int
}

// sets tracks the named sets of a section, of which only the first counts.
type sets struct{ first, current string }

func newModel() model {
	return model{
		objective: -1, rowIndex: map[string]int{}, columnIndex: map[string]int{},
		given: map[[2]int32]uint64{},
		sets:  map[string]*sets{"RHS": {}, "RANGES": {}, "BOUNDS": {}},
	}
}

func (p *parser) setSense(word string) error {
	var maximize bool
	switch strings.ToUpper(word) {
	case "MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM":
		maximize = true
	case "MIN", "MINIMIZE", "MINIMISE", "MINIMUM":
	default:
		return fmt.Errorf("the objective's sense is %.40q, not MAX or MIN", word)
	}
	if p.hasSense && p.maximize != maximize {
		return errors.New("OBJSENSE says both MAX and MIN")
	}
	p.maximize, p.hasSense = maximize, true
	return nil
}

func (p *parser) addRow(r record) error {
	if _, twice := p.rowIndex[r.name]; twice {
		return fmt.Errorf("row %.40q is declared twice", r.name)
	}
	if r.kind == "N" {
		p.freeRows++
		if p.objective < 0 && (p.objectiveName == "" || p.objectiveName == r.name) {
			p.objective = len(p.rows)
		} else {
			p.warnings.Add(p.in.Line(), "the N row %.40q is dropped, as is every N row but the objective", r.name)
		}
	}
	p.rowIndex[r.name] = len(p.rows)
	p.rows = append(p.rows, row{name: r.name, kind: r.kind[0]})
	return p.checkSize()
}

// checkSize counts dropped N rows too, since they take memory while the file is read.
func (p *parser) checkSize() error {
	if err := lp.CheckSparseSize(len(p.rows)-min(p.freeRows, 1), len(p.columns), p.nonzeros); err != nil {
		return fmt.Errorf("up to here the problem is already %w", err)
	}
	return nil
}

func (p *parser) addColumn(name string) error {
	p.columnIndex[name] = len(p.columns)
	p.columns = append(p.columns, newColumn(name))
	return p.checkSize()
}

func (p *parser) addEntries(r record) error {
	if r.entries == nil {
		return p.mark(r.kind)
	}
	if r.name != "" {
		j, known := p.columnIndex[r.name]
		if !known {
			j = len(p.columns)
			if err := p.addColumn(r.name); err != nil {
				return err
			}
		}
		p.current = j
	}
	c := &p.columns[p.current]
	c.unusedLine = 0
	if p.integer {
		c.marked = true
		c.relax(p.in.Line())
	}
	for _, e := range r.entries {
		row := &p.rows[e.index]
		run, bit := [2]int32{int32(p.current), int32(e.index / 64)}, uint64(1)<<(e.index%64)
		if p.given[run]&bit != 0 {
			return fmt.Errorf("column %.40q has a second value in row %.40q", c.Name, row.name)
		}
		p.given[run] |= bit
		switch {
		case e.index == p.objective:
			c.Cost = e.value
		case row.kind != 'N' && e.value != 0:
			row.terms = append(row.terms, lp.Term{Column: p.current, Value: e.value})
		}
		if e.index != p.objective {
			p.nonzeros++ // with zeros and dropped rows, which take memory too
		}
	}
	return p.checkSize()
}

func (p *parser) mark(kind string) error {
	switch kind {
	case "INTORG", "INTEND":
		p.integer = kind == "INTORG"
		return nil
	case "SOSORG", "SOSEND":
		return errors.New("SOS markers (special ordered sets) are not supported: only plain linear programs are")
	}
	return fmt.Errorf("the marker %.40q is not 'INTORG' or 'INTEND'", kind)
}

// inFirstSet reports whether a record of the current section counts.
func (p *parser) inFirstSet(name string) bool {
	s := p.sets[p.section]
	if name != "" {
		s.current = name
	}
	if s.first == "" {
		s.first = s.current
	}
	if s.current != s.first {
		p.warnings.Add(p.in.Line(), "the "+p.section+" set %.40q is ignored: only the first one, %.40q, counts", s.current, s.first)
	}
	return s.current == s.first
}

// setSides takes a record of RHS or RANGES.
func (p *parser) setSides(r record) error {
	if !p.inFirstSet(r.name) {
		return nil
	}
	for _, e := range r.entries {
		row := &p.rows[e.index]
		s := &row.rhs
		if p.section == "RANGES" {
			s = &row.span
			if row.kind == 'N' {
				p.warnings.Add(p.in.Line(), "the range of the N row %.40q is ignored", row.name)
			}
		}
		v := textfile.Saturate(e.value, textfile.InfiniteSide)
		if s.line != 0 && s.value != v {
			return fmt.Errorf("row %.40q already has another value in %s, on line %d", row.name, p.section, s.line)
		}
		*s = side{v, p.in.Line()}
	}
	return nil
}

// sides returns the interval that the row's type, right-hand side and range stand for.
func (r *row) sides() (lower, upper float64) {
	b, span := r.rhs.value, r.span.value
	if r.span.line == 0 && r.kind != 'E' {
		span = math.Inf(1)
	}
	downward := r.kind == 'L' || r.kind == 'E' && span < 0
	switch {
	case downward && math.IsInf(span, 0):
		return math.Inf(-1), b
	case downward:
		return reading.Sum(b, -math.Abs(span)), b
	case math.IsInf(span, 0):
		return b, math.Inf(1)
	}
	return b, reading.Sum(b, math.Abs(span))
}

func (p *parser) finish() (*lp.Problem, error) {
	if len(p.columns) == 0 {
		return nil, p.in.ErrorAt(p.sectionLine, "the COLUMNS section is empty, so the problem has no variables")
	}
	if err := p.checkUnusedColumns(); err != nil {
		return nil, err
	}
	out := &lp.Problem{Name: p.name, Maximize: p.maximizes(), Columns: p.finishColumns(), Start: p.startPoint()}
	for i, r := range p.rows {
		lower, upper := r.sides()
		switch {
		case i == p.objective && !math.IsInf(r.rhs.value, 0):
			out.Offset = 0 - r.rhs.value
		case i == p.objective || r.kind != 'N' && (math.IsInf(lower, 1) || math.IsInf(upper, -1)):
			return nil, p.in.ErrorAt(r.rhs.line, "the right-hand side of row %.40q cannot be %v", r.name, r.rhs.value)
		case r.kind != 'N':
			out.Rows = append(out.Rows, lp.Row{Name: r.name, Lower: lower, Upper: upper, Terms: r.terms})
		}
	}
	if p.objective < 0 {
		p.warnings.Add(p.sectionLine, "ROWS has no N row, so the objective is zero")
	}
	return out, nil
}
