// Package study runs the experiments of the commands eval, demo and sweep.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/pkg/evaluate"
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
	// Generator and Problems give the random problems, unless there are Files.
	Generator lp.Generator
	Problems  int
	Files     []File
	Decoding  surface.Decoding
	Rescue    bool
	Threads   int
	// Progress, if set, is called after each problem, on any goroutine.
	Progress func()
}

// Evaluation is the answer to a request.
type Evaluation struct {
	*evaluate.Result
	Files []File `json:"files,omitempty"`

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
	e := &Evaluation{Request: r, Files: slices.Clone(r.Files)}
	problems := evaluate.Problems{Count: len(e.Files), Get: func(ctx context.Context, i int) (evaluate.Problem, error) {
		return e.Files[i].prepare(ctx, r.Model)
	}}
	if len(e.Files) == 0 {
		if err := cmp.Or(r.Generator.Validate(), r.Model.Fits(r.Generator.MinDim), r.Model.Fits(r.Generator.MaxDim)); err != nil {
			return nil, err
		}
		problems = evaluate.Random(r.Generator, r.Problems)
	}
	options := evaluate.Options{
		Name: Network, Decoding: r.Decoding, Rescue: r.Rescue, FISTA: r.Model.Info().Rounds,
		Threads: r.Threads, Progress: r.Progress, Each: e.note,
	}
	if untrained, err := r.Model.Untrained(); err == nil {
		options.Controls = map[string]func() surface.Policy{"untrained": func() surface.Policy { return untrained }}
	}
	var err error
	e.Result, err = evaluate.Run(ctx, func() surface.Policy { return r.Model }, problems, options)
	if errors.Is(err, evaluate.ErrNoProblems) && len(e.Files) > 0 {
		err = fmt.Errorf("no file can be walked: %s: %s", e.Files[0].Path, e.Files[0].Skipped)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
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
