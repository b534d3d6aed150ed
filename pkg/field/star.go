package field

import (
	"math"
	"sync"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Star is the centre, then as many evenly spread unit directions as a cross has other points.
const Star Kind = "star"

var star = shape{
	kind:    Star,
	about:   "biases in evenly spread directions",
	count:   countCross,
	place:   func(f *Field) { f.placeLines(1) },
	image:   (*Field).appendBiases,
	picture: armsPicture("The middle column is the centre. The other cells are the star's points, in their order."),
}

// placeLines spreads lines through the centre, and gives the two ends of each to a pair of points,
// from the point first on.
func (f *Field) placeLines(first int) {
	axes := f.spec.Dim - 1
	for i, v := range knownLines((f.points-first)/2, axes) {
		at := (i%axes)*f.points + 2*(i/axes) + first
		f.axes[at], f.axes[at+1] = v, -v
	}
}

// spread holds a func() []float64 for each count and n. Every policy of an evaluation builds the same
// star, and repelling its lines takes as long as thousands of images.
var spread sync.Map

// knownLines is spreadLines, whose result must not change. It keeps those that were repelled, which are small.
func knownLines(count, n int) []float64 {
	if repelRounds(count, n) == 0 {
		return spreadLines(count, n)
	}
	lines, _ := spread.LoadOrStore([2]int{count, n}, sync.OnceValue(func() []float64 { return spreadLines(count, n) }))
	return lines.(func() []float64)()
}

const mostRounds = 200

// repelRounds returns the rounds that fit a budget of arithmetic. Lines in a plane are even already.
func repelRounds(count, n int) int {
	const budget = 2e8
	if n <= 2 {
		return 0
	}
	return min(mostRounds, int(budget/(float64(count)*float64(count*n))))
}

// spreadLines returns count unit vectors of length n whose lines are far from each other. Models
// depend on these points, so the procedure is part of the model format.
func spreadLines(count, n int) []float64 {
	lines := make([]float64, count*n)
	// A Kronecker sequence on the generalised golden ratio, mapped to the sphere, is even already.
	ratio := 2.0
	for range 64 {
		ratio = repro.Pow(1+ratio, 1/float64(n+1))
	}
	for i := range count {
		line := lines[i*n:][:n]
		for j := range line {
			_, u := math.Modf(0.5 + float64(float64(i+1)*repro.Pow(ratio, -float64(j+1))))
			line[j] = repro.NormalQuantile(min(max(u, 1e-9), 1-1e-9))
		}
		if n == 2 {
			line[1], line[0] = repro.Sincos(math.Pi * float64(i) / float64(count))
		}
		vec.Normalize(line)
	}
	for round := range repelRounds(count, n) {
		repel(lines, n, 0.1*(1-float64(round)/mostRounds))
	}
	return lines
}

// repel moves each line in turn away from its neighbours, by the given share of the angle to the nearest.
func repel(lines []float64, n int, share float64) {
	cosines, force := make([]float64, len(lines)/n), make([]float64, n)
	for i := range cosines {
		line := lines[i*n:][:n]
		vec.Dots(cosines, lines, line)
		cosines[i] = 0
		nearest := vec.MaxAbs(cosines)
		for j, c := range cosines {
			sine2 := max(1-float64(c*c), 1e-12)
			cosines[j] = -c / (sine2 * sine2 * sine2)
		}
		clear(force)
		vec.Combine(force, cosines, lines)
		vec.AddScaled(force, -vec.Dot(force, line), line)
		// Dividing by more than the force's length lets the step fade as the forces balance.
		scale := vec.Norm(force) + float64(0.1*vec.MaxAbs(cosines)) + 1
		vec.AddScaled(line, share*math.Sqrt(max(1-float64(nearest*nearest), 1e-12))/scale, force)
		vec.Normalize(line)
	}
}
