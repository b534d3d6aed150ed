package certify

import (
	"context"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Status is what Prove has established.
type Status int

// Point answers a guessed conflict that is none: it comes with a feasible X, and is no verdict.
const (
	Undecided Status = iota
	Point
	Optimal
	Infeasible
	Unbounded
)

// Doubt is a reason for no verdict that lies in the problem, and not in the guess.
type Doubt int

// Fragile means that the rounding of the data would destroy the certificate that was found, and
// OutOfRange that float64 cannot hold it.
const (
	NoDoubt Doubt = iota
	Fragile
	OutOfRange
)

// Guess is where a search has ended. Its sides must have finite limits.
type Guess struct {
	X []float64
	// Binding holds the sides that seem to have multipliers, and Active all that hold at X.
	// Equalities need not be listed.
	Binding, Active []Side
	// Independent says that Binding does list the equalities that it needs, and that the others depend on it.
	Independent bool
	// Conflict says that Binding[0] seems to conflict with the rest of Binding.
	Conflict bool
	// NoPivots asks about this very vertex, and forbids going on to another.
	NoPivots bool
	// Spent, if set, is asked before each pivot, with the number made so far, whether to give up.
	Spent func(pivots int) bool
}

// Result is a verdict with its certificate, rounded to float64. The vectors mean what they do in
// alfamove.Solution.
type Result struct {
	Status                         Status
	X, Duals, Reduced, Farkas, Ray []float64
	// Objective belongs to the unrounded point.
	Objective float64
	// Exact says that the verdict is proved for the data as it is. Otherwise it is for the data's
	// decimals, or allows for its rounding, or rests on an estimate of the arithmetic's errors.
	Exact bool
	// Conflict says that rows conflict, and Level that a ray rises, by no more than that rounding.
	Conflict, Level bool
	// Narrow is set where the rows conflict by very little.
	Narrow Violation
	// Sensitivity is how far the error of the data may move the objective, if that is far, and else 0.
	Sensitivity float64
	Doubt       Doubt
	// Pivots counts the simplex steps from the guess.
	Pivots int
}

// Checker holds scratch space, so that proving a vertex with no ties allocates nothing. The zero
// value is ready.
type Checker struct {
	constraints
	enclosure enclosure
}

// Reset forgets the last problem and what was found out about it, and leaves the last result's
// vectors to the caller. It keeps the scratch space.
func (c *Checker) Reset() {
	e := &c.enclosure
	c.Problem, e.inverse.b = nil, e.inverse.b[:0]
	e.result, e.x, e.duals, e.reduced = Result{}, nil, nil, nil
}

// Prove decides p, beginning at the guess. No lower limit of p may exceed its upper one. The
// result's vectors are valid until the next call. It is Undecided if ctx ends, or if the factors grow too large.
func (c *Checker) Prove(ctx context.Context, p *lp.Problem, guess Guess) Result {
	c.use(p)
	if !guess.Conflict && c.enclosure.prove(ctx, &c.constraints, &guess) {
		return c.enclosure.result
	}
	if ctx.Err() != nil {
		return Result{}
	}
	binding := guess.Binding
	if guess.Conflict {
		binding = binding[1:]
	}
	// Equalities enough to fix the point are the best basis, also where a walk has taken 1e-20 for a bound of 0.
	basis, ok := c.firstBasis(ctx, binding, guess.Active, guess.Independent && len(c.appendEqualities(nil)) < len(p.Columns))
	if !ok {
		return Result{}
	}
	return (&proof{constraints: &c.constraints, guess: guess, first: basis}).decide(ctx)
}

// pivotBudget is about what a start from nothing takes.
func (c *constraints) pivotBudget() int { return 500 + 2*c.count() }
