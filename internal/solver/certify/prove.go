package certify

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// Data whose magnitudes lie within a factor of tameSpread leaves most of 106 bits to spare.
	tameSpread = 1e9
	// Up to smallColumns variables, rational arithmetic is cheap enough to settle every doubt...
	smallColumns = 24
	// ...and up to rationalTerms coefficients it is the last resort.
	rationalTerms = 3000
	// A solution in 106 bits that misses its own equations by residualRelTol of their terms has broken down.
	residualRelTol = 1e-13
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
	// Exact says that the verdict is proved for the data as it is. Otherwise it rests on 106-bit
	// arithmetic, or allows for the rounding of the data.
	Exact bool
	// Conflict says that rows conflict, and Level that a ray rises, by no more than that rounding.
	Conflict, Level bool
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
	basis, ok := c.firstBasis(ctx, binding, guess.Active, guess.Independent)
	if !ok {
		return Result{}
	}
	budget := c.pivotBudget()
	if guess.NoPivots {
		budget = 0
	}
	var result Result
	small := len(p.Columns) <= smallColumns
	if !small || spread(p, guess.X) <= tameSpread {
		result = decide[double](ctx, &c.constraints, basis, &guess, atOnce, budget)
	}
	// Rounding may excuse the ties of a vertex that the guess has right. Any other doubt is worth settling.
	plainTies := result.Status == Optimal && result.Pivots == 0 && !result.Conflict && !result.Level
	if small && (!result.Exact && !plainTies || spread(p, result.X) > tameSpread) {
		result = Result{}
	}
	result.Exact = false
	for _, l := range [...]leniency{lastResort, never} {
		if result.Status == Undecided && (small || !guess.NoPivots && p.Nonzeros() <= rationalTerms) {
			result = decide[rational](ctx, &c.constraints, basis, &guess, l, budget)
		}
		// For want of pivots, the strict proof could refute rows that differ only by their rounding.
		if guess.NoPivots || guess.Spent != nil && guess.Spent(result.Pivots) {
			break
		}
	}
	return result
}

// spread returns the ratio of the greatest magnitude to the least among the coefficients and the
// costs, times the size of x.
func spread(p *lp.Problem, x []float64) float64 {
	least, most := math.Inf(1), 0.0
	see := func(v float64) {
		if size := math.Abs(v); size != 0 && (size < least || size > most) {
			least, most = min(least, size), max(most, size)
		}
	}
	for _, column := range p.Columns {
		see(column.Cost)
	}
	for _, row := range p.Rows {
		for _, t := range row.Terms {
			see(t.Value)
		}
	}
	return most / least * max(1, vec.MaxAbs(x))
}

func decide[T number[T]](ctx context.Context, c *constraints, basis []Side, guess *Guess, l leniency, budget int) Result {
	s := newSimplex[T](c, basis, guess.X, l, budget)
	if !s.refactor(ctx) {
		if s.factors.tooFull { // pivots from another start would lead back to this basis
			return Result{}
		}
		s = newSimplex[T](c, c.heldColumns(), guess.X, l, budget)
		if !s.refactor(ctx) {
			return Result{}
		}
	}
	s.spent = guess.Spent
	s.run(ctx, guess)
	r := &s.result
	// An answer beyond the range of float64 cannot be given.
	overflows := slices.ContainsFunc(slices.Concat(r.X, r.Duals, r.Reduced, r.Farkas, r.Ray, []float64{r.Objective}),
		func(v float64) bool { return math.IsNaN(v * 0) })
	if overflows || s.blurred || l == atOnce && !s.isConsistent() {
		return Result{Pivots: r.Pivots}
	}
	return *r
}

// isConsistent checks x and y against the equations of the basis, without its factors.
func (s *simplex[T]) isConsistent() bool {
	// Entries that are products of roundings have no correct digits, and need none.
	const floor = unitRoundoff * unitRoundoff / residualRelTol * 1e6
	y := floats(s.y)
	sums, sizes, longest := make([]vec.Sum, len(y)), make([]float64, len(y)), vec.MaxAbs(s.point)
	for i, b := range s.basis {
		row := s.terms(b.constraint)
		_, terms := dot(row, s.point)
		if !(math.Abs(residual(row, b.value.float(), s.point)) <= residualRelTol*(terms+float64(floor*longest*largest(row)))) {
			return false
		}
		for _, t := range row {
			sums[t.Column].AddProduct(t.Value, y[i])
			sizes[t.Column] += math.Abs(t.Value * y[i])
		}
	}
	if s.result.Status != Optimal {
		return true
	}
	longest = vec.MaxAbs(sizes)
	for j, cost := range s.costs {
		if !(math.Abs(sums[j].Value()-cost.float()) <= residualRelTol*(sizes[j]+float64(floor*longest))) {
			return false
		}
	}
	return true
}

// pivotBudget is about what a start from nothing takes.
func (c *constraints) pivotBudget() int { return 500 + 2*c.count() }
