package lp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/seed"
)

// Family names a distribution of bounded random problems.
type Family string

// The families, which docs/method.md defines.
const (
	Sphere     Family = "sphere"
	Fragen     Family = "fragen"
	Sparse     Family = "sparse"
	Degenerate Family = "degenerate"
	Parallel   Family = "parallel"
	Scaled     Family = "scaled"
	Balanced   Family = "balanced"
)

// sampler draws the problems of one family.
type sampler struct {
	family      Family
	defaultRows func(n int) int
	draw        func(in *Instance, rng repro.Rand, n, rows int) error
}

func times(k int) func(int) int { return func(n int) int { return k * n } }

var samplers = []sampler{
	{Sphere, times(4), drawSphere},
	{Fragen, func(int) int { return 1 }, drawFragen},
	{Sparse, times(2), drawSparse},
	{Degenerate, times(3), drawDegenerate},
	{Parallel, times(4), drawParallel},
	{Scaled, times(2), drawScaled},
	{Balanced, times(2), drawBalanced},
}

// Families returns every family.
func Families() []Family {
	all := make([]Family, len(samplers))
	for i, s := range samplers {
		all[i] = s.family
	}
	return all
}

func (f Family) sampler() (sampler, error) {
	i := slices.IndexFunc(samplers, func(s sampler) bool { return s.family == f })
	if i < 0 {
		return sampler{}, fmt.Errorf("unknown family %q: choose from %v", f, Families())
	}
	return samplers[i], nil
}

// Generator is an endless list of random problems. Problem i is a pure function of the generator and i.
type Generator struct {
	// Families take turns.
	Families []Family `json:"families"`
	// Each problem's dimension is uniform on MinDim to MaxDim.
	MinDim int `json:"min_dim"`
	MaxDim int `json:"max_dim"`
	// Rows is the number of random rows, besides those that bound the region. 0 is the family's default.
	Rows int    `json:"rows"`
	Seed uint64 `json:"seed"`
	// Evaluation selects a random stream that is disjoint from the other one, whatever the seeds.
	Evaluation bool `json:"evaluation,omitempty"`
}

// Validate reports settings from which no problem can be drawn.
func (g Generator) Validate() error {
	switch {
	case len(g.Families) == 0:
		return errors.New("no family is given")
	case g.MinDim < 2:
		return fmt.Errorf("dimension %d is too small: the method needs at least 2", g.MinDim)
	case g.MaxDim < g.MinDim:
		return fmt.Errorf("the dimensions %d-%d run backwards", g.MinDim, g.MaxDim)
	case g.Rows < 0:
		return fmt.Errorf("%d rows are asked for: give 1 or more, or 0 for the family's default", g.Rows)
	}
	for _, f := range g.Families {
		s, err := f.sampler()
		if err != nil {
			return err
		}
		if err := CheckSize(g.rows(s, g.MaxDim), g.MaxDim); err != nil {
			return fmt.Errorf("family %s: %w", f, err)
		}
	}
	return nil
}

func (g Generator) rows(s sampler, n int) int {
	if g.Rows > 0 {
		return g.Rows
	}
	return s.defaultRows(n)
}

// Instance returns problem i ≥ 0, whose start lies on the boundary of the recessive polytope.
func (g Generator) Instance(i int) (*Instance, error) {
	in := &Instance{}
	if err := g.Fill(in, i); err != nil {
		return nil, err
	}
	return in, nil
}

// Fill makes in problem i, in the memory that in already has.
func (g Generator) Fill(in *Instance, i int) error {
	if err := g.Validate(); err != nil {
		return err
	}
	if i < 0 {
		return fmt.Errorf("there is no problem %d: they count from 0", i)
	}
	s, err := g.Families[i%len(g.Families)].sampler()
	if err != nil {
		return err
	}
	stream := seed.Training
	if g.Evaluation {
		stream = seed.Evaluation
	}
	rng := repro.NewRand(seed.Source(g.Seed, stream, i))
	n := g.MinDim + rng.IntN(g.MaxDim-g.MinDim+1)
	in.reset(n, g.rows(s, n))
	return s.draw(in, rng, n, g.rows(s, n))
}
