package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// The least singular value of a matrix is seldom below this share of the least diagonal entry of its R.
	singularShare = 1.0 / 64
	// The products of so many normals are kept, or of two vertices' if that is more.
	keptNormals = 500
)

// regularity proves that a vertex's matrix M is far from singular.
type regularity struct {
	sigma float64 // a lower bound on M's singular values, or 0

	// Vertices share most of their sides, so the products of the unit normals are kept.
	gram    vec.Gram
	kept    []keptNormal // for each constraint
	members []int        // for each side: its place in gram
}

type keptNormal struct {
	place int
	scale float64 // 0 if it is not kept
}

// leastSingularValue sets the scales, and returns a lower bound for M or 0.
//
// Let N hold the computed unit normals. Where Cholesky's method succeeds on fl(NNᵀ) − cI, its factor
// gives UᵀU = NNᵀ − cI + Δ. The products and the method each add at most γ·trace(NNᵀ) = γd to ‖Δ‖₂.
// So σ(N)² ≥ c − ‖Δ‖₂, and M differs from N by the normals' blur. This costs d³/6, and an inverse with its check 3d³/2.
func (s *Space) leastSingularValue() float64 {
	s.keepNormals()
	blurs := underflow
	for i, side := range s.sides {
		s.scales[i] = side.Sign * s.kept[side.Constraint].scale
		blur := s.scales[i] * s.profiles[side.Constraint].blur
		blurs += float64(blur * blur)
	}
	rounding := 2 * roundUp * gamma(s.d) * float64(s.d)
	guess, least := singularShare*s.factors.LeastDistance(), 4*float64(rounding)
	shift := guess * guess
	if !(shift > least && s.gram.Definite(s.members, shift)) {
		shift = least
		if !s.gram.Definite(s.members, shift) {
			return 0
		}
	}
	return max(0, float64(math.Sqrt(float64(shift)-float64(rounding))/roundUp)-float64(roundUp*math.Sqrt(blurs)))
}

// keepNormals puts the sides' normals into gram.
func (s *Space) keepNormals() {
	room, missing := min(s.count(), max(keptNormals, 2*s.d)), 0
	for _, side := range s.sides {
		if s.kept[side.Constraint].scale == 0 {
			missing++
		}
	}
	if missing == s.d || s.gram.Len()+missing > room {
		s.gram.Reset(s.d, room)
		clear(s.kept)
	}
	s.members = s.members[:0]
	for _, side := range s.sides {
		kept := &s.kept[side.Constraint]
		if kept.scale == 0 {
			normal := s.normal(side.Constraint)
			*kept = keptNormal{s.gram.Len(), 1 / length(normal)}
			s.gram.Append(normal, kept.scale)
		}
		s.members = append(s.members, kept.place)
	}
}
