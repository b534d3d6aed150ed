package evaluate

import (
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/pkg/lp"
)

// ErrNoProblems says that there was nothing to walk.
var ErrNoProblems = errors.New("there are no problems to evaluate on")

// ProblemError tells on which problem a walk failed.
type ProblemError struct {
	Problem int
	Err     error
}

func (e *ProblemError) Error() string { return fmt.Sprintf("problem %d: %v", e.Problem, e.Err) }
func (e *ProblemError) Unwrap() error { return e.Err }

// Problem is a bounded problem with a feasible start.
type Problem struct {
	*lp.Instance
	// Optimum is f*, the largest value of Objective. If it is nil, the exact walk must prove it.
	Optimum *float64
}

// Problems is a list whose members are made when they are needed.
type Problems struct {
	Count int
	// Get returns problem i, or one without an Instance to leave it out. Several goroutines call it at once.
	Get func(ctx context.Context, i int) (Problem, error)
}

// Random returns the first count problems of g's evaluation stream, from which no dataset is drawn.
func Random(g lp.Generator, count int) Problems {
	g.Evaluation = true
	return Problems{count, func(_ context.Context, i int) (Problem, error) {
		in, err := g.Instance(i)
		return Problem{Instance: in}, err
	}}
}
