package certify

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Space proves optima of one matrix again and again, in the null space of its k equalities E. What
// depends on the matrix alone is proved once, so a vertex costs a matrix of order d = n − k, not n.
//
// It is handed Z and P with EZ ≈ 0 and EP ≈ I, and trusts neither. Let each equality be divided by
// its size, and let ‖I − EP‖∞ ≤ β < 1. Then P* = P(EP)⁻¹ and Z* = Z − P*EZ meet both exactly, and a
// profile bounds a row's products with them. Every bound also holds if each number of the data is off by
// sumRelErr, so no certificate stands that its rounding would destroy.
type Space struct {
	constraints
	equalities []Side
	n, k, d    int
	z, lift    []float64 // n × d and n × k, or unused if k is 0
	beta, zeta float64   // zeta bounds ‖eZ‖₂ for each scaled equality e

	profiles      []profile // for each constraint
	normals       []float64 // constraints × d: aZ, if k is not 0
	zRows, pRows  []float64 // ‖Zⱼ‖₂ and ‖Pⱼ‖₁ for each column
	slopes        []float64 // the columns', from their profiles
	mostGain      float64   // among the columns
	mostSlope     float64
	sizesOfE      []float64
	work, product []float64

	packedRows
	sparseLift
	vertex
}

// profile holds upper bounds for a constraint's row a.
type profile struct {
	size   float64 // ‖a‖₁
	gain   float64 // ‖aP*‖₁
	slope  float64 // ‖aZ*‖₂
	blur   float64 // ‖aZ* − its normal‖₂, with the rounding of a product with that normal
	spread float64 // Σ |aⱼ|·‖Z*ⱼ‖₂
	gamma  float64 // the relative error of a product with a, that of the data included
	merged bool    // its dense row holds rounded sums of terms
}

// Set studies p's matrix, with an approximate null basis z and right inverse lift of these equalities.
// Later changes to p's terms must be told to Edit, or to Set if they touch an equality or add a row.
func (s *Space) Set(ctx context.Context, p *lp.Problem, equalities []Side, z, lift []float64) {
	s.use(p)
	s.equalities, s.lift, s.z = append(s.equalities[:0], equalities...), lift, append(s.z[:0], z...)
	s.n, s.k, s.d = len(p.Columns), len(equalities), len(p.Columns)-len(equalities)
	s.pack()
	s.profiles, s.work, s.product = vec.Resize(s.profiles, s.count()), vec.Resize(s.work, s.n), vec.Resize(s.product, s.n)
	s.beta, s.zeta, s.mostGain, s.mostSlope, s.factored = 0, 0, 0, 0, false
	if s.k > 0 {
		s.normals = vec.Resize(s.normals, s.count()*s.d)
		s.studyEqualities()
		s.factorEqualities(ctx)
	}
	for constraint := s.count() - 1; constraint >= 0; constraint-- { // the rows' spread needs the columns' slopes
		s.study(constraint)
	}
	s.slopes = s.slopes[:0]
	for _, column := range s.profiles[len(p.Rows):] {
		s.slopes, s.mostGain, s.mostSlope = append(s.slopes, column.slope), max(s.mostGain, column.gain), max(s.mostSlope, column.slope)
	}
	s.beginBasis()
}

// Edit studies a row whose terms have changed.
func (s *Space) Edit(row int) {
	s.study(row)
	s.outdate(row)
	s.kept[row] = keptNormal{}
	if slices.ContainsFunc(s.sides, func(side Side) bool { return side.Constraint == row }) {
		s.Forget()
	}
}

func (s *Space) studyEqualities() {
	s.sizesOfE, s.zRows, s.pRows = vec.Resize(s.sizesOfE, s.k), vec.Resize(s.zRows, s.n), vec.Resize(s.pRows, s.n)
	// Z −= P·EZ makes Z's small entries accurate too, which variables of unlike units need.
	misses := make([]float64, s.k*s.d)
	for i, e := range s.equalities {
		s.sizesOfE[i] = weighted(s.terms(e.Constraint), nil)
		times2D(misses[i*s.d:][:s.d], s.terms(e.Constraint), s.z)
	}
	vec.Scale(misses, -1)
	for j := range s.n {
		vec.Combine(s.z[j*s.d:][:s.d], s.lift[j*s.k:][:s.k], misses)
		s.zRows[j], s.pRows[j] = length(s.z[j*s.d:][:s.d]), s.scaledSum(s.lift[j*s.k:][:s.k])
	}
	for i, e := range s.equalities {
		row := s.terms(e.Constraint)
		g, size := gamma(len(row)+4), s.sizesOfE[i]
		times2D(s.work[:s.k], row, s.lift)
		s.work[i]--
		s.beta = max(s.beta, 2*(s.scaledSum(s.work[:s.k])+float64(g*weighted(row, s.pRows))+underflow)/size)
		times2D(s.work[:s.d], row, s.z)
		s.zeta = max(s.zeta, (length(s.work[:s.d])+float64(g*weighted(row, s.zRows)))/size)
	}
}

func (s *Space) study(constraint int) {
	row := s.terms(constraint)
	f := profile{gamma: gamma(len(row) + 4)}
	if len(s.dense) > 0 && constraint < len(s.Rows) {
		dense := s.dense[constraint*s.stride:][:s.stride]
		clear(dense)
		for _, t := range row {
			f.merged = f.merged || dense[t.Column] != 0
			dense[t.Column] += t.Value
			f.size += math.Abs(t.Value)
		}
	} else {
		f.size = weighted(row, nil)
	}
	if s.k == 0 {
		f.slope, f.spread, f.blur = f.size, f.size, (f.gamma+gamma(s.d))*f.size
		s.profiles[constraint] = f
		return
	}
	normal := s.normals[constraint*s.d:][:s.d]
	times2D(normal, row, s.z)
	times2D(s.work[:s.k], row, s.lift)
	f.gain = roundUp * (s.scaledSum(s.work[:s.k]) + float64(f.gamma*weighted(row, s.pRows)) + underflow)
	f.blur = float64(f.gamma*weighted(row, s.zRows)) + float64(f.gain*s.zeta) + float64(gamma(s.d)*length(normal))
	f.slope = length(normal) + f.blur
	s.profiles[constraint] = f
	for _, t := range row {
		f.spread += float64(math.Abs(t.Value) * s.profiles[len(s.Rows)+t.Column].slope)
	}
	s.profiles[constraint] = f
}

// scaledSum returns ‖v‖₁ for the equalities divided by their sizes.
func (s *Space) scaledSum(v []float64) (sum float64) {
	for i, a := range v {
		sum += float64(math.Abs(a) * s.sizesOfE[i])
	}
	return sum
}

// weighted returns Σ |aⱼ|·wⱼ, where nil weights are ones.
func weighted(row []lp.Term, w []float64) (sum float64) {
	for _, t := range row {
		if w == nil {
			sum += math.Abs(t.Value)
		} else {
			sum += float64(math.Abs(t.Value) * w[t.Column])
		}
	}
	return sum
}

// times2D sets dst to the row times a matrix whose rows have the length of dst.
func times2D(dst []float64, row []lp.Term, matrix []float64) {
	clear(dst)
	for _, t := range row {
		vec.AddScaled(dst, t.Value, matrix[t.Column*len(dst):])
	}
}

// length bounds ‖v‖₂, also where squares underflow.
func length(v []float64) float64 { return math.Sqrt(vec.Dot(v, v) + underflow) }
