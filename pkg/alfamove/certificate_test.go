package alfamove

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// checkCertificate checks the vectors of a verdict as a user would, to 1e-9 of each sum's terms.
func checkCertificate(t *testing.T, p *lp.Problem, got *Solution) {
	t.Helper()
	checkCertificateWithin(t, p, got, 0)
}

// checkCertificateWithin also lets x miss a row by so much of its largest coefficient times the largest
// variable, and a cost move by so much of the largest sum.
func checkCertificateWithin(t *testing.T, p *lp.Problem, got *Solution, slack float64) {
	t.Helper()
	if !got.Exact {
		slack = max(slack, 1e-18) // the arithmetic's own error, which such a proof allows
	}
	wider := *p
	wider.Rows = slices.Clone(p.Rows)
	misses := make([]float64, len(p.Rows)+len(p.Columns))
	for i, row := range p.Rows {
		for _, term := range row.Terms {
			misses[i] = max(misses[i], slack*math.Abs(term.Value)*vec.MaxAbs(got.X))
		}
		wider.Rows[i].Lower, wider.Rows[i].Upper = row.Lower-misses[i], row.Upper+misses[i]
	}
	s, sense := system{Problem: p}, certify.Sense(p)
	holds := true
	// A sum whose terms overflow cannot be checked in float64.
	atMostZero := func(sum, terms float64) { holds = holds && (sum <= 1e-9*terms+1e-25 || terms == inf) }
	// limit returns the side that a weight or a rate of this sign runs into.
	limit := func(constraint int, sign float64) float64 { return s.limit(side{Constraint: constraint, Sign: sign}) }
	product := func(constraint int, v []float64) (sum, terms float64) {
		for _, term := range s.terms(constraint) {
			sum, terms = sum+term.Value*v[term.Column], terms+math.Abs(term.Value*v[term.Column])
		}
		return sum, terms
	}
	combine := func(y []float64) (sums, terms []float64) {
		sums, terms = make([]float64, len(p.Columns)), make([]float64, len(p.Columns))
		for i, row := range p.Rows {
			for _, term := range row.Terms {
				sums[term.Column] += y[i] * term.Value
				terms[term.Column] += math.Abs(y[i] * term.Value)
			}
		}
		return sums, terms
	}

	switch got.Status {
	case Optimal:
		sums, terms := combine(got.Duals)
		// A proof that allows for rounded data may move a cost, also one of zero.
		moved := 0.0
		if !got.Exact {
			moved = max(1e-14, slack) * vec.MaxAbs(terms)
		}
		for j, column := range p.Columns {
			atMostZero(math.Abs(column.Cost-sums[j]-got.ReducedCosts[j])-moved, terms[j]+math.Abs(column.Cost))
		}
		for constraint, y := range append(got.Duals[:len(p.Rows):len(p.Rows)], got.ReducedCosts...) {
			if activity, terms := product(constraint, got.X); y != 0 {
				atMostZero(math.Abs(activity-limit(constraint, sense*y))-misses[constraint], terms)
			}
		}
	case Infeasible:
		margin, size := 0.0, 0.0
		add := func(weight float64, constraint int) {
			margin, size = margin+weight*limit(constraint, weight), size+math.Abs(weight*limit(constraint, weight))
		}
		sums, terms := combine(got.Farkas)
		for i, y := range got.Farkas {
			if y != 0 {
				add(y, i)
			}
		}
		for j, sum := range sums {
			if math.Abs(sum) > 1e-9*terms[j] {
				add(-sum, len(p.Rows)+j)
			} else if bound := p.Columns[j].Upper; bound < inf {
				size += terms[j] * math.Abs(bound) // the sign of the sum is lost, and with it this bound's part
			} else if bound := p.Columns[j].Lower; bound > -inf {
				size += terms[j] * math.Abs(bound)
			}
		}
		atMostZero(margin, min(size, math.MaxFloat64))
	case Unbounded:
		gain, size := 0.0, 0.0
		for j, column := range p.Columns {
			gain, size = gain+sense*column.Cost*got.Ray[j], size+math.Abs(column.Cost*got.Ray[j])
		}
		holds = size > 0 && gain > -1e-15*size
		for constraint := range s.constraints() {
			if rate, terms := product(constraint, got.Ray); !math.IsInf(limit(constraint, rate), 0) {
				atMostZero(math.Abs(rate), terms)
			}
		}
	}
	if !holds || got.X != nil && !certify.Feasible(&wider, got.X).OK() {
		t.Errorf("%s: the certificate fails: %+v", p.Name, *got)
	}
}
