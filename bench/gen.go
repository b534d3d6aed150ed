package main

import (
	"slices"
	"time"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// gen sets all of gen beside labellers that only walk. They must reach our optima in as many points.
func (r *run) gen() {
	problems := r.instances(10, 1000)
	optima, points := make([]float64, len(problems)), make([]float64, len(problems))
	var labeller alfamove.Labeller
	label := func() (pairs int) {
		for i, in := range problems {
			before := pairs
			result, err := labeller.Walk(r.ctx, in, func(*surface.Point, *alfamove.Label) error {
				pairs++
				return nil
			})
			r.check(err)
			if err == nil {
				optima[i], points[i] = in.Objective(result.End), float64(pairs-before)
			}
		}
		return pairs
	}
	sides := []func() float64{r.generator(crossData, 1), repeated(time.Second, label(), func() { label() })}
	for _, script := range []string{"labeller", "numba_labeller"} {
		p := startPeer(r, script, problems)
		defer p.close()
		sides = append(sides, func() float64 {
			answer := p.turn()
			r.agree("peers/"+script+".py", slices.Concat(optima, points), answer.Values, 1e-6)
			return answer.Seconds
		})
	}
	best, show := r.race(sides...), rateOf("pairs")
	whole, labels, numpy, numba := best[0], best[1], best[2], best[3]
	const work = "`gen`, n=10, `cross` η=5, with problems, images and files"
	r.target(work, "NumPy and SciPy, labels alone", whole, numpy, 15, show)
	r.target(work, "Numba, labels alone", whole, numba, 1, show)
	r.target("Labels alone, n=10, with the bytes of a dataset", "Numba, labels alone", labels, numba, 1, show)
	t := r.newTable("Labels alone on both sides, n=10", "surfmove", "NumPy and SciPy", "Ratio")
	t.add(show(labels), show(numpy), times(numpy/labels))
}
