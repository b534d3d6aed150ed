package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// encloseMultipliers reports whether the exact multipliers y* have the signs of an optimum, and
// bounds ‖t‖₁ for the residual t = c − Σ yᵢaᵢ.
//
// Times Z*, the equalities drop out: Mᵀμ = Z*ᵀt, where y*ᵢ − yᵢ is μᵢ times the side's scale. So |μᵢ|
// is at most ‖Z*ᵀt‖₂/σ.
func (s *Space) encloseMultipliers() (miss float64, ok bool) {
	t, y := s.slack, s.y
	terms, spread := absoluteSums(s.costs, s.slopes)
	s.columnSums.Begin(s.stride, s.costs)
	copy(t, s.costs)
	s.solveTransposed(y, t)
	s.columnSums.AddSliced(&s.equalityColumns, y, t) // t takes the sizes, which are of no use here
	count := s.equalityTerms
	for i, side := range s.sides {
		s.takeRow(side.Constraint, y[s.k+i])
		count += len(s.terms(side.Constraint))
	}
	sizes, spreads := s.sizes[:len(y)], s.spreads[:len(y)]
	for i, v := range y {
		v = math.Abs(v)
		terms, spread = terms+float64(v*sizes[i]), spread+float64(v*spreads[i])
	}
	s.columnSums.Values(t)
	miss, projected := absoluteSums(t, s.slopes)
	g, lost := gamma(count), float64(float64(s.n)*underflow)
	projected = roundUp * (projected + float64((float64(g*g)+sumRelErr)*spread) + float64(lost*s.mostSlope)) / s.sigma

	sense := Sense(s.Problem)
	for i, side := range s.sides {
		doubt := math.Abs(s.scales[i]) * projected
		if !(sense*side.Sign*y[s.k+i] > 2*float64(doubt)) && !s.fixed[s.k+i] {
			return 0, false
		}
	}
	return miss + float64(g*g*terms) + lost, miss <= maxCorrection*terms && s.giveMultipliers(t)
}

// absoluteSums returns Σ|vⱼ| and Σ|vⱼwⱼ|.
func absoluteSums(v, w []float64) (plain, weighted float64) {
	w = w[:len(v)]
	for j, a := range v {
		plain, weighted = plain+math.Abs(a), weighted+math.Abs(a*w[j])
	}
	return plain, weighted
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
	s.correctMultipliers(t)
	for i := s.k; i < s.n; i++ {
		if t[i]*s.y[i] <= 0 && !s.fixed[i] {
			t[i] = s.y[i] // its sign is proved, however small it is beside the others
		}
	}
	s.multipliers = vec.Zeros(s.multipliers, s.count())
	multipliers, sum := s.multipliers, 0.0
	for i, side := range s.basis {
		multipliers[side.Constraint], sum = t[i], sum+float64(0*t[i])
	}
	return sum == 0
}

// correctMultipliers sets y to the multipliers plus their step. A long row's multiplier is small, so
// what counts as rounding is also judged with each row scaled to the size 1.
func (s *Space) correctMultipliers(y []float64) {
	share := s.correctionErr()
	noise, scaledNoise := share*vec.MaxAbs(s.step), -1.0
	for i, by := range s.step {
		y[i] = s.y[i] + by
		if !(math.Abs(y[i]) <= noise) {
			continue
		}
		if scaledNoise < 0 {
			_, scaled := absoluteSums(s.step, s.sizes)
			scaledNoise = share * scaled
		}
		if math.Abs(y[i])*s.sizes[i] <= scaledNoise {
			y[i] = 0
		}
	}
}
