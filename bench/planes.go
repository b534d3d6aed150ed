package main

import (
	"math"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
)

// planesStep times the control planes, which is the reader with its image. It should leave half of
// a step of builtin:graph to the network that shares the reader.
func (r *run) planesStep() {
	const problems, target = 200, 2
	star := field.Spec{Kind: field.Star, Dim: 10, Density: 57, Floor: true}
	best := r.race(func() float64 {
		result, err := evaluate.Run(r.ctx, nil, evaluate.Random(evaluation.Spheres(star.Dim), problems), evaluate.Options{Name: "planes", Field: star, Threads: 1})
		r.check(err)
		if err != nil {
			return math.Inf(1)
		}
		return result.Policies["planes"].MicrosPerStep / 1e6
	}, func() float64 {
		graph := r.evaluate(r.currentProgram(), "--model=builtin:graph", "--field=mosaic", "--density=57", "--dim=10", "--problems=200", "--all-decodings=false")
		return graph.Policies["network"].MicrosPerStep / 1e6
	})
	r.target("A step of `planes`, n=10, `star` η=57 with the floor", "`builtin:graph` on that `mosaic`", best[0], best[1], target, duration)
}
