package evaluate

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
)

// A worker is one thread of a run. If a policy can batch, it has many problems under way at once,
// each with its own evaluator.
type worker struct {
	driver     rollout.Driver
	evaluators []*evaluator
	// largest is the greatest size of a problem so far.
	largest int
	// stars is nil unless the policies read a field with the points of a star.
	stars *field.Set
}

// prepare makes up to so many evaluators, unless there are some. One is enough beside a Waiter, for
// which the run has a thread for each walk that should be under way.
func (w *worker) prepare(policies []namedPolicy, o *Options, most int) {
	if w.stars == nil && (o.Field.Kind == field.Star || o.Field.Kind == field.Mosaic) {
		w.stars, _ = field.NewSet(o.Field) // the policies report a bad field
	}
	isWaiter := func(a *rollout.Adviser) bool { _, ok := a.Policy.(Waiter); return ok }
	for task := len(w.evaluators); task < min(w.driver.Size(0), most) && (task == 0 || !slices.ContainsFunc(w.evaluators[0].advisers, isWaiter)); task++ {
		w.evaluators = append(w.evaluators, newEvaluator(policies, o, &w.driver, task))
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
	return w.driver.Run(len(w.evaluators), func(task int) error {
		for ev := w.evaluators[task]; ev.waits || task < w.driver.Size(w.largest); {
			if !ev.waits {
				ev.number = b.first + int(b.taken.Add(1)-1)
				if ev.number >= b.first+len(b.walks) || ctx.Err() != nil {
					return ctx.Err()
				}
				w.driver.NewProblem(task)
			}
			walks, err := w.compare(ctx, ev, b.problems)
			if err != nil || ev.waits {
				return err
			}
			b.walks[ev.number-b.first] = walks
			if b.progress != nil {
				b.progress()
			}
		}
		return nil
	})
}

// compare advances the walks of the evaluator's problem. There are none if it is left out.
func (w *worker) compare(ctx context.Context, ev *evaluator, problems Problems) (_ []Walk, err error) {
	if !ev.waits {
		ev.problem, err = problems.Get(ctx, ev.number)
		if err != nil || ev.problem.Instance == nil {
			return nil, err
		}
		// The size counts A and, for the two walkers and the exact policies, two values for each row and the two factors of a face.
		const holders = 6
		n, m := ev.problem.Dim(), ev.problem.Rows()
		w.largest = max(w.largest, m*n+2*(m+n*n)*holders)
		if w.stars != nil {
			_, _ = w.stars.For(n) // its points are spread once, and no policy's time should have that in it
		}
	}
	err = ev.advance(ctx)
	if err != nil && ctx.Err() == nil {
		err = &ProblemError{ev.number, err}
	}
	return ev.walks, err
}
