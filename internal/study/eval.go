// Package study runs the experiments of the commands eval, demo and sweep.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Network is the name of the model's policy in every result.
const Network = "network"

// Request is the evaluation of one model.
type Request struct {
	Model *net.Model
	// Name is what the reader knows the model by.
	Name string
	// Field and Looks take the place of a nil Model. The control "visible" for that field then
	// stands first, where the network would.
	Field field.Spec
	Looks int
	// Controls names controls to add to the usual ones.
	Controls []string
	// Generator and Problems give the random problems, unless there are Files.
	Generator lp.Generator
	Problems  int
	Files     []File
	Decoding  surface.Decoding
	// AllDecodings walks the model under the other decodings too.
	AllDecodings bool
	Rescue       bool
	Threads      int
	// Progress, if set, is called after each problem, on any goroutine.
	Progress func()
}

// Evaluation is the answer to a request.
type Evaluation struct {
	*evaluate.Result
	// Field is what the model read, and Looks the most looks that it could take in a step.
	Field field.Spec `json:"field"`
	Looks int        `json:"looks"`
	// Decoding is that of the figures in Policies.
	Decoding surface.Decoding `json:"decoding"`
	Files    []File           `json:"files,omitempty"`

	Request Request `json:"-"`
	// Order lists the policies, the network first.
	Order   []string `json:"-"`
	Profile Profile  `json:"-"`
}

// OwnProblems returns a generator of problems like those of a model's last training: all their
// families, over all their dimensions. For a model trained on files alone it gives sphere problems.
func OwnProblems(info net.Info) lp.Generator {
	var g lp.Generator
	for _, source := range info.Training.Data {
		own := source.Generator
		if own == nil || len(own.Families) == 0 {
			continue
		}
		if g.Families == nil {
			g.MinDim, g.Rows = own.MinDim, own.Rows
		}
		g.MinDim, g.MaxDim = min(g.MinDim, own.MinDim), max(g.MaxDim, own.MaxDim)
		if g.Rows != own.Rows {
			g.Rows = 0
		}
		for _, family := range own.Families {
			if !slices.Contains(g.Families, family) {
				g.Families = append(g.Families, family)
			}
		}
	}
	if g.Families == nil {
		return Spheres(cmp.Or(info.Field.Dim, UsualDim))
	}
	return g
}

// UsualDim is the dimension of the problems where nothing suggests another.
const UsualDim = 10

// Spheres returns the generator of sphere problems in one dimension.
func Spheres(dim int) lp.Generator {
	return lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
}

// Evaluate walks the problems with the model and its controls.
func Evaluate(ctx context.Context, r Request) (*Evaluation, error) {
	e := &Evaluation{Request: r, Field: r.Field, Looks: r.Looks, Decoding: cmp.Or(r.Decoding, surface.Faces), Files: slices.Clone(r.Files)}
	if r.Model != nil {
		e.Field = r.Model.Info().Field
	}
	problems := evaluate.Problems{Count: len(e.Files), Get: func(ctx context.Context, i int) (evaluate.Problem, error) {
		return e.Files[i].prepare(ctx, e.fits)
	}}
	if len(e.Files) == 0 {
		if err := cmp.Or(r.Generator.Validate(), e.fits(r.Generator.MinDim), e.fits(r.Generator.MaxDim)); err != nil {
			return nil, err
		}
		problems = evaluate.Random(r.Generator, r.Problems)
	}
	newPolicy, options, err := e.policy()
	if err != nil {
		return nil, err
	}
	e.Result, err = evaluate.Run(ctx, newPolicy, problems, options)
	if failed, ok := errors.AsType[*evaluate.ProblemError](err); ok && len(e.Files) > 0 {
		err = fmt.Errorf("%s: %w", e.Files[failed.Problem].Path, failed.Err)
	}
	if errors.Is(err, evaluate.ErrNoProblems) && len(e.Files) > 0 {
		err = fmt.Errorf("no file can be walked: %s: %s", e.Files[0].Path, e.Files[0].Skipped)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

// fits reports a dimension in which the policy cannot walk.
func (e *Evaluation) fits(dim int) error {
	if e.Request.Model != nil {
		return e.Request.Model.Fits(dim)
	}
	return e.Field.Fits(dim)
}

// policy returns the policy to evaluate, and the options that give it its controls.
func (e *Evaluation) policy() (func() surface.Policy, evaluate.Options, error) {
	r := e.Request
	o := evaluate.Options{
		Name: Network, Field: e.Field, Looks: e.Looks, With: r.Controls,
		Decoding: r.Decoding, AllDecodings: r.AllDecodings, Rescue: r.Rescue,
		Threads: r.Threads, Progress: r.Progress, Each: e.note,
	}
	if r.Model == nil {
		o.Name = "visible"
		return nil, o, nil
	}
	o.FISTA = r.Model.Info().Rounds
	if untrained, err := r.Model.Untrained(); err == nil {
		o.Untrained = func() surface.Policy { return untrained }
	}
	return func() surface.Policy { return r.Model }, o, nil
}

// Problem returns problem i again. That of a skipped file has no Instance.
func (e *Evaluation) Problem(ctx context.Context, i int) (evaluate.Problem, error) {
	if len(e.Files) == 0 {
		return evaluate.Random(e.Request.Generator, i+1).Get(ctx, i)
	}
	file := e.Files[i] // a copy, since prepare resets the record
	return file.prepare(ctx, e.fits)
}

func (e *Evaluation) note(problem int, walks []evaluate.Walk) {
	if e.Order == nil {
		for _, w := range walks {
			e.Order = append(e.Order, w.Policy)
		}
	}
	e.Profile.add(problem, walks)
	if len(e.Files) > 0 {
		e.Files[problem].record(walks)
	}
}
