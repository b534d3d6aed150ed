package evaluation

import (
	"context"
	"fmt"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Replayed is one problem of an evaluation, step by step.
type Replayed struct {
	Setup
	Problem int `json:"problem"`
	// File names the file or the instance, if it is one. Dim and Rows are those of the method's form.
	File string `json:"file,omitempty"`
	Dim  int    `json:"dim"`
	Rows int    `json:"rows"`
	// FileOptimum is the certified one, in the file's own sense.
	FileOptimum *float64 `json:"file_optimum,omitempty"`
	// Policies holds the walk of the network and of each model that it is set against.
	Policies map[string]*evaluate.Trace `json:"policies"`
	Order    []string                   `json:"-"`
}

// Replay repeats the models' walks on problem i of the request.
func Replay(ctx context.Context, r Request, i int) (*Replayed, error) {
	e, err := newEvaluation(r)
	if err != nil {
		return nil, err
	}
	out := &Replayed{Setup: e.Setup, Problem: i, Policies: map[string]*evaluate.Trace{}}
	problem, err := out.load(ctx, e)
	if err != nil {
		return nil, err
	}
	add := func(name string, policy surface.Policy, o evaluate.Options) (err error) {
		o.Name, o.Decoding, o.Rescue = name, r.Decoding, r.Rescue
		out.Order = append(out.Order, name)
		out.Policies[name], err = evaluate.Replay(ctx, policy, problem, o)
		return err
	}
	if err := add(Network, r.network(), evaluate.Options{Field: e.Field}); err != nil {
		return nil, err
	}
	for _, other := range r.Against {
		policy, spec := other.Outside, e.Field
		if other.Model != nil {
			policy, spec = other.Model, other.Model.Field()
		}
		if err := add(other.Name, policy, evaluate.Options{Field: spec}); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// load returns the problem, and records what it is.
func (out *Replayed) load(ctx context.Context, e *Evaluation) (problem evaluate.Problem, err error) {
	set := e.Request.Set
	if set != nil && out.Problem >= e.Request.Problems {
		return problem, fmt.Errorf("there is no problem %d: they are numbered from 0 to %d", out.Problem, e.Request.Problems-1)
	}
	problem, err = e.problem(ctx, out.Problem, true)
	if err != nil {
		return problem, err
	}
	why := "it has no optimum to walk to, or does not fit the model"
	if set != nil {
		out.File = e.Name(out.Problem)
	}
	if out.Problem < len(e.Files) {
		file := e.Files[out.Problem]
		why = file.Skipped
		if file.Walked != nil {
			out.FileOptimum = &file.Optimum
		}
	}
	if problem.Instance == nil {
		return problem, fmt.Errorf("%s cannot be walked: %s", out.File, why)
	}
	out.Dim, out.Rows = problem.Dim(), problem.Rows()
	return problem, nil
}
