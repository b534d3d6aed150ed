package evaluate

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/surfmove/surfmove/internal/rollout"
)

// A worker is one thread of a run. If a policy can batch, it has many problems under way at once,
// each with its own evaluator.
type worker struct {
	driver     rollout.Driver
	evaluators []*evaluator
	// items holds the place in the block of each evaluator's problem.
	items []int
	// largest is the greatest size of a problem so far.
	largest int
}

// prepare makes up to so many evaluators. One is enough beside a Waiter, for which the run has a
// thread for each walk that should be under way.
func (w *worker) prepare(policies []namedPolicy, o *Options, most int) {
	for len(w.evaluators) < min(w.driver.Size(0), most) {
		ev := newEvaluator(policies, o, w.driver.Add())
		w.evaluators, w.items = append(w.evaluators, ev), append(w.items, 0)
		if slices.ContainsFunc(ev.walkers, func(w *rollout.Walk) bool { _, ok := w.Policy.(Waiter); return ok }) {
			return
		}
	}
}

// A block is a run of problems, which the workers take one by one.
type block struct {
	problems Problems
	first    int
	walks    [][]Walk
	taken    atomic.Int64
	progress func()
}

// walk takes problems until the block has none left. The tasks for which there is no room end sooner.
func (w *worker) walk(ctx context.Context, b *block) error {
	return w.driver.Run(func(task int) error {
		ev, i := w.evaluators[task], &w.items[task]
		for ev.waits || task < w.driver.Size(w.largest) {
			if !ev.waits {
				*i = int(b.taken.Add(1) - 1)
				if *i >= len(b.walks) || ctx.Err() != nil {
					return ctx.Err()
				}
			}
			walks, err := w.compare(ctx, ev, b.problems, b.first+*i)
			if err != nil || ev.waits {
				return err
			}
			b.walks[*i] = walks
			if b.progress != nil {
				b.progress()
			}
		}
		return nil
	})
}

// compare advances the walks of problem i. There are none if it is left out.
func (w *worker) compare(ctx context.Context, ev *evaluator, problems Problems, i int) (_ []Walk, err error) {
	if !ev.waits {
		ev.problem, err = problems.Get(ctx, i)
		if err != nil || ev.problem.Instance == nil {
			return nil, err
		}
		// The size counts A and, for each walker, its slacks and rates and the two factors of its face.
		n, m := ev.problem.Dim(), ev.problem.Rows()
		w.largest = max(w.largest, m*n+2*(m+n*n)*len(ev.walkers))
	}
	err = ev.advance(ctx)
	if err != nil && ctx.Err() == nil {
		err = &ProblemError{i, err}
	}
	return ev.walks, err
}
