package alfamove

import (
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// moving is a changing problem with its polytope kept up to date. An equality stays two opposite
// rows here, since a change to it would change every coordinate of its null space.
type moving struct {
	system
	polytope lp.Polytope
	sides    []side    // for each row of the polytope
	norms    []float64 // the length that each row had; 0 makes it a zero row that never binds

	edited   []bool // for each of the user's rows: its terms have changed
	reshaped bool   // a side has come or gone
	kept     []side
}

// Problem returns the problem as it stands now. Change it only through the tracker.
func (t *Tracker) Problem() *lp.Problem { return t.problem.Problem }

// SetCost sets the objective coefficient of a column.
func (t *Tracker) SetCost(column int, cost float64) error {
	m := &t.problem
	if column < 0 || column >= len(m.Columns) {
		return fmt.Errorf("there is no column %d among %d", column, len(m.Columns))
	}
	if math.IsNaN(cost * 0) {
		return fmt.Errorf("column %q cannot have the cost %v", m.ColumnName(column), cost)
	}
	m.Columns[column].Cost = cost
	return nil
}

// SetBounds sets the bounds of a column. An absent one is ±Inf.
func (t *Tracker) SetBounds(column int, lower, upper float64) error {
	m := &t.problem
	if column < 0 || column >= len(m.Columns) {
		return fmt.Errorf("there is no column %d among %d", column, len(m.Columns))
	}
	return m.setLimits(len(m.Rows)+column, &m.Columns[column].Lower, &m.Columns[column].Upper, lower, upper)
}

// SetSides sets the sides of a row. An absent one is ±Inf, so a row is removed by setting both so.
func (t *Tracker) SetSides(row int, lower, upper float64) error {
	m := &t.problem
	if row < 0 || row >= len(m.Rows) {
		return fmt.Errorf("there is no row %d among %d", row, len(m.Rows))
	}
	return m.setLimits(row, &m.Rows[row].Lower, &m.Rows[row].Upper, lower, upper)
}

// SetTerms replaces the coefficients of a row with a copy of terms.
func (t *Tracker) SetTerms(row int, terms []lp.Term) error {
	m := &t.problem
	if row < 0 || row >= len(m.Rows) {
		return fmt.Errorf("there is no row %d among %d", row, len(m.Rows))
	}
	columns := uint(len(m.Columns))
	for _, term := range terms {
		if uint(term.Column) >= columns || term.Value*0 != 0 {
			return fmt.Errorf("row %q cannot have the coefficient %v in column %d of %d", m.RowName(row), term.Value, term.Column, len(m.Columns))
		}
	}
	m.Rows[row].Terms, m.edited[row] = append(m.Rows[row].Terms[:0], terms...), true
	return nil
}

// AddRow appends a copy of a row, whose index is the number of rows before it.
func (t *Tracker) AddRow(row lp.Row) error {
	m := &t.problem
	if err := lp.CheckSize(len(m.Rows)+1, len(m.Columns)); err != nil {
		return err
	}
	if err := (&lp.Problem{Columns: m.Columns, Rows: []lp.Row{row}}).Validate(); err != nil {
		return err
	}
	for i := range m.sides {
		if m.sides[i].Constraint >= len(m.Rows) {
			m.sides[i].Constraint++ // bounds are numbered after the rows
		}
	}
	row.Terms = slices.Clone(row.Terms)
	m.Rows, m.edited, m.reshaped = append(m.Rows, row), append(m.edited, true), true
	return nil
}

func (m *moving) setLimits(constraint int, oldLower, oldUpper *float64, lower, upper float64) error {
	if !(lower <= math.MaxFloat64 && upper >= -math.MaxFloat64) {
		return fmt.Errorf("%s cannot have the limits [%v, %v]", m.name(constraint), lower, upper)
	}
	if (lower < -math.MaxFloat64) != (*oldLower < -math.MaxFloat64) || (upper > math.MaxFloat64) != (*oldUpper > math.MaxFloat64) {
		m.reshaped = true
	}
	*oldLower, *oldUpper = lower, upper
	return nil
}

// sync brings the polytope up to date, and the factorisation of the binding rows with it.
func (m *moving) sync(c *cone) {
	p, n := &m.polytope, len(m.Columns)
	stale := m.reshaped || slices.ContainsFunc(c.binding.IDs, m.isEdited)
	m.kept = sidesOf(m.kept[:0], m.sides, c.binding.IDs)
	if m.reshaped {
		m.sides = m.sides[:0]
		for constraint := range m.constraints() {
			m.sides = m.appendSides(m.sides, constraint)
		}
		rows := len(m.sides)
		p.A, p.B, p.C, m.norms = vec.Resize(p.A, rows*n), vec.Resize(p.B, rows), vec.Resize(p.C, n), vec.Resize(m.norms, rows)
	}
	m.costs(p.C)
	for i, s := range m.sides {
		if m.reshaped || m.isEdited(i) {
			m.norms[i] = m.unitRow(p.Row(i), s.Constraint)
			if s.Sign < 0 {
				vec.Scale(p.Row(i), -1)
			}
		}
		p.B[i] = s.Sign * m.limit(s) / m.norms[i]
		if !(math.Abs(p.B[i]) <= math.MaxFloat64) {
			p.B[i] = math.MaxFloat64 // the check, and not the walk, finds such a row violated
		}
	}
	if stale {
		m.refactor(c)
	}
	clear(m.edited)
	m.reshaped = false
	c.invalidate()
}

func (m *moving) isEdited(i int) bool {
	constraint := m.sides[i].Constraint
	return constraint < len(m.edited) && m.edited[constraint]
}

// refactor builds the factorisation anew from those of the kept sides that are still there.
func (m *moving) refactor(c *cone) {
	rows, lambda := c.binding.IDs, c.lambda
	c.reset(len(m.Columns))
	for at, s := range m.kept {
		i, weight := rows[at], lambda[at] // read before add writes over them
		if m.reshaped {
			i = slices.Index(m.sides, s)
		}
		if i >= 0 && m.polytope.B[i] < math.MaxFloat64 && c.add(i, m.polytope.Row(i)) {
			c.lambda[len(c.lambda)-1] = weight
		}
	}
}
