package certify

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// Data whose magnitudes lie within a factor of tameSpread leaves most of 106 bits to spare.
	tameSpread = 1e9
	// Up to smallColumns variables, rational arithmetic is cheap enough to settle every doubt.
	smallColumns = 24
	// Past that, the precision grows fourfold from firstBits to lastBits, while the factors, with
	// overheadBits more for each entry, take no more than maxFactorBits, which is 1 GB.
	firstBits, lastBits = 256, 1 << 16
	overheadBits        = 1024
	maxFactorBits       = 8e9
	// Where the data has fewer digits than that, pivots may wander, and another walk is the better way.
	maxDearPivots = 200
)

// proof is the search for a reading and an arithmetic in which the simplex method decides.
type proof struct {
	*constraints
	guess  Guess
	first  []Side // the basis of the guess
	pivots int    // of all attempts
}

// outcome is the end of one attempt.
type outcome struct {
	Result
	basis   []Side
	entries int // of the factors
	// blurred says that too few digits were left, and lost that a number has left the range of float64.
	blurred, lost bool
}

func (p *proof) decide(ctx context.Context) Result {
	r := p.classify()
	way := p.inFloats
	if len(p.Columns) <= smallColumns {
		way = p.inRationals
	}
	result := way(ctx, r)
	if result.Doubt == Fragile && r.relErr > 0 {
		r.wide = true
		result = way(ctx, r)
	}
	result.Pivots = p.pivots
	return result
}

func (p *proof) budget() int {
	if p.guess.NoPivots {
		return 0
	}
	return p.pivotBudget()
}

// inFloats widens the range and then the precision, until no number that matters is blurred.
func (p *proof) inFloats(ctx context.Context, r reading) Result {
	o := attempt(ctx, p, newReader(r, from[double](1)), p.first, atOnce, p.budget())
	if o.lost {
		// From the first basis again, since pivots keep small entries of x sharper than a solve does.
		o = attempt(ctx, p, newReader(r, from[ranged](1)), p.first, atOnce, p.budget())
	}
	if o.blurred && o.Pivots > 0 && !p.guess.NoPivots {
		// Pivots are dear from here on. The tail of a queue takes one for each state, unless its rows are taken at once.
		rows := p.basisOfRows(ctx, &p.guess)
		if rows != nil {
			o.basis = rows
		}
	}
	budget := p.budget()
	if r.relErr > 0 {
		budget = min(budget, maxDearPivots)
	}
	for bits := uint(firstBits); o.blurred && bits <= lastBits && float64(o.entries)*float64(bits+overheadBits) <= maxFactorBits; bits *= 4 {
		o = attempt(ctx, p, newReader(r, preciseOne(bits)), o.basis, atOnce, budget)
	}
	o.Exact = false
	return o.Result
}

// inRationals settles a small problem, unless 106 bits plainly do.
func (p *proof) inRationals(ctx context.Context, r reading) Result {
	before, one := p.pivots, from[rational](1)
	if spread(p.Problem, p.guess.X) <= tameSpread {
		o := attempt(ctx, p, newReader(r, from[double](1)), p.first, atOnce, p.budget())
		// Rounding may excuse the ties of a vertex that the guess has right. Any other doubt is worth settling.
		plainTies := o.Status == Optimal && o.Pivots == 0 && !o.Conflict && !o.Level
		if (o.Exact || plainTies) && spread(p.Problem, o.X) <= tameSpread {
			o.Exact = false
			return o.Result
		}
		p.pivots = before // the same pivots follow
	}
	o := attempt(ctx, p, newReader(r, one), p.first, lastResort, p.budget())
	// For want of pivots, the strict proof could refute rows that differ only by their rounding.
	if o.Status == Undecided && o.Doubt == NoDoubt && !p.guess.NoPivots && (p.guess.Spent == nil || !p.guess.Spent(p.pivots)) {
		o = attempt(ctx, p, newReader(r, one), p.first, never, p.budget())
	}
	if !r.decimal || !r.rounded || !o.Exact {
		return o.Result
	}
	// The verdict is exact for the float64 values too, if the same basis proves it there.
	o.Exact = false
	binary := attempt(ctx, p, newReader(reading{}, one), o.basis, never, 0)
	if binary.Status == o.Status && isNear(binary.X, o.X) {
		return binary.Result
	}
	return o.Result
}

func isNear(a, b []float64) bool {
	for j, v := range a {
		if math.Abs(v-b[j]) > objectiveRelTol*math.Abs(v) {
			return false
		}
	}
	return true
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

// attempt runs the simplex method once.
func attempt[T number[T]](ctx context.Context, p *proof, r *reader[T], basis []Side, l leniency, budget int) outcome {
	s := newSimplex(p.constraints, r, basis, p.guess.X, l)
	s.budget = budget
	if p.guess.Spent != nil {
		s.spent = func(pivots int) bool { return p.guess.Spent(p.pivots + pivots) }
	}
	if s.begin(ctx, p.guess.X) {
		s.run(ctx, &p.guess)
	}
	p.pivots += s.result.Pivots
	if s.result.Status != Undecided && s.result.Doubt == NoDoubt && l == atOnce && !s.isConsistent() {
		s.blurred = true
	}
	o := outcome{Result: s.result, basis: s.sides(), entries: s.factors.entries(), blurred: s.blurred, lost: s.lost}
	switch {
	case s.blurred:
		o.Result = Result{Pivots: o.Pivots}
	case o.Status == Undecided || o.Doubt != NoDoubt:
		o.Result = Result{Doubt: o.Doubt}
	}
	return o
}
