package evaluate

import (
	"cmp"
	"context"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

// RunModel is [Run] for a model, with every control that the command eval sets beside it. The model
// supplies the options Field, Looks and Untrained, and FISTA unless that is given.
func RunModel(ctx context.Context, model *net.Model, problems Problems, o Options) (*Result, error) {
	untrained, err := model.Untrained()
	if err != nil {
		return nil, err
	}
	o.Field, o.Looks, o.Untrained = model.Field(), model.Looks(), untrained.Batched
	o.FISTA = cmp.Or(o.FISTA, model.Iterations())
	return Run(ctx, model.Batched, problems, o)
}

// usualDim is for a model that learned from files of any dimension.
const usualDim = 10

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
		dim := cmp.Or(info.Field.Dim, usualDim)
		return lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
	}
	return g
}
