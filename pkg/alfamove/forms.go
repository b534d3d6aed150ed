package alfamove

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// forms are the ways to rewrite a solved problem that float64 cannot walk as it stands, the mildest first.
var forms = []struct {
	rewrite func(context.Context, *lp.Problem, *Solution) *lp.Problem
	units   scaling
	note    string
}{
	{translate, ownUnits, "its origin was moved to the optimum, which keeps all angles"},
	{translate, balanceMatrix, "its variables were rescaled, which changes the angles"},
	{inSlacks, ownUnits, "its variables were replaced by the slacks of the optimal vertex, which changes the angles"},
	{inSlacks, balanceAll, "its variables were replaced by scaled slacks of the optimal vertex, which changes the angles"},
	{inSlacks, unitCosts, "its variables were replaced by scaled slacks of the optimal vertex, which changes the angles"},
}

// translate moves the origin to the solution's point. The start is the one that p would have had.
func translate(_ context.Context, p *lp.Problem, solution *Solution) *lp.Problem {
	s, x := system{Problem: p}, solution.X
	move := func(constraint int, limit float64) float64 {
		if math.IsInf(limit, 0) {
			return limit
		}
		return s.residual(constraint, limit, x)
	}
	q := &lp.Problem{Maximize: p.Maximize, Offset: objective(p, x), Columns: slices.Clone(p.Columns), Rows: slices.Clone(p.Rows), Start: make([]float64, len(x))}
	for i, row := range p.Rows {
		q.Rows[i].Lower, q.Rows[i].Upper = move(i, row.Lower), move(i, row.Upper)
	}
	for j, column := range p.Columns {
		q.Columns[j].Lower, q.Columns[j].Upper = column.Lower-x[j], column.Upper-x[j]
	}
	copy(q.Start, p.Start)
	if p.Start == nil {
		s.clamp(q.Start)
	}
	vec.AddScaled(q.Start, -1, x)
	return q
}

// inSlacks rewrites p in the coordinates of its optimal basis.
func inSlacks(ctx context.Context, p *lp.Problem, solution *Solution) *lp.Problem {
	guess := certify.Guess{X: solution.X}
	for constraint, multiplier := range slices.Concat(solution.Duals, solution.ReducedCosts) {
		if multiplier != 0 {
			guess.Binding = append(guess.Binding, side{Constraint: constraint, Sign: math.Copysign(1, certify.Sense(p)*multiplier)})
		}
	}
	return certify.Tableau(ctx, p, guess, solution.Exact)
}

// unitCosts makes each cost that is not zero about ±1, so that none is lost beside the others.
func unitCosts(p *lp.Problem) []float64 {
	units := ownUnits(p)
	for j, column := range p.Columns {
		if column.Cost != 0 {
			units[j] = math.Exp2(-math.Logb(column.Cost))
		}
	}
	return units
}
