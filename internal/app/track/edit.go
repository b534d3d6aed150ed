package track

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// An editor turns changes into calls of a tracker. It checks a whole change before the first call,
// so that a bad line changes nothing.
type editor struct {
	tracker       *alfamove.Tracker
	columns, rows map[string]int
	calls         []func() error
	// switchedOff holds the last sides of the rows that have been left with none.
	switchedOff map[int]limits
}

func newEditor(t *alfamove.Tracker) *editor {
	e, p := &editor{tracker: t, columns: map[string]int{}, rows: map[string]int{}, switchedOff: map[int]limits{}}, t.Problem()
	for j := range p.Columns {
		e.columns[p.ColumnName(j)] = j
	}
	for i := range p.Rows {
		e.rows[p.RowName(i)] = i
	}
	return e
}

// eachNamed calls plan for the entries, in the order of their names, with the indices of those.
func eachNamed[V any, M ~map[string]V](entries M, kind string, indices map[string]int, plan func(int, V) error) error {
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		i, known := indices[name]
		if !known {
			return fmt.Errorf("there is no %s %q", kind, name)
		}
		if err := plan(i, entries[name]); err != nil {
			return fmt.Errorf("%s %q: %w", kind, name, err)
		}
	}
	return nil
}

func (e *editor) later(call func() error) error {
	e.calls = append(e.calls, call)
	return nil
}

// plan readies c for apply.
func (e *editor) plan(c change) error {
	t, p := e.tracker, e.tracker.Problem()
	e.calls = e.calls[:0]
	if t.Jumps() && len(c.Terms)+len(c.Add) > 0 {
		return alfamove.ErrOneMatrix
	}
	return cmp.Or(
		eachNamed(c.Cost, "column", e.columns, func(j int, cost number) error {
			return e.later(func() error { return t.SetCost(j, float64(cost)) })
		}),
		eachNamed(c.Bounds, "column", e.columns, func(j int, l limits) error {
			return e.later(func() error { return t.SetBounds(j, l.lower, l.upper) })
		}),
		eachNamed(c.Sides, "row", e.rows, e.planSides),
		eachNamed(c.RHS, "row", e.rows, func(i int, rhs limit) error {
			if _, twice := c.Sides[p.RowName(i)]; twice {
				return errors.New("give it sides or rhs, not both")
			}
			return e.planRHS(i, float64(rhs))
		}),
		eachNamed(c.Terms, "row", e.rows, func(i int, values numbers) error {
			terms, err := e.withTerms(p.Rows[i].Terms, values)
			return cmp.Or(err, e.later(func() error { return t.SetTerms(i, terms) }))
		}),
		e.planRows(c.Add),
	)
}

func (e *editor) planSides(row int, l limits) error {
	return cmp.Or(l.check(), e.later(func() error {
		if l.absent() {
			e.switchedOff[row] = e.lastSides(row)
		}
		return e.tracker.SetSides(row, l.lower, l.upper)
	}))
}

// lastSides returns a row's sides or, if it is switched off, those that it had before.
func (e *editor) lastSides(i int) limits {
	row := e.tracker.Problem().Rows[i]
	now := limits{row.Lower, row.Upper}
	if before, known := e.switchedOff[i]; known && now.absent() {
		return before
	}
	return now
}

// planRHS moves a row's one side, or both of an equality.
func (e *editor) planRHS(i int, rhs float64) error {
	last := e.lastSides(i)
	switch hasLower, hasUpper := !math.IsInf(last.lower, 0), !math.IsInf(last.upper, 0); {
	case last.lower == last.upper:
		return e.planSides(i, limits{rhs, rhs})
	case hasLower == hasUpper:
		row := e.tracker.Problem().Rows[i]
		return fmt.Errorf("it has the sides [%v, %v], so rhs does not say which to move; use sides", row.Lower, row.Upper)
	case hasLower:
		return e.planSides(i, limits{rhs, last.upper})
	}
	return e.planSides(i, limits{last.lower, rhs})
}

// withTerms returns a copy of terms in which the named columns have the given values.
func (e *editor) withTerms(terms []lp.Term, values numbers) ([]lp.Term, error) {
	p := e.tracker.Problem()
	terms = slices.DeleteFunc(slices.Clone(terms), func(t lp.Term) bool {
		_, replaced := values[p.ColumnName(t.Column)]
		return replaced
	})
	err := eachNamed(values, "column", e.columns, func(j int, v number) error {
		if v != 0 {
			terms = append(terms, lp.Term{Column: j, Value: float64(v)})
		}
		return nil
	})
	return terms, err
}

func (e *editor) planRows(rows map[string]newRow) error {
	p := e.tracker.Problem()
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		row := rows[name]
		terms, err := e.withTerms(nil, row.Terms)
		switch _, taken := e.rows[name]; {
		case taken || name == "":
			return fmt.Errorf("a new row needs a new name, and %q is none", name)
		case row.Sides == nil:
			return fmt.Errorf("the new row %q needs sides", name)
		case err != nil:
			return fmt.Errorf("the new row %q: %w", name, err)
		}
		e.calls = append(e.calls, func() error {
			e.rows[name] = len(p.Rows)
			return e.tracker.AddRow(lp.Row{Name: name, Lower: row.Sides.lower, Upper: row.Sides.upper, Terms: terms})
		})
	}
	return lp.CheckSize(len(p.Rows)+len(rows), len(p.Columns))
}

func (e *editor) apply() error {
	for _, call := range e.calls {
		if err := call(); err != nil {
			return err
		}
	}
	return nil
}
