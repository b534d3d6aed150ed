package alfamove

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/vec"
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

// exactReach, times the point's size, is far enough that regaining the surface keeps the optimum.
const exactReach = 1e6

// Budget bounds the work of one update. A zero field is no bound.
type Budget struct {
	// Steps bounds the steps back onto the surface and along it, together.
	Steps int
	// Time is looked at before each step. The step under way, and the check of the answer, go past it.
	Time time.Duration
}

// Answer is the outcome of an update. StartSteps counts the exact steps that regained the surface.
type Answer struct {
	Solution
	// Restarted says that rounding denied the warm start a verdict, so that it comes from Solve.
	Restarted bool
}

// Tracker follows a problem while its objective, sides and rows change. Each update starts from
// the last point and its binding rows. With the exact policy it allocates nothing once its buffers
// have grown. It is not safe for concurrent use.
type Tracker struct {
	problem moving
	options Options
	u, last []float64
	cone    cone
	answer  Answer

	regainer        regainer
	walker          surface.Walker
	face            face
	prover          prover
	at              *surface.Point
	binding, active []side

	budget   Budget
	deadline time.Time
}

var errBudget = errors.New("the budget is used")

// NewTracker returns a tracker for a copy of p. Of the options, it reads Policy, Decoding and NoRescue.
func NewTracker(p *lp.Problem, options Options) (*Tracker, error) {
	if err := errors.Join(p.Validate(), options.Decoding.Validate()); err != nil {
		return nil, err
	}
	own := *p
	own.Columns, own.Rows, own.Start = slices.Clone(p.Columns), slices.Clone(p.Rows), nil
	for i, row := range p.Rows {
		own.Rows[i].Terms = slices.Clone(row.Terms)
	}
	t := &Tracker{options: options, u: make([]float64, len(p.Columns))}
	t.problem = moving{system: system{Problem: &own, scale: ownUnits(p)}, edited: make([]bool, len(p.Rows)), reshaped: true}
	if copy(t.u, p.Start); p.Start == nil {
		t.problem.clamp(t.u)
	}
	t.cone.reset(len(t.u))

	// Unlike an Exact, this keeps its factorisation from one walk to the next.
	exact := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		err := t.cone.project(at.Polytope, at.Frame.E(), at.Active)
		t.cone.advise(advice)
		return err
	})
	t.walker = surface.Walker{Policy: exact, Decoding: options.Decoding, Visit: func(at *surface.Point, _ *surface.Advice) error {
		if t.at = at; t.spent(at.Step) {
			return errBudget
		}
		return nil
	}}
	if options.Policy != nil {
		if t.walker.Policy = options.Policy; !options.NoRescue {
			t.walker.Rescue = exact
		}
	}
	return t, nil
}

