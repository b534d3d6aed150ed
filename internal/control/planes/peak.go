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
		for j, length := range p.lengths {
			alpha, gamma := angle(image[2*j], length), angle(image[2*j+1], length)
			depth := gamma - alpha
			r.Alpha[j], r.Gamma[j], r.Merit[j] = alpha, gamma, alpha-(depth+abs(depth))
		}
	} else {
		for j, length := range p.lengths {
			alpha := angle(image[j], length)
			r.Alpha[j], r.Gamma[j], r.Merit[j] = alpha, -math.Pi/2, alpha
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

const signBit = 1 << 31

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }

// angle returns atan(height/length) to within 1e-6, with no branch. For x ≥ 0, atan x is
// π/4 + atan t with t = (x−1)/(x+1) in [−1,1], where formula 4.4.49 of Abramowitz and Stegun holds.
func angle(height, length float32) float32 {
	size := abs(height)
	t := (size - length) / (size + length)
	s := t * t
	s2 := s * s
	low := 0.9999993329 - float32(0.3332985605*s) + float32(s2*(0.1994653599-float32(0.1390853351*s)))
	high := 0.0964200441 - float32(0.0559098861*s) + float32(s2*(0.0218612288-float32(0.0040540580*s)))
	a := math.Pi/4 + float32(t*(low+float32(s2*s2*high)))
	return math.Float32frombits(math.Float32bits(a) ^ math.Float32bits(height)&signBit)
}
