package evaluate

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// SolvedGap is the largest gap of a walk that has reached the optimum.
	SolvedGap = 1e-6
	// roundingShare of Σ|cⱼuⱼ| is what rounding alone can put between two values of the objective.
	// Without it, a start next to the optimum could not be solved.
	roundingShare = 1e-14
	// recordedValues is how many coordinates of a walk are kept before the clock is stopped to
	// compare them with the exact path.
	recordedValues = 1 << 15
)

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

// judge compares the policies on one problem after another, on one goroutine.
type judge struct {
	entrants  []entrant
	walkers   []surface.Walker
	reference surface.Walker
	path      path
	advice    surface.Advice
	truth     []float64
	recorded  []float64
}

func newJudge(entrants []entrant, o *Options) *judge {
	j := &judge{entrants: entrants, walkers: make([]surface.Walker, len(entrants))}
	j.reference.Policy = new(alfamove.Exact)
	for p, e := range entrants {
		j.walkers[p].Policy, j.walkers[p].Decoding = e.new(), o.Decoding
		if o.Rescue {
			j.walkers[p].Rescue = new(alfamove.Exact)
		}
	}
	return j
}

// compare returns the walks of problem i, or none if it is left out.
func (j *judge) compare(ctx context.Context, problems Problems, i int) ([]Walk, error) {
	problem, err := problems.Get(ctx, i)
	if err != nil || problem.Instance == nil {
		return nil, err
	}
	walks := make([]Walk, len(j.entrants))
	optimum, err := j.survey(ctx, problem, walks)
	for p := 0; p < len(walks) && err == nil; p++ {
		err = j.walk(ctx, problem, optimum, p, &walks[p])
	}
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("problem %d: %w", i, err)
	}
	return walks, err
}

// survey records the exact path and every policy's cosines along it, and returns f*.
func (j *judge) survey(ctx context.Context, problem Problem, walks []Walk) (float64, error) {
	j.path.reset(problem.Dim())
	j.reference.Visit = func(at *surface.Point, exact *surface.Advice) error {
		j.path.add(at.U)
		if exact.Optimal {
			return nil
		}
		j.truth = append(j.truth[:0], exact.Direction...)
		vec.Normalize(j.truth)
		for p := range walks {
			cosine, err := j.cosine(j.walkers[p].Policy, at)
			if err != nil {
				return fmt.Errorf("%s: %w", j.entrants[p].name, err)
			}
			if walks[p].Cosines == nil {
				walks[p].Cosines = make([]Cosine, 0, len(at.U)+len(at.U)/2)
			}
			walks[p].Cosines = append(walks[p].Cosines, Cosine{len(at.Active), cosine})
		}
		return nil
	}
	end, err := j.reference.Walk(ctx, &problem.Polytope, problem.Start)
	switch {
	case err != nil:
		return 0, err
	case problem.Optimum != nil:
		return *problem.Optimum, nil
	case end.Stop != surface.Optimal:
		return 0, fmt.Errorf("its optimum is unknown: the exact walk ended with %q", end.Stop)
	}
	return problem.Objective(end.End), nil
}

func (j *judge) cosine(policy surface.Policy, at *surface.Point) (float64, error) {
	j.advice = surface.Advice{Direction: vec.Zeros(j.advice.Direction, len(at.U)), Scores: vec.Zeros(j.advice.Scores, len(at.Active))}
	if err := policy.Advise(at, &j.advice); err != nil {
		return 0, err
	}
	if len(j.advice.Direction) == len(j.truth) {
		vec.Normalize(j.advice.Direction)
		if cosine := vec.Dot(j.advice.Direction, j.truth); !math.IsNaN(cosine) {
			return min(max(cosine, -1), 1), nil
		}
	}
	return 0, fmt.Errorf("at step %d the policy gave no finite direction of %d coordinates", at.Step, len(j.truth))
}

// walk times policy p on the problem, and fills in all of w but its cosines.
func (j *judge) walk(ctx context.Context, problem Problem, optimum float64, p int, w *Walk) error {
	w.Policy = j.entrants[p].name
	follower := follower{path: &j.path}
	var started time.Time
	pause := func() {
		w.elapsed += time.Since(started)
		follower.visit(j.recorded)
		j.recorded = j.recorded[:0]
	}
	walker := &j.walkers[p]
	walker.Visit = func(at *surface.Point, _ *surface.Advice) error {
		if j.recorded = append(j.recorded, at.U...); len(j.recorded) > recordedValues {
			pause()
			started = time.Now()
		}
		return nil
	}
	started = time.Now()
	end, err := walker.Walk(ctx, &problem.Polytope, problem.Start)
	pause()
	if err != nil {
		return fmt.Errorf("%s: %w", w.Policy, err)
	}
	w.Stop, w.Steps, w.Rescues = end.Stop, end.Steps, end.Rescues
	w.Gap = gap(problem, optimum, end.End)
	w.Solved = w.Gap <= SolvedGap && w.Rescues == 0
	w.PathMatch = follower.matches() && w.Rescues == 0
	w.PathDeviation = follower.deviation()
	return nil
}

// gap takes a value above the optimum for an error too, since only an infeasible point has one.
func gap(problem Problem, optimum float64, end []float64) float64 {
	rounding := 0.0
	for j, c := range problem.C {
		rounding += roundingShare * math.Abs(c*end[j])
	}
	missing := math.Abs(optimum - problem.Objective(end))
	if missing <= rounding {
		return 0
	}
	return missing / max(optimum-problem.Objective(problem.Start), missing)
}
