package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/surfmove/surfmove/internal/batch"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// recordedValues is how many coordinates of a walk are kept before the clock is stopped to compare
// them with the exact path.
const recordedValues = 1 << 15

// Walk is how one policy did on one problem.
type Walk struct {
	Policy string `json:"-"`
	// Solved says that Gap ≤ SolvedGap without any rescue.
	Solved bool `json:"solved"`
	// Gap is |f* − f_end|/(f* − f_start), and 0 where the difference is only rounding.
	Gap float64 `json:"gap"`
	// Steps counts all steps, and Rescues the exact ones among them.
	Steps   int          `json:"steps"`
	Rescues int          `json:"rescues"`
	Stop    surface.Stop `json:"stop"`
	// PathMatch says that the walk visited the exact path's points, without any rescue.
	PathMatch bool `json:"path_match"`
	// PathDeviation is the largest distance of its points from the exact path, over that path's length.
	PathDeviation float64 `json:"path_deviation"`
	// Pixels counts the image values that the policy read at all points, and Looks its looks.
	Pixels int `json:"pixels"`
	Looks  int `json:"looks"`
	// Cosines has an entry for each point of the exact path that is not optimal.
	Cosines []Cosine `json:"-"`

	elapsed time.Duration
}

// Cosine compares a policy's own direction, before decoding, with the exact one at a point.
type Cosine struct {
	// Active is the number of active rows.
	Active int
	// Value is 0 if the policy gave no direction.
	Value float64
}

// evaluator compares the policies on one problem after another, on one goroutine.
type evaluator struct {
	task      *batch.Task
	policies  []namedPolicy
	walkers   []surface.Walker
	reference surface.Walker
	path      path
	advice    surface.Advice
	truth     []float64
	recorded  []float64
	// waits says that some policy came as a Waiter.
	waits bool
	// visit, if set, sees every point of the policies' own walks.
	visit func(*surface.Point, *surface.Advice) error
}

// newEvaluator takes a nil task for a replay, which asks its policy directly.
func newEvaluator(policies []namedPolicy, o *Options, task *batch.Task) *evaluator {
	ev := &evaluator{task: task, policies: policies, walkers: make([]surface.Walker, len(policies))}
	ev.reference.Policy = new(alfamove.Exact)
	for p, policy := range policies {
		ev.walkers[p].Policy, ev.walkers[p].Decoding = policy.new(), policy.decoding
		if _, ok := ev.walkers[p].Policy.(Waiter); ok {
			ev.waits = true
		}
		if task != nil {
			ev.walkers[p].Policy = task.Join(ev.walkers[p].Policy)
		}
		if o.Rescue {
			ev.walkers[p].Rescue = new(alfamove.Exact)
		}
	}
	return ev
}

// compare returns the walks of a problem, whose number is i.
func (ev *evaluator) compare(ctx context.Context, problem Problem, i int) ([]Walk, error) {
	ev.task.NewProblem()
	walks := make([]Walk, len(ev.policies))
	goal, err := ev.walkExact(ctx, problem, walks)
	for p := 0; p < len(walks) && err == nil; p++ {
		err = ev.walk(ctx, problem, goal, p, &walks[p])
	}
	if err != nil && ctx.Err() == nil {
		err = &ProblemError{i, err}
	}
	return walks, err
}

// walkExact records the exact path and every policy's cosines along it, and returns the target.
func (ev *evaluator) walkExact(ctx context.Context, problem Problem, walks []Walk) (target, error) {
	ev.path.reset(problem.Dim())
	ev.reference.Visit = func(at *surface.Point, exact *surface.Advice) error {
		ev.path.add(at.U)
		if exact.Optimal {
			return nil
		}
		ev.truth = append(ev.truth[:0], exact.Direction...)
		vec.Normalize(ev.truth)
		for p := range walks {
			if ev.policies[p].repeat {
				walks[p].Cosines = walks[0].Cosines
				continue
			}
			cosine, err := ev.cosine(ev.walkers[p].Policy, at)
			if err != nil {
				return fmt.Errorf("%s: %w", ev.policies[p].name, err)
			}
			if walks[p].Cosines == nil {
				walks[p].Cosines = make([]Cosine, 0, len(at.U)+len(at.U)/2)
			}
			walks[p].Cosines = append(walks[p].Cosines, Cosine{len(at.Active), cosine})
		}
		return nil
	}
	end, err := ev.reference.Walk(ctx, &problem.Polytope, problem.Start)
	switch {
	case err != nil:
		return target{}, err
	case problem.Optimum != nil:
		return newTarget(problem, *problem.Optimum, end.End), nil
	case end.Stop != surface.Optimal:
		return target{}, fmt.Errorf("its optimum is unknown: the exact walk ended with %q", end.Stop)
	}
	return newTarget(problem, problem.Objective(end.End), end.End), nil
}

func (ev *evaluator) cosine(policy surface.Policy, at *surface.Point) (float64, error) {
	ev.advice = surface.Advice{Direction: vec.Zeros(ev.advice.Direction, len(at.U)), Scores: vec.Zeros(ev.advice.Scores, len(at.Active)), RankingOnly: true}
	if err := policy.Advise(at, &ev.advice); err != nil {
		return 0, err
	}
	if len(ev.advice.Direction) == len(ev.truth) {
		vec.Normalize(ev.advice.Direction)
		if cosine := vec.Dot(ev.advice.Direction, ev.truth); !math.IsNaN(cosine) {
			return min(max(cosine, -1), 1), nil
		}
	}
	return 0, fmt.Errorf("at step %d the policy gave no finite direction of %d coordinates", at.Step, len(ev.truth))
}

// Waiter is a policy that waits for other walks, to answer them in one batch. That time does not
// count in [Figures.MicrosPerStep].
type Waiter interface {
	// Waited returns all the time that it has waited so far.
	Waited() time.Duration
}

func waited(policy surface.Policy) time.Duration {
	if w, ok := policy.(Waiter); ok {
		return w.Waited()
	}
	return 0
}

// walk times policy p on the problem, and fills in all of w but its cosines.
func (ev *evaluator) walk(ctx context.Context, problem Problem, goal target, p int, w *Walk) error {
	w.Policy = ev.policies[p].name
	comparer := pathComparer{path: &ev.path}
	var started time.Time
	pause := func() {
		w.elapsed += time.Since(started)
		comparer.visit(ev.recorded)
		ev.recorded = ev.recorded[:0]
	}
	walker := &ev.walkers[p]
	walker.Visit = func(at *surface.Point, advice *surface.Advice) error {
		ev.recorded = append(ev.recorded, at.U...)
		if len(ev.recorded) > recordedValues {
			pause()
			started = time.Now()
		}
		if ev.visit != nil {
			return ev.visit(at, advice)
		}
		return nil
	}
	waitedBefore := waited(walker.Policy)
	started = time.Now()
	end, err := walker.Walk(ctx, &problem.Polytope, problem.Start)
	pause()
	w.elapsed = max(w.elapsed-(waited(walker.Policy)-waitedBefore), 0)
	if err != nil {
		return fmt.Errorf("%s: %w", w.Policy, err)
	}
	w.Stop, w.Steps, w.Rescues = end.Stop, end.Steps, end.Rescues
	w.Pixels, w.Looks = cmp.Or(end.Pixels, ev.policies[p].pixels*(end.Steps+1)), end.Looks
	w.Gap = goal.gap(problem, end.End)
	w.Solved = w.Gap <= SolvedGap && w.Rescues == 0
	w.PathMatch = comparer.matches() && w.Rescues == 0
	w.PathDeviation = comparer.deviation()
	return nil
}
