package lpsets

import (
	"fmt"
	"math/rand/v2"

	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	damping, maxForce, forceCost = 0.05, 0.5, 0.1
	period                       = 0.5
)

// Masses is predictive control of a chain of unit masses on unit springs between two walls, with a
// force on every second one. It minimises the sum of each step's largest state and of the forces' sizes.
// The first state is fixed by the first rows, and uniform in [−1, 1].
func Masses(count, steps int) Set {
	p, states := &lp.Problem{Name: "masses"}, 2*count
	motion := discretise(count)
	var before []int // the columns of a state, and then of its forces
	for i := range states {
		before = append(before, addColumn(p, fmt.Sprintf("x0_%d", i), 0, -inf, inf))
		p.Rows = append(p.Rows, lp.Row{Name: fmt.Sprint("first", i), Terms: []lp.Term{{Column: i, Value: 1}}})
	}
	atMost := func(column, size int) {
		for _, sign := range []float64{1, -1} {
			p.Rows = append(p.Rows, lp.Row{Lower: -inf, Terms: []lp.Term{{Column: column, Value: sign}, {Column: size, Value: -1}}})
		}
	}
	for step := range steps {
		for i := range (count + 1) / 2 {
			force := addColumn(p, fmt.Sprintf("u%d_%d", step, i), 0, -maxForce, maxForce)
			atMost(force, addColumn(p, fmt.Sprintf("size%d_%d", step, i), forceCost, -inf, inf))
			before = append(before, force)
		}
		largest, after := addColumn(p, fmt.Sprint("largest", step+1), 1, -inf, inf), make([]int, states)
		for i := range after {
			after[i] = addColumn(p, fmt.Sprintf("x%d_%d", step+1, i), 0, -inf, inf)
			row := lp.Row{Terms: []lp.Term{{Column: after[i], Value: -1}}}
			for j, column := range before {
				addTerm(&row, column, motion[j][i])
			}
			p.Rows = append(p.Rows, row)
			atMost(after[i], largest)
		}
		before = after
	}
	return Set{p, func(p *lp.Problem, rng *rand.Rand) {
		for i := range states {
			v := uniform(rng, -1, 1)
			p.Rows[i].Lower, p.Rows[i].Upper = v, v
		}
	}}
}

// discretise returns where each unit vector of positions, speeds and forces is after one period, by
// the exponential's series.
func discretise(count int) (motion [][]float64) {
	const terms = 30
	size := 2*count + (count+1)/2
	for j := range size {
		sum, term := make([]float64, size), make([]float64, size)
		term[j] = 1
		for order := 1; order <= terms; order++ {
			for i, v := range term {
				sum[i] += v
			}
			term = rates(term, count)
			for i := range term {
				term[i] *= period / float64(order)
			}
		}
		motion = append(motion, sum)
	}
	return motion
}

func rates(v []float64, count int) []float64 {
	rate := make([]float64, len(v))
	for i := range count {
		force := -float64(2*v[i]) - float64(damping*v[count+i])
		if i > 0 {
			force += v[i-1]
		}
		if i < count-1 {
			force += v[i+1]
		}
		if i%2 == 0 {
			force += v[2*count+i/2]
		}
		rate[i], rate[count+i] = v[count+i], force
	}
	return rate
}
