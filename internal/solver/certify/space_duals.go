package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// encloseMultipliers reports whether the exact multipliers y* have the signs of an optimum, and
// bounds ‖t‖₁ for the residual t = c − Σ yᵢaᵢ.
//
// Times Z*, the equalities drop out: Mᵀμ = Z*ᵀt, where y*ᵢ − yᵢ is μᵢ times the side's scale. Since
// WMᵀ = (I + G)ᵀ, |μᵢ| is at most (‖Wᵢ‖₂ + α·ω/(1 − α))·‖Z*ᵀt‖₂.
func (s *Space) encloseMultipliers() (miss float64, ok bool) {
	s.y, s.slack = vec.Resize(s.y, s.n), vec.Resize(s.slack, s.n)
	s.columnSums.Reset(s.stride)
	t, columns := s.slack, s.profiles[len(s.Rows):]
	var terms, spread, projected float64
	for j := range t {
		t[j] = s.Columns[j].Cost
		s.columnSums.Set(j, vec.SumOf(t[j]))
		terms, spread = terms+math.Abs(t[j]), spread+float64(math.Abs(t[j])*columns[j].slope)
	}
	s.solveTransposed(s.y, t)
	count := 0
	for i, side := range s.basis {
		y, f := s.y[i], &s.profiles[side.Constraint]
		s.takeRow(side.Constraint, y)
		count += len(s.terms(side.Constraint))
		terms, spread = terms+float64(math.Abs(y)*f.size), spread+float64(math.Abs(y)*f.spread)
	}
	for j := range t {
		t[j] = s.columnSums.Value(j)
		miss, projected = miss+math.Abs(t[j]), projected+float64(math.Abs(t[j])*columns[j].slope)
	}
	g, lost := gamma(count), float64(float64(s.n)*underflow)
	projected = roundUp * (projected + float64((float64(g*g)+sumRelErr)*spread) + float64(lost*s.mostSlope))

	sense := Sense(s.Problem)
	for i, side := range s.basis {
		if s.isEquality(side.Constraint) {
			continue
		}
		if i < s.k {
			return 0, false
		}
		doubt := math.Abs(s.scales[i-s.k]) * (s.edgeLengths[i-s.k] + float64(s.alpha*s.omega)) * projected
		if !(sense*side.Sign*s.y[i] > 2*float64(doubt)) {
			return 0, false
		}
	}
	return miss + float64(g*g*terms) + lost, s.giveMultipliers(t)
}

// takeRow takes y times a constraint's row from the columns' sums.
func (s *Space) takeRow(constraint int, y float64) {
	if s.isDense(constraint) {
		s.columnSums.Combine([]float64{-y}, s.dense[constraint*s.stride:])
		return
	}
	for _, t := range s.terms(constraint) {
		s.columnSums.AddProduct(t.Column, -y, t.Value)
	}
}

// giveMultipliers corrects y by its residual t, and reports whether the result is finite.
func (s *Space) giveMultipliers(t []float64) bool {
	s.solveTransposed(s.step, t)
	copy(t, s.y)
	s.addCorrection(t, s.step)
	s.multipliers = vec.Zeros(s.multipliers, s.count())
	sum := 0.0
	for i, side := range s.basis {
		y := t[i]
		if y*s.y[i] <= 0 && !s.isEquality(side.Constraint) {
			y = s.y[i] // its sign is proved, however small it is beside the others
		}
		s.multipliers[side.Constraint], sum = y, sum+float64(0*y)
	}
	return sum == 0
}
