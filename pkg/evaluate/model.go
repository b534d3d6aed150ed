package evaluate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

// RunModel is [Run] for a model, with every control that the command eval sets beside it. The model
// supplies the options Field, Looks and Untrained, and unless FISTA is given, a count that takes about
// as long as the model.
func RunModel(ctx context.Context, model *net.Model, problems Problems, o Options) (*Result, error) {
	untrained, err := model.Untrained()
	if err != nil {
		return nil, err
	}
	o.Field, o.Looks, o.Untrained = model.Field(), model.Looks(), untrained.Batched
	o.FISTA = cmp.Or(o.FISTA, matchingFISTA(model))
	return Run(ctx, model.Batched, problems, o)
}

// matchingFISTA returns the iterations that take about as long as one answer of the model, or 0 if its
// image shows no rows to iterate on. The count follows from the model's size and not from a clock, so
// that figures repeat. Measured from n = 10 to 50, FISTA then takes 0.5 to 2 times the network's time.
func matchingFISTA(model *net.Model) int {
	switch info := model.Info(); {
	case !model.Field().HasNormals():
		return 0
	case info.Rounds > 0: // the more rounds, the more of them it saves by stopping early
		return int(50 * math.Sqrt(float64(info.Rounds)))
	case info.Layers > 0:
		return 4 * info.Layers * info.Hidden[0] / 3
	}
	return UsualFISTA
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
