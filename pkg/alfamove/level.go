package alfamove

import (
	"context"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Level reports whether the objective is the same at every feasible point, as it is where there is
// only one. No walk then has a step to take, whatever its start.
func (p *Prepared) Level(ctx context.Context) bool {
	downhill := lp.Instance{Polytope: p.Polytope, Start: p.Start}
	downhill.C = slices.Clone(p.C)
	vec.Scale(downhill.C, -1)
	return vec.MaxAbs(p.C) == 0 || StartsAtOptimum(ctx, &p.Instance) && StartsAtOptimum(ctx, &downhill)
}

// StartsAtOptimum reports whether the exact walk ends at in's start, with a proof.
func StartsAtOptimum(ctx context.Context, in *lp.Instance) bool {
	walker := surface.Walker{Policy: &Exact{}, MaxSteps: 1}
	end, err := walker.Walk(ctx, &in.Polytope, in.Start)
	return err == nil && end.Stop == surface.Optimal && end.Steps == 0
}
