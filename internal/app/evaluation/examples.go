package evaluation

import (
	"context"
	"maps"
	"slices"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Course is how a network's walk went, without rescue.
type Course string

// The courses, from the best.
const (
	OnPath   Course = "on the exact path"
	Detour   Course = "solved by a detour"
	Unsolved Course = "not solved"
)

func courseOf(w evaluate.Walk) Course {
	switch {
	case w.PathMatch:
		return OnPath
	case w.Solved:
		return Detour
	}
	return Unsolved
}

const (
	// ExampleSteps is how long an exact path should be to be worth a picture.
	ExampleSteps = 3
	// mostFileExamples is how many of a user's files are examples.
	mostFileExamples = 6
)

// firstWalks holds the first problem of each course, so that the choice of examples flatters nothing.
type firstWalks struct {
	// long takes only those with ExampleSteps or more.
	all, long map[Course]int
}

func (f *firstWalks) add(problem int, network, exact evaluate.Walk) {
	if f.all == nil {
		f.all, f.long = map[Course]int{}, map[Course]int{}
	}
	course := courseOf(network)
	if _, has := f.all[course]; !has {
		f.all[course] = problem
	}
	if _, has := f.long[course]; !has && exact.Steps >= ExampleSteps {
		f.long[course] = problem
	}
}

// Example is one of an evaluation's problems, with the points of two walks on it.
type Example struct {
	// Problem is its number, also among the Files if there are any.
	Problem int
	Course  Course
	*lp.Instance
	Exact, Learned [][]float64
}

// Examples walks the first problem of each course again. It adds the first of the user's files.
func (e *Evaluation) Examples(ctx context.Context) (examples []Example, err error) {
	first := map[Course]int{}
	maps.Copy(first, e.Profile.first.all)
	maps.Copy(first, e.Profile.first.long)
	for _, course := range []Course{OnPath, Detour, Unsolved} {
		if problem, has := first[course]; has {
			examples = append(examples, Example{Problem: problem, Course: course})
		}
	}
	for i, f := range e.Files {
		chosen := slices.ContainsFunc(examples, func(x Example) bool { return x.Problem == i })
		if f.Walked != nil && !chosen && len(examples) < mostFileExamples {
			examples = append(examples, Example{Problem: i, Course: courseOf(f.Policies[Network])})
		}
	}
	for i := range examples {
		if err := e.replay(ctx, &examples[i]); err != nil {
			return nil, err
		}
	}
	return examples, nil
}

func (e *Evaluation) replay(ctx context.Context, x *Example) error {
	problem, err := e.Problem(ctx, x.Problem)
	if err != nil {
		return err
	}
	x.Instance = problem.Instance
	x.Exact, err = trace(ctx, x.Instance, surface.Walker{Policy: new(alfamove.Exact)})
	if err != nil {
		return err
	}
	x.Learned, err = trace(ctx, x.Instance, surface.Walker{Policy: e.Request.network(), Decoding: e.Request.Decoding})
	return err
}

// trace returns the points of a walk.
func trace(ctx context.Context, in *lp.Instance, walker surface.Walker) (points [][]float64, err error) {
	walker.Visit = func(at *surface.Point, _ *surface.Advice) error {
		points = append(points, slices.Clone(at.U))
		return nil
	}
	_, err = walker.Walk(ctx, &in.Polytope, in.Start)
	return points, err
}
