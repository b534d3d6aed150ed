package presolve

import (
	"slices"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

type rule uint8

const (
	droppedTerm  rule = iota // the term has left the row
	fixedColumn              // at the side of limits that its reduced cost asks for
	singletonRow             // has given limits to the term's column
	forcingRow               // is met only at its least (term.Value −1) or greatest (1) value
	substitution             // an equality of the term and one other, whose column got limits from it
	freeColumn               // an equality has eliminated the term's column, whose bounds were implied
	slackColumn              // an equality, in which the term's column stood alone
)

// change is one use of a rule. An equality's side is in limits for slackColumn, and else in its row.
type change struct {
	rule   rule
	row    int
	term   lp.Term
	limits *interval
	others []lp.Term // of an equality
}

// none, with its sign of 0, stands for a constraint that does not bind.
var none certify.Side

// restorer undoes the changes, the last first. At each stage it holds a point, duals y and reduced costs
// z = c − Aᵀy of the problem as it was then, and the origins of the sides that bind.
type restorer struct {
	*Reduction
	x, y, z               []float64
	rowSides, columnSides []certify.Side
}

// Restore turns a guess for the smaller problem, with independent binding sides and these duals of
// its rows, into such a guess for the original.
func (r *Reduction) Restore(guess certify.Guess, duals []float64) certify.Guess {
	m, n := len(r.rows), len(r.columns)
	sides := make([]certify.Side, m+n)
	s := restorer{r, slices.Clone(r.x), make([]float64, m), make([]float64, n), sides[:m], sides[m:]}
	for j, c := range r.columns {
		s.z[j] = c.cost
	}
	for at, j := range r.keptColumns {
		s.x[j] = guess.X[at]
	}
	for at, i := range r.keptRows {
		s.y[i] = duals[at]
		for _, t := range r.rows[i].terms {
			s.z[r.keptColumns[t.Column]] -= t.Value * duals[at]
		}
	}
	for _, side := range guess.Binding {
		constraint, origin := r.trace(side)
		sides[constraint] = origin
	}
	for _, c := range slices.Backward(r.changes) {
		s.undo(&c)
	}

	restored := certify.Guess{X: s.x, Independent: true, Binding: slices.DeleteFunc(sides, func(s certify.Side) bool { return s == none })}
	for _, side := range guess.Active {
		_, origin := r.trace(side)
		restored.Active = append(restored.Active, origin)
	}
	return restored
}

// trace returns the number that a side's constraint has in the original, and the side that it stands for.
func (r *Reduction) trace(s certify.Side) (constraint int, origin certify.Side) {
	if at := s.Constraint - len(r.keptRows); at >= 0 {
		j := r.keptColumns[at]
		return len(r.rows) + j, r.columns[j].side(s.Sign).origin
	}
	i := r.keptRows[s.Constraint]
	return i, r.rows[i].side(s.Sign).origin
}

func (s *restorer) undo(c *change) {
	i, j, a := c.row, c.term.Column, c.term.Value
	switch c.rule {
	case droppedTerm:
		s.z[j] -= a * s.y[i]
	case fixedColumn:
		s.columnSides[j] = c.limits.side(s.z[j]).origin
	case singletonRow:
		if c.limits.has(s.columnSides[j]) {
			s.rowSides[i], s.columnSides[j], s.y[i], s.z[j] = s.columnSides[j], none, s.z[j]/a, 0
		}
	case forcingRow:
		s.unforce(i, a)
	case substitution:
		other, own := c.others[0], 0.0
		if k := other.Column; c.limits.has(s.columnSides[k]) {
			s.columnSides[j], s.columnSides[k], own, s.z[k] = s.columnSides[k], none, -s.z[k]*a/other.Value, 0
		}
		s.y[i], s.z[j] = (s.z[j]-own)/a, own
		s.solve(c, s.rows[i].lower)
	case freeColumn:
		s.y[i], s.z[j] = s.z[j]/a, 0
		s.solve(c, s.rows[i].lower)
	case slackColumn:
		s.columnSides[j], s.y[i], s.z[j] = s.rowSides[i], s.y[i]+s.z[j]/a, -a*s.y[i]
		s.solve(c, c.limits.lower)
	}
}

// solve makes an equality binding, and finds the column that was eliminated by it.
func (s *restorer) solve(c *change, side limit) {
	rest := side.value
	for _, t := range c.others {
		rest -= t.Value * s.x[t.Column]
	}
	s.x[c.term.Column], s.rowSides[c.row] = rest/c.term.Value, side.origin
}

// unforce gives a forcing row the least dual that mends the signs of its columns' reduced costs. The
// row then binds in the place of the column that needed most.
func (s *restorer) unforce(i int, sign float64) {
	freed := -1
	for _, t := range s.rows[i].terms {
		if needed := s.z[t.Column] / t.Value; sign*needed < sign*s.y[i] {
			s.y[i], freed = needed, t.Column
		}
	}
	if freed < 0 {
		return
	}
	for _, t := range s.rows[i].terms {
		s.z[t.Column] -= t.Value * s.y[i]
	}
	s.rowSides[i], s.columnSides[freed] = s.rows[i].side(-sign).origin, none
}
