package attention

import (
	"math"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// unexplainedBonus exceeds the range of the merit, so it puts unexplained pixels first.
	unexplainedBonus = 16
	// explainedBiases is the most explained rays that are taken for their merit. They say little
	// that the rows found do not.
	explainedBiases = 12
	// leastDeviation is added to the merits' standard deviation, so that it can divide.
	leastDeviation = 1e-3
)

// A survey sums up the distinct points of an image.
type survey struct {
	best, deviation float32
	open            [2]int // the unexplained biases and floors
}

func surveyOf(set *pointSet, r *planes.Reading) survey {
	var sum, squares float64
	s := survey{best: r.Merit[set.distinct[0]]}
	for _, j := range set.distinct {
		merit := r.Merit[j]
		sum, squares = sum+float64(merit), squares+float64(merit)*float64(merit)
		if merit > s.best {
			s.best = merit
		}
	}
	count := float64(len(set.distinct))
	s.deviation = float32(math.Sqrt(max(squares/count-(sum/count)*(sum/count), 0)) + leastDeviation)
	for channel := range set.channels() {
		for _, j := range set.distinct {
			if r.Unexplained[channel] > 0 && !r.Explained[int(j)*set.channels()+channel] {
				s.open[channel]++
			}
		}
	}
	return s
}

// addRays appends each boundary's rays of most merit, the unexplained first, and of the floor only
// those. Then come the explained rays that are nearest to breaking the row guessed for the boundary,
// since the true row passes beyond them all.
func (e *encoder) addRays(set *pointSet, image []float32, r *planes.Reading, s *survey) {
	n, channels, guesses := set.points.Dim(), set.channels(), r.Guesses
	e.unit = vec.Resize(e.unit, n)
	biases := mostBiases(n)
	if len(r.Normals) > 0 {
		biases = min(biases, s.open[0]+explainedBiases)
	}
	for channel, most := range []int{biases, min(mostFloors(n), s.open[1])} {
		if most == 0 {
			continue
		}
		e.keyByMerit(set, r, channel)
		e.chosen = choose(e.chosen[:0], e.keys, most)
		var guess []float64
		if r.Unexplained[channel] > 0 && len(guesses) > 0 {
			guess, guesses = guesses[:n], guesses[n:]
			e.keyByRate(set, image, r, channel, guess)
			e.chosen = choose(e.chosen, e.keys, mostTight(n))
		}
		for _, c := range e.chosen {
			j := int(set.distinct[c.place])
			set.points.Ray(e.unit, j, image[j*channels+channel])
			x := e.addToken(e.unit)
			z := (r.Merit[j] - s.best) / s.deviation
			x[featureBias+channel], x[featureAlpha], x[featureGamma] = 1, r.Alpha[j], r.Gamma[j]
			x[featureGap], x[featureMerit], x[featureNearBest] = squash(4*(r.Alpha[j]-r.Gamma[j])), squash(z), float32(math.Exp(float64(4*max(z, -4))))
			x[featureUnexplained] = indicator(!r.Explained[j*channels+channel])
			x[featureOpposite] = indicator(set.floor && !r.Explained[j*channels+1-channel])
			if guess != nil {
				x[featureMisfit] = squash(flushed(8 * vec.Dot(guess, e.unit)))
			}
		}
	}
}

func (e *encoder) keyByMerit(set *pointSet, r *planes.Reading, channel int) {
	e.keys = vec.Resize(e.keys, len(set.distinct))
	channels := set.channels()
	for i, j := range set.distinct {
		e.keys[i] = r.Merit[j]
		if !r.Explained[int(j)*channels+channel] {
			e.keys[i] += unexplainedBonus
		}
	}
}

var never = float32(math.Inf(-1))

// keyByRate orders the explained rays that are not chosen yet by their products with a normal.
func (e *encoder) keyByRate(set *pointSet, image []float32, r *planes.Reading, channel int, normal []float64) {
	last, channels := len(normal)-1, set.channels()
	e.rates = vec.Zeros(e.rates, len(set.distinct))
	vec.Combine(e.rates, normal[:last], set.axes)
	for i, j := range set.distinct {
		at := int(j)*channels + channel
		height := float64(image[at])
		rate := e.rates[i] + normal[last]*height
		e.keys[i] = float32(rate * math.Abs(rate) / (set.squares[i] + height*height)) // which needs no root
		if !r.Explained[at] {
			e.keys[i] = never
		}
	}
	for _, c := range e.chosen {
		e.keys[c.place] = never
	}
}

// A candidate is a place among the distinct points.
type candidate struct {
	key   float32
	place int32
}

// choose appends the places of the so many greatest keys, in falling order. Of equals, the first wins.
func choose(chosen []candidate, keys []float32, most int) []candidate {
	first, bar := len(chosen), never
	for place, key := range keys {
		if !(key > bar) {
			continue
		}
		if len(chosen) < first+most {
			chosen = append(chosen, candidate{})
		}
		at := len(chosen) - 1
		for ; at > first && chosen[at-1].key < key; at-- {
			chosen[at] = chosen[at-1]
		}
		chosen[at] = candidate{key, int32(place)}
		if len(chosen) == first+most {
			bar = chosen[len(chosen)-1].key
		}
	}
	return chosen
}