// Update answers for the problem as it stands. Its status is a verdict with a checked certificate,
// as from Solve, or else Feasible or Unknown. Work that a budget cuts short goes on at the next
// update. The answer is valid until the next update.
func (t *Tracker) Update(ctx context.Context, budget Budget) (*Answer, error) {
	if budget.Steps < 0 || budget.Time < 0 {
		return nil, errors.New("a budget cannot be negative")
	}
	if t.budget = budget; budget.Time > 0 {
		t.deadline = time.Now().Add(budget.Time)
	}
	a := &t.answer
	*a = Answer{Solution: Solution{Status: Unknown}}
	if t.problem.refuteCrossed(&a.Solution) {
		return a, nil
	}
	t.problem.sync(&t.cone)
	t.face.reset(&t.problem.system)
	t.prover.use(&t.face)

	onSurface, err := t.regain(ctx)
	if onSurface {
		err = t.climb(ctx)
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
	if a.X != nil {
		a.Objective = t.problem.Objective(a.X)
	}
	return a, nil
}

func (t *Tracker) spent(steps int) bool {
	return t.budget.Steps > 0 && t.answer.StartSteps+steps >= t.budget.Steps ||
		t.budget.Time > 0 && t.answer.StartSteps+steps > 0 && !time.Now().Before(t.deadline)
}

// regain reports whether the point is feasible again. It gives the verdict if the rows conflict.
func (t *Tracker) regain(ctx context.Context) (bool, error) {
	p, a := &t.problem.polytope, &t.answer
	reach := 1 + vec.Norm(t.u)
	if t.options.Policy == nil {
		reach *= exactReach
	} else {
		clear(t.cone.lambda) // the ascent is the policy's work
	}
	t.last = append(t.last[:0], t.u...)
	for ; ; a.StartSteps++ {
		t.regainer.shift(p, &t.cone, t.u)
		i := t.regainer.mostViolated(p, t.u)
		if i < 0 || t.spent(0) || ctx.Err() != nil {
			return i < 0, ctx.Err()
		}
		if a.StartSteps > 100+10*p.Rows() {
			return false, errCycling
		}
		if t.regainer.takeIn(p, &t.cone, t.u, i, reach) {
			continue
		}
		t.binding = sidesOf(t.binding[:0], t.problem.sides, t.cone.binding.IDs)
		if flaw, slight := t.prover.infeasible(t.u, t.problem.sides[i], t.binding); flaw.OK() && !slight {
			a.Status, a.Farkas = Infeasible, t.prover.farkas
		}
		// The search may have gone far, and the last answer is the better place to recover from.
		copy(t.u, t.last)
		t.cone.reset(len(t.u))
		return false, nil
	}
}

func (t *Tracker) climb(ctx context.Context) error {
	m, a := &t.problem, &t.answer
	result, err := t.walker.Walk(ctx, &m.polytope, t.u)
	a.Steps, a.Rescues = result.Steps, result.Rescues
	if copy(t.u, result.End); err != nil && !errors.Is(err, errBudget) {
		return err
	}
	if t.options.Policy != nil {
		if err := t.cone.project(&m.polytope, t.at.Frame.E(), t.at.Active); err != nil {
			return err
		}
	}

	p := &t.prover
	t.binding = sidesOf(t.binding[:0], m.sides, t.cone.binding.IDs)
	t.active = sidesOf(t.active[:0], m.sides, t.at.Active)
	copy(p.x, t.u)
	m.clamp(p.x)
	if t.cone.length == 0 && (t.optimalAsItIs() || p.optimal(t.u, t.binding, t.active).OK()) {
		a.Status, a.X, a.Duals, a.ReducedCosts = Optimal, p.x, p.duals, p.reduced
		return nil
	}
	if !p.checker.Feasible(m.Problem, p.x).OK() && !p.feasible(t.u, t.active).OK() {
		return nil
	}
	if a.Status, a.X = Feasible, p.x; result.Stop == surface.Unbounded {
		t.active = sidesAlong(t.active[:0], m.sides, &m.polytope, result.Ray)
		if p.unbounded(result.Ray, t.active).OK() {
			a.Status, a.Ray = Unbounded, p.ray
		}
	}
	return nil
}

// optimalAsItIs checks the walk's own point and multipliers, which mostly pass unrefined.
func (t *Tracker) optimalAsItIs() bool {
	m, p := &t.problem, &t.prover
	scale := certify.Sense(m.Problem) * vec.Dot(m.polytope.C, t.at.Frame.E())
	clear(p.duals)
	for at, i := range t.cone.binding.IDs {
		if s := m.sides[i]; s.constraint < len(p.duals) {
			p.duals[s.constraint] = scale * s.sign * t.cone.lambda[at] / m.norms[i]
		}
	}
	return p.checker.Optimal(m.Problem, p.x, p.duals, p.reduced).OK()
}

// restart takes the answer from a cold solve, whose steps are all exact.
func (t *Tracker) restart(ctx context.Context) error {
	cold, err := Solve(ctx, t.problem.Problem, Options{})
	if err != nil {
		return err
	}
	a := &t.answer
	if cold.Rescues = a.Rescues; t.options.Policy != nil {
		cold.Rescues += cold.Steps
	}
	cold.StartSteps, cold.Steps = cold.StartSteps+a.StartSteps, cold.Steps+a.Steps
	if *a = (Answer{Solution: *cold, Restarted: true}); !a.Status.Verdict() {
		if a.Status = Unknown; a.X != nil {
			a.Status = Feasible
		}
	}
	copy(t.u, t.last)
	copy(t.u, a.X)
	t.cone.reset(len(t.u))
	return nil
}
