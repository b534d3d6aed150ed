package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// The least singular value of a matrix is seldom below this share of the least diagonal entry of its R.
const singularShare = 1.0 / 64

// regularity proves that a vertex's matrix M is far from singular.
type regularity struct {
	sigma float64 // a lower bound on M's singular values, or 0

	// The sides' unit normals keep their slots from one vertex to the next, and with them their products.
	gram   vec.Gram
	slots  []slot // empty if none is filled
	slotOf []int  // for each constraint: its slot, if that holds it
	free   []int
}

type slot struct {
	constraint int
	scale      float64
	wanted     bool
}

// leastSingularValue sets the scales, and returns a lower bound for M or 0.
//
// Let N hold the computed unit normals. Where Cholesky's method succeeds on fl(NNᵀ) − cI, its factor
// gives UᵀU = NNᵀ − cI + Δ. The products and the method each add at most γ·trace(NNᵀ) = γd to ‖Δ‖₂.
// So σ(N)² ≥ c − ‖Δ‖₂, and M differs from N by the normals' blur. This costs d³/6, and an inverse with its check 3d³/2.
func (s *Space) leastSingularValue() float64 {
	if !s.fillSlots() {
		s.slots = s.slots[:0]
		return 0
	}
	blurs := underflow
	for i, side := range s.sides {
		s.scales[i] = side.Sign * s.slots[s.slotOf[side.Constraint]].scale
		blur := s.scales[i] * s.profiles[side.Constraint].blur
		blurs += float64(blur * blur)
	}
	rounding := 2 * roundUp * gamma(s.d) * float64(s.d)
	guess, least := singularShare*s.factors.LeastDistance(), 4*float64(rounding)
	shift := guess * guess
	if !(shift > least && s.gram.Definite(shift)) {
		shift = least
		if !s.gram.Definite(shift) {
			return 0
		}
	}
	return max(0, float64(math.Sqrt(float64(shift)-float64(rounding))/roundUp)-float64(roundUp*math.Sqrt(blurs)))
}

// fillSlots gives each side a slot. It fails if a constraint comes twice.
func (s *Space) fillSlots() bool {
	if len(s.slots) == 0 {
		s.gram.Reset(s.d)
		s.slotOf = vec.Zeros(s.slotOf, s.count())
		for range s.d {
			s.slots = append(s.slots, slot{constraint: -1})
		}
	}
	s.free = s.free[:0]
	for at := range s.slots {
		s.slots[at].wanted = false
		if held := s.slots[at].constraint; held < 0 || !s.inBasis[held] {
			s.free = append(s.free, at)
		}
	}
	free := s.free
	for _, side := range s.sides {
		at := &s.slotOf[side.Constraint]
		if s.slots[*at].constraint != side.Constraint {
			if len(free) == 0 {
				return false
			}
			normal := s.normal(side.Constraint)
			*at, free = free[0], free[1:]
			s.slots[*at] = slot{constraint: side.Constraint, scale: 1 / length(normal)}
			s.gram.Set(*at, normal, s.slots[*at].scale)
		}
		if s.slots[*at].wanted {
			return false
		}
		s.slots[*at].wanted = true
	}
	return true
}
