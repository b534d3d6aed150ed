package alfamove

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// The statuses that a Tracker gives where it has no verdict.
const (
	// Feasible means that X is a checked feasible point, which is not proved optimal.
	Feasible Status = "feasible"
	// Unknown means that the budget ended before the point was feasible again.
	Unknown Status = "unknown"
)

// Budget bounds the work of one update. A zero field is no bound.
type Budget struct {
	// Steps bounds the steps back onto the surface and along it, and the pivots of the proof, together.
	Steps int
	// Time is looked at before each step and pivot. The one under way, and the check of the answer, go past it.
	Time time.Duration
}

// Answer is the outcome of an update. StartSteps counts the exact steps that regained the surface.
type Answer struct {
	Solution
	// Shift is the distance that the point was moved, exactly and before any step, to put it back on
	// the rows that were binding at the last update. It is 0 if those have not moved.
	Shift float64
	// Restarted says that no verdict could be proved from the warm start, so that it comes from Solve.
	Restarted bool
}

// Tracker follows a problem while its objective, sides and rows change. Each update starts from
// the last point and its binding rows. With the exact policy it allocates nothing once its buffers
// have grown, as long as the answer is an optimum with no ties. It is not safe for concurrent use.
//
// The equalities of the first problem are removed as in Solve, and their sides may move at little cost.
// To change the terms of one, or to part its sides, costs a new removal. A constraint that only later
// becomes an equality stays two rows, and so leaves the dimension as it is.
type Tracker struct {
	problem    moving
	options    Options
	u, last, x []float64 // x is in the user's variables
	cone       cone
	jump       jump
	cold       bool // the next update starts from start
	start      []float64
	first      []float64 // the problem's own start, or nil
	answer     Answer

	scored []int // by a Jumper
	score  func(*lp.Problem) []float32

	dual            dualSolver
	walker          surface.Walker
	exact           surface.Policy
	checker         certify.Checker
	at              *surface.Point
	binding, active []side

	budget      Budget
	deadline    time.Time
	pivotsSpent func(pivots int) bool // made once, since a closure allocates
}

var errBudget = errors.New("the budget is used")

// NewTracker returns a tracker for a copy of p. Of the options, it reads Policy, Decoding and NoRescue.
func NewTracker(p *lp.Problem, options Options) (*Tracker, error) {
	if err := errors.Join(p.Validate(), options.Decoding.Validate()); err != nil {
		return nil, err
	}
	if err := checkDense(p); err != nil {
		return nil, err
	}
	own := *p
	own.Columns, own.Rows, own.Start = slices.Clone(p.Columns), slices.Clone(p.Rows), nil
	for i, row := range p.Rows {
		own.Rows[i].Terms = slices.Clone(row.Terms)
	}
	t := &Tracker{options: options, cold: true, first: slices.Clone(p.Start)}
	t.start, t.cone.binding.Lasting = t.first, true
	t.problem.begin(&own)
	if err := t.useJumper(); err != nil {
		return nil, err
	}
	t.pivotsSpent = func(pivots int) bool { return t.spent(t.answer.Steps + pivots) }

	// Unlike an Exact, this keeps its factorisation from one walk to the next.
	exact := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		err := t.cone.project(at.Polytope, at.Frame.E(), at.Active)
		t.cone.advise(advice)
		return err
	})
	t.exact = exact
	t.walker = surface.Walker{Policy: exact, Decoding: t.options.Decoding, Visit: func(at *surface.Point, _ *surface.Advice) error {
		t.at = at
		if t.spent(at.Step) {
			return errBudget
		}
		return nil
	}}
	t.walker.Products = t.problem.heights.products
	if t.options.Policy != nil && !options.NoRescue {
		t.walker.Rescue = exact
	}
	return t, nil
}

// Reset makes the next update start as the first did, with nothing known of the answer.
func (t *Tracker) Reset() { t.cold, t.start, t.jump.pending = true, t.first, false }

// Dim returns the dimension that the last update walked in: the number of columns, less the
// independent equalities that were removed. It is 0 before the first.
func (t *Tracker) Dim() int { return len(t.u) }

// Update answers for the problem as it stands. Its status is a verdict with a checked certificate,
// as from Solve, or else Feasible or Unknown. Work that a budget cuts short goes on at the next
// update. The answer is valid until the next update.
func (t *Tracker) Update(ctx context.Context, budget Budget) (*Answer, error) {
	if budget.Steps < 0 || budget.Time < 0 {
		return nil, errors.New("a budget cannot be negative")
	}
	t.budget = budget
	if budget.Time > 0 {
		t.deadline = time.Now().Add(budget.Time)
	}
	defer func() { t.jump.pending = false }()
	a := &t.answer
	*a = Answer{Solution: Solution{Status: Unknown}}
	if t.problem.crossed > 0 && t.problem.refuteCrossed(&a.Solution) {
		return a, nil
	}
	if err := t.askJumper(); err != nil {
		return nil, err
	}
	if err := t.sync(ctx); err != nil {
		return nil, err
	}

	onSurface, err := t.restoreFeasibility(ctx)
	if onSurface {
		err = t.ascend(ctx)
	}
	if overflows(t.u) { // no later update could recover from there
		clear(t.u)
	}
	if isRounding(err) {
		t.cone.reset(len(t.u))
	} else if err != nil {
		return nil, err
	}
	mayStopShort := budget != Budget{} || t.options.Policy != nil && t.options.NoRescue && a.Status == Feasible
	if !a.Status.Verdict() && !mayStopShort {
		return a, t.restart(ctx)
	}
	if a.Status == Feasible {
		a.Objective = objective(t.problem.Problem, a.X)
	}
	return a, nil
}

func (t *Tracker) spent(steps int) bool {
	steps += t.answer.StartSteps + t.answer.Pivots
	return t.budget.Steps > 0 && steps >= t.budget.Steps || t.budget.Time > 0 && steps > 0 && !time.Now().Before(t.deadline)
}
