package evaluate

import (
	"context"
	"fmt"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/problems"
)

// startTries is how often a start is drawn before an optimal one is accepted.
const startTries = 16

// Own returns count walks on the problems of a set, which take turns. Each has a random start that
// depends on the seed, from a stream that no dataset uses. A problem with nothing to walk to is left out,
// and skipped, unless nil, is told why on any goroutine. A family gives its [Random] problems.
func Own(set problems.Set, seedValue uint64, count int, skipped func(walk int, why error)) Problems {
	if family, ok := set.(problems.Family); ok {
		return Random(family.Generator, count)
	}
	if set.Len() == 0 {
		return Problems{}
	}
	starts := seed.New(seedValue, seed.Evaluation, 0).Uint64()
	return Problems{count, func(ctx context.Context, walk int) (Problem, error) {
		p, err := problems.Prepare(ctx, set, walk%set.Len())
		if problems.Unwalkable(err) {
			if skipped != nil {
				skipped(walk, err)
			}
			return Problem{}, nil
		}
		if err != nil {
			return Problem{}, err
		}
		problem := Problem{Optimum: &p.Optimum}
		for try := 0; try == 0 || try < startTries && alfamove.StartsAtOptimum(ctx, problem.Instance); try++ {
			problem.Instance, err = p.Draw(starts, walk*startTries+try, 0)
			if err != nil {
				return Problem{}, fmt.Errorf("%s: %w", set.Name(walk%set.Len()), err)
			}
		}
		return problem, nil
	}}
}
