package alfamove

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// A scaling chooses the units of the variables. The method is not affine invariant, so the user's
// own units come first, and the others serve only where no verdict can be proved from a walk in those.
type scaling func(p *lp.Problem) []float64

var scalings = []scaling{ownUnits, balanceMatrix, balanceAll}

func ownUnits(p *lp.Problem) []float64 { return slices.Repeat([]float64{1}, len(p.Columns)) }

// balanceMatrix brings the coefficients of each row close to each other.
func balanceMatrix(p *lp.Problem) []float64 {
	rows := make([][]lp.Term, len(p.Rows))
	for i, row := range p.Rows {
		rows[i] = row.Terms
	}
	return balance(rows, len(p.Columns))
}

// balanceAll does so for the objective too, and takes the limits for one more column.
func balanceAll(p *lp.Problem) []float64 {
	n, s := len(p.Columns), system{Problem: p}
	var costs []lp.Term
	for j, column := range p.Columns {
		costs = append(costs, lp.Term{Column: j, Value: column.Cost})
	}
	rows := [][]lp.Term{costs}
	for constraint := range s.constraints() {
		row := slices.Clone(s.terms(constraint))
		for _, side := range s.appendSides(nil, constraint) {
			row = append(row, lp.Term{Column: n, Value: s.limit(side)})
		}
		rows = append(rows, row)
	}
	return balance(rows, n+1)[:n]
}

// balance minimises the squared logarithms of the scaled coefficients by alternating between rows
// and columns (Curtis and Reid, 1972). Its scales are powers of two, which round nothing.
func balance(rows [][]lp.Term, n int) []float64 {
	const rounds, maxExponent = 40, 200
	exponents, sums, counts := make([]float64, n), make([]float64, n), make([]float64, n)
	for range rounds {
		clear(sums)
		clear(counts)
		for _, row := range rows {
			sum, count := 0.0, 0.0
			for _, t := range row {
				if t.Value != 0 {
					sum += math.Logb(t.Value) + exponents[t.Column]
					count++
				}
			}
			for _, t := range row {
				if t.Value != 0 {
					sums[t.Column] += sum/count - math.Logb(t.Value)
					counts[t.Column]++
				}
			}
		}
		for j := range exponents {
			exponents[j] = sums[j] / max(counts[j], 1)
		}
	}
	for j, exponent := range exponents {
		exponents[j] = math.Exp2(math.Round(min(max(exponent, -maxExponent), maxExponent)))
	}
	return exponents
}
