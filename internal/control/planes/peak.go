package planes

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// LeastMerit is the merit of a centre, which is no direction. No other point has less.
const LeastMerit = -2.5 * math.Pi

// findPeak sets the angles, the merits and the answer of the control peak.
func (r *Reading) findPeak(p *Points, image []float32, floor bool) {
	r.Alpha, r.Gamma, r.Merit = vec.Resize(r.Alpha, p.count), vec.Resize(r.Gamma, p.count), vec.Resize(r.Merit, p.count)
	channels := channelsOf(floor)
	if floor {
		r.angles = vec.Resize(r.angles, len(image))
		vec.Angles(r.angles, image, p.twice)
		angles, alphas, gammas, merits := r.angles, r.Alpha, r.Gamma[:len(r.Alpha)], r.Merit[:len(r.Alpha)]
		for j := range alphas {
			alpha, gamma := angles[2*j], angles[2*j+1]
			depth := gamma - alpha
			alphas[j], gammas[j], merits[j] = alpha, gamma, alpha-(depth+float32(math.Abs(float64(depth))))
		}
	} else {
		vec.Angles(r.Alpha, image, p.lengths)
		copy(r.Merit, r.Alpha)
		for j := range r.Gamma {
			r.Gamma[j] = -math.Pi / 2
		}
	}
	for _, j := range p.centres {
		r.Merit[j] = LeastMerit
	}
	best, most := -1, float32(LeastMerit)
	for j, merit := range r.Merit {
		if merit > most {
			best, most = j, merit
		}
	}
	r.best, r.Peak = most, vec.Zeros(r.Peak, p.dim)
	r.Peak[p.dim-1] = 1
	if best >= 0 {
		p.Ray(r.Peak, best, image[best*channels])
	}
}
