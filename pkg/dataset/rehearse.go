package dataset

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// outside returns the guide if it is another program, which must be asked about many walks at once.
func (g *Guide) outside() *rollout.Policy {
	if g == nil {
		return nil
	}
	if p, ok := g.New().(*rollout.Policy); ok && p.Shared {
		return p
	}
	return nil
}

// rehearse walks a run of problems side by side, if the guide is another program, and records its advice.
// The sampler then follows that record, one problem after another, which is the order of the pairs.
func (s *Sampler) rehearse(ctx context.Context, first, count int) error {
	if s.src.outside == nil {
		return nil
	}
	r := rehearsal{src: s.src, first: first, advice: make([][]surface.Advice, count)}
	s.labeller.Follow = surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		record := r.advice[s.at.problem-first]
		if at.Step >= len(record) {
			return errors.New("the walk has left the path that its guide was asked about")
		}
		*advice = record[at.Step]
		return nil
	})
	// A walk holds some ten rows for each dimension, twice, and the factors of two faces.
	dim := s.src.Generator.MaxDim
	var driver rollout.Driver
	var tasks []func() (error, bool)
	for len(tasks) < min(count, driver.Size(24*dim*dim)) {
		resume, stop := iter.Pull(r.task(ctx, driver.NewAdviser(len(tasks), s.src.outside)))
		defer stop()
		tasks = append(tasks, resume)
	}
	return driver.Run(len(tasks), func(task int) error {
		err, _ := tasks[task]()
		return err
	})
}

type rehearsal struct {
	src         *source
	first, next int
	// advice has an entry for each point of each problem.
	advice [][]surface.Advice
}

// task walks problems until none is left. It yields nil whenever it waits for an answer.
func (r *rehearsal) task(ctx context.Context, guide *rollout.Adviser) iter.Seq[error] {
	return func(yield func(error) bool) {
		var i int
		var scratch lp.Instance
		labeller := alfamove.Labeller{Follow: surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
			waits, err := guide.Advise(at, advice)
			for waits && err == nil {
				if !yield(nil) {
					return context.Canceled
				}
				waits, err = guide.Advise(at, advice)
			}
			kept := *advice
			kept.Direction, kept.Scores = slices.Clone(kept.Direction), slices.Clone(kept.Scores)
			r.advice[i] = append(r.advice[i], kept)
			return err
		})}
		for r.next < len(r.advice) {
			i = r.next
			r.next++
			in, err := r.src.instance(&scratch, r.first+i)
			if err != nil {
				continue // the sampler meets it too, and knows what to do
			}
			_, err = labeller.Walk(ctx, in, func(*surface.Point, *alfamove.Label) error { return nil })
			if errors.Is(err, context.Canceled) {
				return
			}
			if err != nil && !yield(r.src.problemError(r.first+i, err)) {
				return
			}
		}
	}
}
