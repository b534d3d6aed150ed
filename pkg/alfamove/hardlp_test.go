package alfamove

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/surfmove/surfmove/pkg/lp"
)

// hardKinds are the families on which tolerances give wrong verdicts.
var hardKinds = []struct {
	name string
	draw func(*rand.Rand) *lp.Problem
}{
	{"large offsets", schedule}, {"nearly parallel", nearlyParallel}, {"tiny rates", tinyRates},
	{"big M", bigM}, {"huge bounds", hugeBounds}, {"wide coefficients", wide},
}

func oneOf(rng *rand.Rand, values ...float64) float64 { return values[rng.IntN(len(values))] }
func between(rng *rand.Rand, least, most int) float64 { return float64(least + rng.IntN(most-least+1)) }

// decimal returns v as a file with so many digits would hold it.
func decimal(v float64, digits int) float64 {
	return must(strconv.ParseFloat(fmt.Sprintf("%.*e", digits-1, v), 64))
}

// schedule has start times far from zero, with short gaps and deadlines between them.
func schedule(rng *rand.Rand) *lp.Problem {
	n, epoch := 2+rng.IntN(5), oneOf(rng, 1.7e9, 1.7e12, 1.7e15)
	p := &lp.Problem{Columns: make([]lp.Column, n)}
	for j := range p.Columns {
		p.Columns[j] = lp.Column{Lower: epoch + between(rng, 0, 60), Upper: oneOf(rng, inf, inf, epoch+between(rng, 60, 200))}
	}
	for range 1 + rng.IntN(2) {
		weight := oneOf(rng, 1, 1, 1, -1, 3, 0.1)
		p.Columns[rng.IntN(n)].Cost -= weight
		p.Columns[rng.IntN(n)].Cost += weight
	}
	for range 1 + rng.IntN(2*n) {
		first := rng.IntN(n - 1)
		row := lp.Row{Lower: between(rng, 1, 60), Upper: inf, Terms: []lp.Term{{Column: first, Value: -1}, {Column: first + 1 + rng.IntN(n-1-first), Value: 1}}}
		if rng.IntN(3) == 0 {
			row.Lower, row.Upper = -inf, row.Lower+20
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func nearlyParallel(rng *rand.Rand) *lp.Problem {
	m, sign := oneOf(rng, 1e5, 1e6, 1e7, 1e7, 1e8, 1e9)+between(rng, 0, 1000), oneOf(rng, 1, 1, -1)
	p := dense([]float64{between(rng, -2, 2), between(rng, -2, 2), between(rng, -1, 1)},
		[]float64{-inf, sign * (m - 1), -sign * m, 0, between(rng, -1, 1)},
		[]float64{-inf, -sign * m, sign * (m + 1), oneOf(rng, 0, 1), oneOf(rng, 1, -1)},
		[]float64{-inf, oneOf(rng, 0, -1), 0, 1, between(rng, 0, 5)})
	p.Maximize = rng.IntN(2) == 0
	for j := range 2 {
		p.Columns[j].Lower, p.Columns[j].Upper = oneOf(rng, 0, 0, -inf), oneOf(rng, inf, 10*m, m/10)
	}
	return p
}

// tinyRates has an edge along which the objective, or a row, changes by very little.
func tinyRates(rng *rand.Rand) *lp.Problem {
	nearOne := func() float64 { return 1 + oneOf(rng, -1, 0, 1)*math.Pow(10, -between(rng, 8, 15)) }
	k := between(rng, 1, 9)
	p := dense([]float64{k, -k * nearOne(), oneOf(rng, 0, 1e-13, -1e-13)}, []float64{-inf, 1, -1, 0, between(rng, 0, 5)},
		[]float64{-inf, -1, nearOne(), oneOf(rng, 0, 1e-12), oneOf(rng, inf, 1, 7, -8)})
	for j := 1; j < 3; j++ {
		p.Columns[j].Upper = oneOf(rng, inf, 1e9, 1e12, 1e15, 1e18)
	}
	return p
}

// bigM switches variables of an integer problem on and off.
func bigM(rng *rand.Rand) *lp.Problem {
	p := integerProblem(rng, 4)
	for range 1 + rng.IntN(3) {
		m, row := math.Pow(10, between(rng, 6, 15)), &p.Rows[rng.IntN(len(p.Rows))]
		row.Terms = append(row.Terms, lp.Term{Column: len(p.Columns), Value: oneOf(rng, m, -m)})
		if rng.IntN(2) == 0 {
			row.Upper += m
		}
		p.Columns = append(p.Columns, lp.Column{Cost: oneOf(rng, 0, 1, -1, 1000, m), Upper: 1})
	}
	return p
}

func hugeBounds(rng *rand.Rand) *lp.Problem {
	p, far := integerProblem(rng, 5), oneOf(rng, 1e9, 1e12, 1e15, 1e18)
	for j := range p.Columns {
		if c := &p.Columns[j]; rng.IntN(8) > 0 {
			c.Lower, c.Upper = max(c.Lower, -far), min(c.Upper, far)
		}
	}
	return p
}

// wide has coefficients of two digits from 1e-6 to 1e6, in rows that pass near one point.
func wide(rng *rand.Rand) *lp.Problem {
	number := func() float64 { return decimal(oneOf(rng, 1, -1)*math.Pow(10, 12*rng.Float64()-6), 2) }
	p, point := &lp.Problem{}, make([]float64, 2+rng.IntN(6))
	for j := range point {
		point[j] = between(rng, 0, 50) / 10
		p.Columns = append(p.Columns, lp.Column{Cost: number(), Lower: oneOf(rng, 0, 0, 0, -inf), Upper: oneOf(rng, inf, inf, 10, 1e6)})
	}
	for range 2 + rng.IntN(6) {
		row, at := lp.Row{Lower: -inf, Upper: inf}, 0.0
		for _, j := range rng.Perm(len(point))[:2+rng.IntN(len(point)-1)] {
			row.Terms = append(row.Terms, lp.Term{Column: j, Value: number()})
			at += row.Terms[len(row.Terms)-1].Value * point[j]
		}
		switch slack := oneOf(rng, 1, 1, 1, 1, -1) * math.Abs(number()); rng.IntN(6) {
		case 0:
			row.Lower, row.Upper = decimal(at, 11), decimal(at, 11)
		case 1, 2:
			row.Lower = decimal(at-slack, 11)
		default:
			row.Upper = decimal(at+slack, 11)
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// padded hides p among more variables than rational arithmetic is tried first for. They add
// nothing to the optimum.
func padded(p *lp.Problem) *lp.Problem {
	q := *p
	q.Columns, q.Rows = append([]lp.Column{}, p.Columns...), append([]lp.Row{}, p.Rows...)
	for range 15 {
		j := len(q.Columns)
		q.Columns = append(q.Columns, lp.Column{Cost: 1, Upper: 5}, lp.Column{Cost: -1, Upper: 5})
		q.Rows = append(q.Rows, lp.Row{Terms: []lp.Term{{Column: j, Value: 1}, {Column: j + 1, Value: -1}}})
	}
	return &q
}
