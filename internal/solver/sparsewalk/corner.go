package sparsewalk

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// The target lies behind a bound by cornerDepth typical limits for each equality in its column. Deeper
	// targets give sparser starts, but take longer to project. Inequalities add nothing: a start that
	// binds more of them than it must fills the factors of the walk.
	cornerDepth = 20
	// With wideColumns columns for each row, the start is a small part of the work. It then has wideDepth,
	// and no crash, which would take the first variables that come.
	wideColumns, wideDepth = 3, 300
	// The depths differ by up to depthSpread, so that multipliers seldom tie.
	depthSpread = 0.3
	// An equality takes no variable whose coefficient is below crashRelTol of its largest.
	crashRelTol = 0.3
	// A variable that would have to leave its bounds counts as so many times deeper.
	outsidePenalty = 10
)

// FindCorner is [Walker.FindStart] for a caller to whom any start will do. The point nearest to the
// origin moves nearly every variable a little, and the walk then needs a step to bring each one back. So
// this projects a target that lies behind the bounds, which leaves most variables on them. The objective
// has no part in it. In a wide problem, the walk from there is in balanced units that also follow the costs.
func (w *Walker) FindCorner(ctx context.Context) (steps int, err error) {
	w.aimAt(nil)
	rows, equalities := w.equalities(), make([]int, w.n) // of each column
	for _, i := range rows {
		for _, a := range w.rows.Line(i) {
			equalities[a.Index]++
		}
	}
	wide, unit := w.n >= wideColumns*w.rows.Lines(), cornerDepth*w.typical
	if wide {
		unit = wideDepth * w.typical
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for j := range w.n {
		depth := unit * float64(equalities[j]) * (1 + float64(depthSpread*rng.Float64()))
		if w.floors[j] == 0 {
			w.target[j] = -depth
		} else if w.ceilings[j] == 0 {
			w.target[j] = depth
		}
	}
	before := w.taken
	w.bindExceededBounds()
	if !wide {
		w.crash(rows)
	}
	w.factored = w.begin(ctx) == nil
	steps, err = w.reachStart(ctx, before)
	if wide && err == nil && !w.conflict {
		start := w.Guess()
		*w = *New(w.problem, priced)
		w.StandAt(ctx, start.X, start.Binding)
	}
	return steps, err
}

// equalities lists those among the rows.
func (o *model) equalities() (rows []int) {
	for i := range o.rows.Lines() {
		if k := o.n + i; o.lower[k] == o.upper[k] {
			rows = append(rows, i)
		}
	}
	return rows
}

// crash binds many equalities at once, the shortest first, and frees one variable for each. No row has a
// term in a later one's variable, so the rows are triangular, and independent.
func (w *Walker) crash(equalities []int) {
	slices.SortStableFunc(equalities, func(a, b int) int { return len(w.rows.Line(a)) - len(w.rows.Line(b)) })
	used, d := make([]bool, w.n), make([]float64, w.n)
	for _, i := range equalities {
		j, move := w.cheapestVariable(i, used, d)
		if j < 0 {
			continue
		}
		for _, a := range w.rows.Line(i) {
			used[a.Index] = true
		}
		if w.binds(j) {
			w.release(j)
		}
		d[j], w.target[j] = move, 0
		w.bind(w.n+i, 1, w.floors[w.n+i], 0)
		w.taken++
	}
}

// cheapestVariable returns the unused variable that meets equality i at the least depth, or −1, and how
// far it must move once the others have moved by d.
func (w *Walker) cheapestVariable(i int, used []bool, d []float64) (best int, move float64) {
	need, largest := w.floors[w.n+i], 0.0
	for _, a := range w.rows.Line(i) {
		need, largest = need-float64(a.Value*d[a.Index]), max(largest, math.Abs(a.Value))
	}
	best, least := -1, math.Inf(1)
	for _, a := range w.rows.Line(i) {
		j := a.Index
		if used[j] || math.Abs(a.Value) < crashRelTol*largest || w.lower[j] == w.upper[j] {
			continue
		}
		cost, step := math.Abs(w.target[j]/a.Value), need/a.Value
		if step < w.floors[j] || step > w.ceilings[j] {
			cost *= outsidePenalty
		}
		if cost < least {
			best, least, move = j, cost, step
		}
	}
	return best, move
}
