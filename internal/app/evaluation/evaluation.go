// Package evaluation runs one evaluation for eval, demo or a cell of a sweep, and keeps what their reports need.
package evaluation

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/surface"
	"github.com/surfmove/surfmove/pkg/version"
)

// Network is the name of the model's policy in every result.
const Network = "network"

// outsideFISTA is the count of the control "fista" beside another program, whose time is not known. It
// is that of the built-in graph model.
const outsideFISTA = 1024

// Request is the evaluation of one model.
type Request struct {
	// Options need a Field and Looks only where there is no Model. Their Name and Controls are set here.
	evaluate.Options
	Model *net.Model
	// ModelName is what the reader knows the model by.
	ModelName string
	// Outside is a network in another program, which takes the place of a nil Model. If both are nil,
	// the control "visible" stands where the network would.
	Outside surface.Policy
	// OutsideDigest is what its user has said of that network's weights.
	OutsideDigest string
	// Against holds more models, which walk the same problems.
	Against []NamedModel
	// Generator and Problems give the random problems. Set, unless nil, takes their place, with Generator's
	// seed for its starts. Then 0 Problems are one walk on each.
	Generator lp.Generator
	Problems  int
	Set       problems.Set
}

// network returns the evaluated network.
func (r Request) network() surface.Policy {
	if r.Outside != nil {
		return r.Outside
	}
	return r.Model
}

// NamedModel is a model with the name that its figures stand under.
type NamedModel struct {
	Name  string
	Model *net.Model
	// Outside is a network in another program, which takes the place of a nil Model and reads the same field.
	Outside surface.Policy
}

// Evaluation is the answer to a request.
type Evaluation struct {
	*evaluate.Result
	Setup
	Files     []File     `json:"files,omitempty"`
	Instances *Instances `json:"instances,omitempty"`

	Request Request `json:"-"`
	// Order lists the policies, the network first.
	Order   []string `json:"-"`
	Profile Profile  `json:"-"`
}

// Setup records what was evaluated, and how.
type Setup struct {
	Program version.Program `json:"program"`
	// Model is the model's name, and Digest tells its contents.
	Model  string `json:"model"`
	Digest string `json:"model_digest,omitempty"`
	// Field is what the model read, and Looks the most looks that it could take in a step.
	Field field.Spec `json:"field"`
	Looks int        `json:"looks"`
	// Planes says whether an attention model had its reader of planes. It is nil for any other.
	Planes *bool `json:"planes,omitempty"`
	// Generator and its Seed gave the problems. A set has only a Seed, where it has random starts.
	Generator *lp.Generator    `json:"generator,omitempty"`
	Seed      *uint64          `json:"seed,omitempty"`
	Decoding  surface.Decoding `json:"decoding"`
	Rescue    bool             `json:"rescue"`
}

func newEvaluation(r Request) (*Evaluation, error) {
	e := &Evaluation{Request: r}
	e.Setup = Setup{Model: r.ModelName, Field: r.Field, Looks: r.Looks, Decoding: cmp.Or(r.Decoding, surface.Faces), Rescue: r.Rescue}
	e.Program, e.Digest = version.Running(), r.OutsideDigest
	if r.Model != nil {
		e.Field, e.Looks, e.Digest = r.Model.Field(), r.Model.Looks(), r.Model.Digest()
		if net.HasPlanes(r.Model.Info().Arch) {
			e.Planes = new(r.Model.Planes())
		}
	}
	if r.Set != nil {
		return e, e.useSet(r.Set)
	}
	g := r.Generator
	g.Evaluation = true
	e.Generator, e.Seed = &g, &g.Seed
	return e, cmp.Or(g.Validate(), e.fits(g.MinDim), e.fits(g.MaxDim))
}

// Evaluate walks the problems with the model and its controls.
func Evaluate(ctx context.Context, r Request) (*Evaluation, error) {
	e, err := newEvaluation(r)
	if err != nil {
		return nil, err
	}
	e.Result, err = e.run(ctx, evaluate.Problems{Count: e.Request.Problems, Get: func(ctx context.Context, i int) (evaluate.Problem, error) {
		return e.problem(ctx, i, true)
	}})
	if failed, ok := errors.AsType[*evaluate.ProblemError](err); ok && r.Set != nil {
		err = fmt.Errorf("%s: %w", e.Name(failed.Problem), failed.Err)
	}
	if errors.Is(err, evaluate.ErrNoProblems) && r.Set != nil {
		err = e.whyNone()
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

// fits reports a dimension in which one of the policies cannot walk.
func (e *Evaluation) fits(dim int) error {
	for _, other := range e.Request.Against {
		if other.Model == nil {
			continue
		}
		if err := modelFits(other.Model, dim); err != nil {
			return fmt.Errorf("%s: %w", other.Name, err)
		}
	}
	if e.Request.Model != nil {
		return modelFits(e.Request.Model, dim)
	}
	return e.Field.Fits(dim)
}

// modelFits also reports a mosaic that would be too large. Below two dimensions there is none to build.
func modelFits(model *net.Model, dim int) error {
	if err := model.Fits(dim); err != nil || dim < 2 {
		return err
	}
	return model.Field().Fits(dim)
}

func (e *Evaluation) run(ctx context.Context, list evaluate.Problems) (*evaluate.Result, error) {
	r, o := e.Request, e.Request.Options
	o.Name, o.Each, o.Controls = Network, e.note, map[string]func() surface.Policy{}
	for _, other := range r.Against {
		o.Controls[other.Name] = func() surface.Policy { return other.Outside }
		if other.Model != nil {
			o.Controls[other.Name] = other.Model.Batched
		}
	}
	switch {
	case r.Model != nil:
		return evaluate.RunModel(ctx, r.Model, list, o)
	case r.Outside != nil:
		if o.FISTA == 0 && o.Field.HasNormals() {
			o.FISTA = outsideFISTA
		}
		return evaluate.Run(ctx, r.network, list, o)
	}
	o.Name = "visible"
	return evaluate.Run(ctx, nil, list, o)
}

func (e *Evaluation) note(problem int, walks []evaluate.Walk) {
	if e.Order == nil {
		for _, w := range walks {
			e.Order = append(e.Order, w.Policy)
		}
	}
	e.Profile.add(problem, walks)
	if problem < len(e.Files) {
		e.Files[problem].record(walks)
	}
	if e.Request.Each != nil {
		e.Request.Each(problem, walks)
	}
}
