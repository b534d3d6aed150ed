package evaluation

import (
	"cmp"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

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
