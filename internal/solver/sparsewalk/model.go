package sparsewalk

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/sparse"
	"github.com/surfmove/surfmove/pkg/lp"
)

// model is a problem as the walk sees it, with rows of unit length. Its constraints are numbered with
// the n columns' bounds first, and then the rows.
type model struct {
	n            int
	rows         sparse.Matrix
	lower, upper []float64 // of each constraint
	e            []float64 // the unit objective to maximise, or zero
	scale        []float64 // the user's xⱼ is scale[j] times the model's
	dualScale    []float64 // and the user's dual of row i is dualScale[i] times its multiplier
	typical      float64   // the median size of a limit that is neither zero nor infinite
}

func newModel(p *lp.Problem, units Units) *model {
	n, m := len(p.Columns), len(p.Rows)
	o := &model{n: n, lower: make([]float64, n+m), upper: make([]float64, n+m), e: make([]float64, n), scale: slices.Repeat([]float64{1}, n)}
	o.readRows(p)
	if units != Own {
		o.balance()
		o.equalise()
	}
	if units == priced {
		o.price(p)
	}
	for j, column := range p.Columns {
		o.lower[j], o.upper[j], o.e[j] = column.Lower/o.scale[j], column.Upper/o.scale[j], certify.Sense(p)*column.Cost*o.scale[j]
		if column.Lower == column.Upper {
			o.e[j] = 0
		}
	}
	costLength := vec.Normalize(o.e)
	o.dualScale = make([]float64, m)
	var values []float64
	for i, row := range p.Rows {
		line := o.rows.Line(i)
		values = values[:0]
		for _, a := range line {
			values = append(values, a.Value*o.scale[a.Index])
		}
		length := vec.Normalize(values)
		for at := range line {
			line[at].Value = values[at]
		}
		if length == 0 {
			length = 1
		}
		o.lower[n+i], o.upper[n+i] = row.Lower/length, row.Upper/length
		o.dualScale[i] = costLength / length
	}
	o.typical = medianSize(o.lower, o.upper)
	return o
}

// readRows adds up repeated terms, and leaves out zeros.
func (o *model) readRows(p *lp.Problem) {
	sums := make([]float64, o.n)
	o.rows.Reset()
	o.rows.Reserve(len(p.Rows), p.Nonzeros())
	for _, row := range p.Rows {
		for _, t := range row.Terms {
			sums[t.Column] += t.Value
		}
		for _, t := range row.Terms {
			if sums[t.Column] != 0 {
				o.rows.Add(t.Column, sums[t.Column])
				sums[t.Column] = 0
			}
		}
		o.rows.EndLine()
	}
}

// balance chooses units in which the largest and the least entry of each row and column are about
// reciprocal. They are powers of two, which round nothing.
func (o *model) balance() {
	const rounds = 3
	least, most := make([]float64, o.n), make([]float64, o.n)
	for range rounds {
		for j := range least {
			least[j], most[j] = math.Inf(1), 0
		}
		for i := range o.rows.Lines() {
			low, high := math.Inf(1), 0.0
			for _, a := range o.rows.Line(i) {
				low, high = widen(low, high, math.Abs(a.Value)*o.scale[a.Index])
			}
			unit := 1 / (math.Sqrt(low) * math.Sqrt(high))
			for _, a := range o.rows.Line(i) {
				least[a.Index], most[a.Index] = widen(least[a.Index], most[a.Index], math.Abs(a.Value)*unit)
			}
		}
		for j := range least {
			if size := math.Sqrt(least[j]) * math.Sqrt(most[j]); size > 0 {
				o.scale[j] = unitFor(size)
			}
		}
	}
}

// equalise brings the columns near to unit length, with each row in the unit of its largest entry. Short
// columns would hardly move, and long ones would zigzag.
func (o *model) equalise() {
	squares := make([]float64, o.n)
	for i := range o.rows.Lines() {
		low, high := 0.0, 0.0
		for _, a := range o.rows.Line(i) {
			low, high = widen(low, high, math.Abs(a.Value)*o.scale[a.Index])
		}
		for _, a := range o.rows.Line(i) {
			v := a.Value * o.scale[a.Index] / high
			squares[a.Index] += float64(v * v)
		}
	}
	for j, sum := range squares {
		if sum > 0 {
			o.scale[j] = unitFor(math.Sqrt(sum) / o.scale[j])
		}
	}
}

// price shrinks a column's unit by the root of its cost, from a quarter of the median cost on. Else
// the dear columns would lead every direction, and the cheap ones would have to settle anew after them.
func (o *model) price(p *lp.Problem) {
	const maxRatio = 1000
	costs := make([]float64, o.n)
	for j, column := range p.Columns {
		costs[j] = math.Abs(column.Cost) * o.scale[j]
	}
	cheap := medianSize(costs) / 4
	for j, cost := range costs {
		o.scale[j] *= unitFor(math.Sqrt(min(max(cost/cheap, 1), maxRatio)))
	}
}

// unitFor returns the power of two that brings a size nearest to 1.
func unitFor(size float64) float64 {
	const maxExponent = 200
	return math.Ldexp(1, min(max(-math.Ilogb(size*math.Sqrt2), -maxExponent), maxExponent))
}

func widen(low, high, v float64) (float64, float64) {
	if v < low {
		low = v
	}
	if v > high {
		high = v
	}
	return low, high
}

// medianSize returns the median of the finite sizes that are not zero, to a power of two, or 1.
func medianSize(lists ...[]float64) float64 {
	var counts [1 << 11]int32 // by the exponent's bits
	total := int32(0)
	for _, v := range slices.Concat(lists...) {
		if v != 0 && !math.IsInf(v, 0) {
			counts[math.Float64bits(math.Abs(v))>>52]++
			total++
		}
	}
	for exponent, seen := 1, counts[0]; exponent < len(counts) && total > 0; exponent++ {
		seen += counts[exponent]
		if 2*seen >= total {
			return math.Float64frombits(uint64(exponent) << 52)
		}
	}
	return 1
}

func (o *model) constraints() int { return len(o.lower) }

// side names a side of constraint k as the checker does, which has the rows first.
func (o *model) side(k int, sign float64) certify.Side {
	if k < o.n {
		return certify.Side{Constraint: o.rows.Lines() + k, Sign: sign}
	}
	return certify.Side{Constraint: k - o.n, Sign: sign}
}

// index is the inverse of side.
func (o *model) index(s certify.Side) int {
	if j := s.Constraint - o.rows.Lines(); j >= 0 {
		return j
	}
	return o.n + s.Constraint
}

// limit returns the upper limit of constraint k for a positive sign, and else the lower.
func (o *model) limit(k int, sign float64) float64 {
	if sign > 0 {
		return o.upper[k]
	}
	return o.lower[k]
}

// evaluate fills in the rows' values behind the n of the columns. A row that misses a limit only by the
// rounding of its terms is put on it.
func (o *model) evaluate(values []float64) {
	const termsRelTol = 1e-13
	for i := range o.rows.Lines() {
		k, sum, size := o.n+i, 0.0, 0.0
		for _, a := range o.rows.Line(i) {
			term := a.Value * values[a.Index]
			sum, size = sum+term, size+math.Abs(term)
		}
		values[k] = sum
		for _, limit := range [...]float64{o.lower[k], o.upper[k]} {
			if math.Abs(sum-limit) <= termsRelTol*size {
				values[k] = limit
			}
		}
	}
}
