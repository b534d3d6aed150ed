package alfamove

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Problem returns the problem as it stands now. Change it only through the tracker.
func (t *Tracker) Problem() *lp.Problem { return t.problem.Problem }

// SetNumbers takes the offset and all costs, bounds and sides from an instance: a problem with the
// same matrix, which is not read. After an error nothing has changed.
func (t *Tracker) SetNumbers(instance *lp.Problem) error {
	m := &t.problem
	if err := m.checkShape(instance); err != nil {
		return err
	}
	m.findChanges(instance)
	if err := m.checkChanges(instance); err != nil {
		return err
	}
	m.Offset, m.repriced = instance.Offset, m.repriced || len(m.priced) > 0
	for _, constraint := range m.shifted {
		lower, upper := certify.Limits(instance, constraint)
		m.moveLimits(constraint, lower, upper)
	}
	for _, j := range m.priced {
		m.Columns[j].Cost = instance.Columns[j].Cost
	}
	return nil
}

// findChanges lists the constraints whose limits differ in p, and the columns whose costs do.
func (m *moving) findChanges(p *lp.Problem) {
	shifted, priced := m.shifted[:0], m.priced[:0]
	rows, columns := p.Rows, p.Columns
	ownRows, ownColumns := m.Rows[:len(rows)], m.Columns[:len(columns)]
	for i := range rows {
		if to, own := &rows[i], &ownRows[i]; to.Lower != own.Lower || to.Upper != own.Upper {
			shifted = append(shifted, i)
		}
	}
	for j := range columns {
		to, own := &columns[j], &ownColumns[j]
		if to.Lower != own.Lower || to.Upper != own.Upper {
			shifted = append(shifted, len(rows)+j)
		}
		if to.Cost != own.Cost {
			priced = append(priced, j)
		}
	}
	m.shifted, m.priced = shifted, priced
}

func (m *moving) checkShape(p *lp.Problem) error {
	switch {
	case len(p.Rows) != len(m.Rows) || len(p.Columns) != len(m.Columns):
		return fmt.Errorf("the instance has %s and %s, and the problem %d and %d", english.Plural(len(p.Rows), "row", ""), english.Plural(len(p.Columns), "column", ""), len(m.Rows), len(m.Columns))
	case p.Maximize != m.Maximize:
		return errors.New("the instance and the problem differ in whether they maximise")
	case p.Offset*0 != 0:
		return fmt.Errorf("the objective's constant cannot be %v", p.Offset)
	}
	return nil
}

func (m *moving) checkChanges(p *lp.Problem) error {
	for _, constraint := range m.shifted {
		if lower, upper := certify.Limits(p, constraint); !areLimits(lower, upper) {
			return m.badLimits(constraint, lower, upper)
		}
	}
	for _, j := range m.priced {
		if cost := p.Columns[j].Cost; cost*0 != 0 {
			return m.badCost(j, cost)
		}
	}
	return nil
}

func (m *moving) badCost(column int, cost float64) error {
	return fmt.Errorf("column %q cannot have the cost %v", m.ColumnName(column), cost)
}

// SetCost sets the objective coefficient of a column.
func (t *Tracker) SetCost(column int, cost float64) error {
	m := &t.problem
	if column < 0 || column >= len(m.Columns) {
		return fmt.Errorf("there is no column %d among %d", column, len(m.Columns))
	}
	if math.IsNaN(cost * 0) {
		return m.badCost(column, cost)
	}
	m.Columns[column].Cost, m.repriced = cost, true
	return nil
}

// SetBounds sets the bounds of a column. An absent one is ±Inf.
func (t *Tracker) SetBounds(column int, lower, upper float64) error {
	m := &t.problem
	if column < 0 || column >= len(m.Columns) {
		return fmt.Errorf("there is no column %d among %d", column, len(m.Columns))
	}
	return m.setLimits(len(m.Rows)+column, lower, upper)
}

// SetSides sets the sides of a row. An absent one is ±Inf, so a row is removed by setting both so.
func (t *Tracker) SetSides(row int, lower, upper float64) error {
	m := &t.problem
	if row < 0 || row >= len(m.Rows) {
		return fmt.Errorf("there is no row %d among %d", row, len(m.Rows))
	}
	return m.setLimits(row, lower, upper)
}

// SetTerms replaces the coefficients of a row with a copy of terms.
func (t *Tracker) SetTerms(row int, terms []lp.Term) error {
	if t.Jumps() {
		return ErrOneMatrix
	}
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
	m.anyEdited, m.unreduced = true, m.unreduced || m.removable[row]
	return nil
}

// AddRow appends a copy of a row, whose index is the number of rows before it.
func (t *Tracker) AddRow(row lp.Row) error {
	if t.Jumps() {
		return ErrOneMatrix
	}
	m := &t.problem
	if err := lp.CheckSize(len(m.Rows)+1, len(m.Columns)); err != nil {
		return err
	}
	if err := (&lp.Problem{Columns: m.Columns, Rows: []lp.Row{row}}).Validate(); err != nil {
		return err
	}
	for _, sides := range [][]side{m.sides, m.equalities.sides} {
		for i := range sides {
			if sides[i].Constraint >= len(m.Rows) {
				sides[i].Constraint++ // bounds are numbered after the rows
			}
		}
	}
	m.removable, m.eliminated = slices.Insert(m.removable, len(m.Rows), false), slices.Insert(m.eliminated, len(m.Rows), false)
	row.Terms = slices.Clone(row.Terms)
	m.Rows, m.edited, m.reshaped = append(m.Rows, row), append(m.edited, true), true
	m.anyEdited, m.grown, m.crossed = true, true, m.crossed+crossings(row.Lower, row.Upper)
	return nil
}

func (m *moving) setLimits(constraint int, lower, upper float64) error {
	if !areLimits(lower, upper) {
		return m.badLimits(constraint, lower, upper)
	}
	m.moveLimits(constraint, lower, upper)
	return nil
}

func areLimits(lower, upper float64) bool {
	return lower <= math.MaxFloat64 && upper >= -math.MaxFloat64
}

func (m *moving) badLimits(constraint int, lower, upper float64) error {
	return fmt.Errorf("%s cannot have the limits [%v, %v]", m.name(constraint), lower, upper)
}

func (m *moving) moveLimits(constraint int, lower, upper float64) {
	oldLower, oldUpper := m.limitsAt(constraint)
	m.crossed += crossings(lower, upper) - crossings(*oldLower, *oldUpper)
	if (lower < -math.MaxFloat64) != (*oldLower < -math.MaxFloat64) || (upper > math.MaxFloat64) != (*oldUpper > math.MaxFloat64) {
		m.reshaped = true
	}
	if m.removable[constraint] {
		m.displaced = m.displaced || lower != *oldLower
		m.unreduced = m.unreduced || (lower == upper) != (*oldLower == *oldUpper)
	}
	*oldLower, *oldUpper, m.moved = lower, upper, true
}

// limitsAt is valid until a row is added.
func (m *moving) limitsAt(constraint int) (lower, upper *float64) {
	if j := constraint - len(m.Rows); j >= 0 {
		return &m.Columns[j].Lower, &m.Columns[j].Upper
	}
	return &m.Rows[constraint].Lower, &m.Rows[constraint].Upper
}

func crossings(lower, upper float64) int {
	if lower > upper {
		return 1
	}
	return 0
}
