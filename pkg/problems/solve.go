package problems

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A run is the problems that one goroutine solves in a row. It begins cold, so that no answer depends on
	// the threads. One of instances has runInstances, or fewer if their answers would pass runValues.
	runInstances, runValues, runOthers = 256, 1 << 20, 4
	// The instances of a tiny LP take so little time that a cold start counts, so their runs are longer.
	tinyValues, tinyRunInstances = 1 << 7, 1024
	runsPerThread                = 4
	// From maxTracked variables on, the sparse walk from cold is the safer choice than the tracker's dense factors.
	maxTracked = 1000
)

// TimeLimit is the status of a problem that used up [SolveOptions.Timeout].
const TimeLimit alfamove.Status = "time_limit"

// SolveOptions steer [Solve].
type SolveOptions struct {
	// Options are for each problem. Their Policy is called from several goroutines at once.
	alfamove.Options
	// Timeout bounds the time for each problem. 0 is no bound.
	Timeout time.Duration
	// Threads is the number of goroutines. 0 is all the CPUs granted.
	Threads int
}

// Answer is the solution of one problem of a set.
type Answer struct {
	alfamove.Solution
	// Columns and Rows are the problem's size, also where it has no solution to tell by.
	Columns, Rows int
}

// Solve solves every problem of a set, and calls each with the answers in order, on its own goroutine. An
// answer is valid during that call. Every verdict is proved, as that of [alfamove.Solve] is.
//
// An instance starts from the optimum of the one before, unless the options limit or record the walk, or
// the LP is large. Where several points are optimal, that may lead to another one than a cold solve does.
func Solve(ctx context.Context, set Set, o SolveOptions, each func(i int, a *Answer) error) error {
	length := runOthers
	instances, tracks := set.(*Instances)
	if tracks {
		rows, columns := len(instances.Base.Rows), len(instances.Base.Columns)
		tracks = o.MaxSteps == 0 && o.Timeout == 0 && !o.KeepPath && lp.CheckSize(rows, columns) == nil && (columns < maxTracked || o.Policy != nil)
		values := 2*columns + rows + 1
		length = min(max(runValues/values, 1), runInstances)
		if values <= tinyValues && o.Policy == nil {
			length = tinyRunInstances
		}
	}
	runs := make([]run, 1)
	if threads := parallel.Threads(o.Threads); threads > 1 {
		runs = make([]run, runsPerThread*threads)
	}
	for first := 0; first < set.Len(); first += len(runs) * length {
		count := min(len(runs), (set.Len()-first+length-1)/length)
		err := parallel.Each(ctx, count, o.Threads, func() func(context.Context, int) error {
			return func(ctx context.Context, item int) error {
				r, from := &runs[item], first+item*length
				r.answers, r.values = r.answers[:0], r.values[:0]
				if tracks {
					return r.track(ctx, instances, from, min(from+length, set.Len()), o)
				}
				return r.solve(ctx, set, from, min(from+length, set.Len()), o)
			}
		})
		if err != nil {
			return err
		}
		for item, r := range runs[:count] {
			for i := range r.answers {
				if err := each(first+item*length+i, &r.answers[i]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

type run struct {
	answers []Answer
	// numbers holds those of the instances, and values the vectors of the tracker's answers.
	numbers, values []float64
}

func (r *run) solve(ctx context.Context, set Set, from, to int, o SolveOptions) error {
	for i := from; i < to; i++ {
		p, err := set.Problem(i)
		if err != nil {
			return err
		}
		solution, err := o.Solve(ctx, p)
		if err != nil {
			return fmt.Errorf("%s: %w", set.Name(i), err)
		}
		r.answers = append(r.answers, Answer{*solution, len(p.Columns), len(p.Rows)})
	}
	return nil
}

// Solve is [alfamove.Solve] within the time limit.
func (o SolveOptions) Solve(ctx context.Context, p *lp.Problem) (*alfamove.Solution, error) {
	limited := ctx
	if o.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, o.Timeout)
		defer cancel()
	}
	solution, err := alfamove.Solve(limited, p, o.Options)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		solution.Status, solution.Reason = TimeLimit, fmt.Sprintf("the time limit of %v was reached", o.Timeout)
		return solution, nil
	}
	return solution, err
}

func (r *run) track(ctx context.Context, set *Instances, from, to int, o SolveOptions) error {
	tracker, err := alfamove.NewTracker(set.Shape(), o.Options)
	if err != nil {
		return err
	}
	p := set.Base.Clone()
	r.numbers, err = set.valuesOf(r.numbers, from, to)
	if err != nil {
		return err
	}
	r.answers, r.values = slices.Grow(r.answers, to-from), slices.Grow(r.values, (to-from)*(2*len(p.Columns)+len(p.Rows)))
	for i := from; i < to; i++ {
		p.SetNumbers(set.Numbers, r.numbers[(i-from)*len(set.Numbers):])
		var a *alfamove.Answer
		err = tracker.SetNumbers(p)
		if err == nil {
			a, err = tracker.Update(ctx, alfamove.Budget{})
		}
		if err != nil {
			return fmt.Errorf("%s: %w", set.Name(i), err)
		}
		s := a.Solution
		switch {
		case s.Status.Verdict():
		case s.Status == alfamove.Feasible && !a.Restarted:
			s.Status, s.Reason = alfamove.Stopped, "the policy stopped short of an optimum"
		default:
			s.Status = alfamove.Unverified
		}
		for _, vector := range []*[]float64{&s.X, &s.Duals, &s.ReducedCosts, &s.Farkas, &s.Ray} {
			if at := len(r.values); *vector != nil {
				r.values = append(r.values, *vector...)
				*vector = r.values[at:len(r.values):len(r.values)]
			}
		}
		r.answers = append(r.answers, Answer{s, len(p.Columns), len(p.Rows)})
	}
	return nil
}
