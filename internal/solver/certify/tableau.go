package certify

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Tableau rewrites p in the coordinates of an optimal basis, found from the guess: each variable is
// the distance of one of its constraints from the value it has at the optimum. The origin is then
// optimal, and rows that met there at a tiny angle meet at a right one. It returns nil if it finds
// no optimum. With exact, that is the optimum for the float64 values, as in a Result that is Exact.
func Tableau(ctx context.Context, p *lp.Problem, guess Guess, exact bool) *lp.Problem {
	var c constraints
	c.use(p)
	var r reading
	if !exact {
		r = c.classify()
	}
	if len(p.Columns) <= smallColumns {
		return tableau[rational](ctx, &c, r, &guess, lastResort)
	}
	return tableau[double](ctx, &c, r, &guess, atOnce)
}

func tableau[T number[T]](ctx context.Context, c *constraints, r reading, guess *Guess, l leniency) *lp.Problem {
	basis, ok := c.firstBasis(ctx, guess.Binding, guess.Active, guess.Independent)
	s := newSimplex(c, newReader(r, from[T](1)), basis, guess.X, l)
	if !ok || !s.begin(ctx, guess.X) {
		return nil
	}
	s.run(ctx, guess)
	if s.result.Status != Optimal {
		return nil
	}
	room := func(constraint int, sign float64) float64 {
		side := Side{constraint, sign}
		if limit := s.limit(side); math.IsInf(limit, 0) {
			return limit
		}
		return sign * max(0, s.slack(side).float())
	}
	out := &lp.Problem{Name: c.Name, Maximize: c.Maximize, Offset: s.result.Objective}
	for i, b := range s.basis {
		out.Columns = append(out.Columns, lp.Column{Cost: Sense(c.Problem) * s.y[i].float(), Lower: room(b.constraint, -1), Upper: room(b.constraint, 1)})
	}
	for constraint := range c.count() {
		if s.inBasis[constraint] {
			continue
		}
		row := lp.Row{Lower: room(constraint, -1), Upper: room(constraint, 1)}
		if math.IsInf(row.Lower, 0) && math.IsInf(row.Upper, 0) {
			continue
		}
		for i, w := range floats(s.express(constraint)) {
			if w != 0 {
				row.Terms = append(row.Terms, lp.Term{Column: i, Value: w})
			}
		}
		out.Rows = append(out.Rows, row)
	}
	return out
}
