package problems

import (
	"context"
	"errors"

	"github.com/surfmove/surfmove/pkg/alfamove"
)

type unwalkableError struct{ error }

func (e unwalkableError) Unwrap() error { return e.error }

// Unwalkable reports whether an error of [Prepare] is about that problem alone, as when it has no optimum.
// The commands skip and count such problems.
func Unwalkable(err error) bool { return errors.As(err, &unwalkableError{}) }

// Prepare brings problem i of a set to the method's form. All instances of one LP get the same dimension.
func Prepare(ctx context.Context, set Set, i int) (*alfamove.Prepared, error) {
	problem := set.Problem
	if instances, ok := set.(*Instances); ok {
		problem = instances.walkable
	}
	p, err := problem(i)
	if err != nil {
		return nil, err
	}
	prepared, err := alfamove.Prepare(ctx, p)
	switch {
	case err != nil:
	case prepared.Dim() == 0:
		err = errors.New("it has one feasible point only, so there is no walk to label")
	case prepared.Level(ctx):
		err = errors.New("its objective is the same at every feasible point, so there is no walk to label")
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, unwalkableError{err}
	}
	return prepared, nil
}
