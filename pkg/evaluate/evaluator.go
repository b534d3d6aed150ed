package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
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

// Cosine compares a policy's own direction with the exact one at a point. For a network that gives
// scores, that is the direction which the faces rule makes of them.
type Cosine struct {
	// Active is the number of active rows.
	Active int
	// Value is 0 if the policy gave no direction.
	Value float64
}

// An evaluator compares the policies on one problem after another. It takes the exact walk, with
// every policy's cosines along it, and then each policy's own walk. It is one task of a driver, so it
// keeps its place whenever it has to wait for an answer.
type evaluator struct {
	policies []namedPolicy
	advisers []*rollout.Adviser
	// reference takes the exact walk, and walker those of the policies, in turn.
	reference, walker surface.Walker
	exact             alfamove.Exact
	path              path
	advice            surface.Advice
	truth             []float64
	recorded          []float64

	problem  Problem
	number   int // of the problem
	goal     target
	walks    []Walk
	comparer pathComparer
	// p is the policy whose turn it is, and waits says that it has a question open.
	p     int
	waits bool
}

func newEvaluator(policies []namedPolicy, o *Options, driver *rollout.Driver, task int) *evaluator {
	ev := &evaluator{policies: policies}
	for _, policy := range policies {
		ev.advisers = append(ev.advisers, driver.NewAdviser(task, policy.new()))
	}
	if o.Rescue {
		ev.walker.Rescue = new(alfamove.Exact)
	}
	return ev
}

// advance begins with the problem, unless it was waiting. It returns when it waits, or the walks are complete.
func (ev *evaluator) advance(ctx context.Context) error {
	if !ev.waits {
		ev.path.reset(ev.problem.Dim())
		ev.walks = make([]Walk, len(ev.policies))
		if err := ev.reference.Begin(&ev.problem.Polytope, ev.problem.Start); err != nil {
			return err
		}
	}
	if ev.reference.Result().Stop == "" {
		if err := ev.walkExact(ctx); err != nil || ev.waits {
			return err
		}
		ev.p = 0
	}
	for ; ev.p < len(ev.walks); ev.p++ {
		if err := ev.walk(ctx); err != nil {
			return fmt.Errorf("%s: %w", ev.policies[ev.p].name, err)
		}
		if ev.waits {
			break
		}
	}
	return nil
}

// walkExact records the exact path and every policy's cosines along it, and sets the goal.
func (ev *evaluator) walkExact(ctx context.Context) error {
	for at, exact := ev.reference.Here(); ev.reference.Result().Stop == ""; {
		if !ev.waits {
			if err := cmp.Or(ctx.Err(), ev.exact.Advise(at, exact)); err != nil {
				return err
			}
			ev.path.add(at.U)
			ev.p, ev.truth = 0, append(ev.truth[:0], exact.Direction...)
			vec.Normalize(ev.truth)
		}
		for ; ev.p < len(ev.walks) && !exact.Optimal; ev.p++ {
			if err := ev.addCosine(at); err != nil {
				return fmt.Errorf("%s: %w", ev.policies[ev.p].name, err)
			}
			if ev.waits {
				return nil
			}
		}
		if err := ev.reference.Step(); err != nil {
			return err
		}
	}
	switch end := ev.reference.Result(); {
	case ev.problem.Optimum != nil:
		ev.goal = newTarget(ev.problem, *ev.problem.Optimum, end.End)
	case end.Stop == surface.Optimal:
		ev.goal = newTarget(ev.problem, ev.problem.Objective(end.End), end.End)
	default:
		return fmt.Errorf("its optimum is unknown: the exact walk ended with %q", end.Stop)
	}
	return nil
}

func (ev *evaluator) addCosine(at *surface.Point) (err error) {
	w := &ev.walks[ev.p]
	if ev.policies[ev.p].repeat {
		w.Cosines = ev.walks[0].Cosines
		return nil
	}
	if !ev.waits {
		ev.advice = surface.Advice{Direction: vec.Zeros(ev.advice.Direction, len(at.U)), Scores: vec.Zeros(ev.advice.Scores, len(at.Active)), RankingOnly: true}
	}
	if ev.policies[ev.p].exact {
		_, exact := ev.reference.Here()
		copy(ev.advice.Direction, exact.Direction)
	} else {
		ev.waits, err = ev.advisers[ev.p].Advise(at, &ev.advice)
	}
	if err != nil || ev.waits {
		return err
	}
	if w.Cosines == nil {
		w.Cosines = make([]Cosine, 0, len(at.U)+len(at.U)/2)
	}
	if len(ev.advice.Direction) == len(ev.truth) {
		vec.Normalize(ev.advice.Direction)
		if cosine := vec.Dot(ev.advice.Direction, ev.truth); !math.IsNaN(cosine) {
			w.Cosines = append(w.Cosines, Cosine{len(at.Active), min(max(cosine, -1), 1)})
			return nil
		}
	}
	return fmt.Errorf("at step %d the policy gave no finite direction of %d coordinates", at.Step, len(ev.truth))
}

// Waiter is a policy of your own that blocks until other threads have asked, to answer them in one
// batch. That time does not count in [Figures.MicrosPerStep].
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

// walk times policy p on the problem. Once it has ended, it fills in all of its Walk but the cosines.
func (ev *evaluator) walk(ctx context.Context) (err error) {
	w, walker, adviser := &ev.walks[ev.p], &ev.walker, ev.advisers[ev.p]
	started, waitedBefore := rollout.Clock(), waited(adviser.Policy)
	if !ev.waits {
		walker.Decoding, adviser.Cost, ev.comparer = ev.policies[ev.p].decoding, 0, pathComparer{path: &ev.path}
		err = walker.Begin(&ev.problem.Polytope, ev.problem.Start)
	}
	for at, advice := walker.Here(); err == nil && walker.Result().Stop == ""; {
		ev.waits, err = adviser.Advise(at, advice)
		if err != nil || ev.waits {
			break
		}
		ev.recorded = append(ev.recorded, at.U...)
		err = cmp.Or(walker.Step(), ctx.Err())
		if len(ev.recorded) > recordedValues {
			w.elapsed += rollout.Clock() - started
			ev.compareRecorded()
			started = rollout.Clock()
		}
	}
	w.elapsed += rollout.Clock() - started
	if err != nil || ev.waits {
		return err
	}
	ev.compareRecorded()
	end := walker.Result()
	w.Policy, w.elapsed = ev.policies[ev.p].name, max(w.elapsed+adviser.Cost-(waited(adviser.Policy)-waitedBefore), 0)
	w.Stop, w.Steps, w.Rescues = end.Stop, end.Steps, end.Rescues
	w.Pixels, w.Looks = cmp.Or(end.Pixels, ev.policies[ev.p].pixels*(end.Steps+1)), end.Looks
	w.Gap = ev.goal.gap(ev.problem, end.End)
	w.Solved = w.Gap <= SolvedGap && w.Rescues == 0
	w.PathMatch = ev.comparer.matches() && w.Rescues == 0
	w.PathDeviation = ev.comparer.deviation()
	return nil
}

func (ev *evaluator) compareRecorded() {
	ev.comparer.visit(ev.recorded)
	ev.recorded = ev.recorded[:0]
}
