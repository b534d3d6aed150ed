package planes

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

// These were chosen on problems of the training stream, and the answer is not sensitive to them.
const (
	// fitWeight is what a pixel counts in a guess, and foundWeight what a row found does, where ±e counts 1.
	fitWeight   = 30.0
	foundWeight = 0.3
	// A ray counts towards the summit if its merit is within summitDepth of the best.
	summitDepth = 0.5
	// The summit's weight is summitWeight times the share of the pixels that are unexplained.
	summitWeight = 15.0
	// A guess is fitted to at most guessedPerAxis·n pixels.
	guessedPerAxis = 4
)

// guesser gives the answer of the control planes. Where all is explained, that is d₀. Elsewhere d₀
// would run into the rows that own the other pixels, so it stands one guessed row in for those of
// each boundary, and projects e again. The more is unexplained, the more it leans from there towards
// the summit, which is the weighted mean of the rays of most merit.
type guesser struct {
	projector alfamove.Projector
	normals   []float64

	rays, gram, weights []float64
}

// answer sets the Answer of a reading that has all else.
func (g *guesser) answer(r *Reading, p *Points, image []float32, channels int, e []float64) {
	g.normals = append(g.normals[:0], r.Normals...)
	for channel, count := range r.Unexplained {
		if count > 0 {
			g.guess(r, p, image, channel, channels)
		}
	}
	r.Guesses, r.Answer = g.normals[len(r.Normals):], append(r.Answer[:0], r.Direction...)
	if len(r.Guesses) > 0 {
		d, _, err := g.projector.Project(e, g.normals)
		if err == nil {
			copy(r.Answer, d)
		}
	}
	vec.Normalize(r.Answer)
	g.findSummit(r, p, image, channels)

	unexplained := float64(r.Unexplained[0]+r.Unexplained[1]) / float64(max(len(image), 1))
	vec.AddScaled(r.Answer, summitWeight*unexplained, r.Summit)
	if !(vec.Normalize(r.Answer) > 0) {
		copy(r.Answer, r.Peak)
	}
}

// guess appends the normal a that minimises ‖a − a₀‖² + fitWeight·Σ⟨a,z⟩² over the unit rays z of a
// boundary's unexplained pixels. So (I + fitWeight·Σzzᵀ)a = a₀, where a₀ is ±e and a little of the rows found.
func (g *guesser) guess(r *Reading, p *Points, image []float32, channel, channels int) {
	n, open := p.dim, r.open[channel]
	size := min(len(open), guessedPerAxis*n)
	g.rays, g.gram = vec.Resize(g.rays, n*size), vec.Resize(g.gram, n*n)
	for i := range size {
		j := open[i*len(open)/size]
		height := float64(image[j*channels+channel])
		scale := math.Sqrt(fitWeight / p.square(j, height))
		for axis := range n - 1 {
			g.rays[axis*size+i] = scale * p.axes[axis*p.count+j]
		}
		g.rays[(n-1)*size+i] = scale * height
	}
	for i := range n {
		vec.Dots(g.gram[i*n+i:(i+1)*n], g.rays[i*size:], g.rays[i*size:][:size])
		g.gram[i*n+i]++
	}

	g.normals = slices.Grow(g.normals, n)[:len(g.normals)+n]
	a, sign := g.normals[len(g.normals)-n:], float64(1-2*channel)
	clear(a)
	a[n-1] = sign
	for at := 0; at < len(r.Normals); at += n {
		if found := r.Normals[at:][:n]; found[n-1]*sign > 0 {
			vec.AddScaled(a, foundWeight, found)
		}
	}
	solveDefinite(g.gram, a)
	vec.Normalize(a)
}

// solveDefinite solves Mx = b in place, given the upper triangle of a positive definite M.
func solveDefinite(m, b []float64) {
	n := len(b)
	for i := range n {
		row := m[i*n:][:n]
		for k := i + 1; k < n; k++ {
			factor := -row[k] / row[i]
			vec.AddScaled(m[k*n+k:(k+1)*n], factor, row[k:])
			b[k] += float64(factor * b[i])
		}
	}
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - vec.Dot(m[i*n+i+1:(i+1)*n], b[i+1:])) / m[i*n+i]
	}
}

func (g *guesser) findSummit(r *Reading, p *Points, image []float32, channels int) {
	g.weights, r.Summit = vec.Zeros(g.weights, p.count), vec.Zeros(r.Summit, p.dim)
	foot := max(r.best-float32(summitDepth), LeastMerit)
	for j, merit := range r.Merit {
		if merit > foot {
			height, rise := float64(image[j*channels]), float64(merit-foot)
			g.weights[j] = rise * rise * rise * rise / math.Sqrt(p.square(j, height))
			r.Summit[p.dim-1] += float64(g.weights[j] * height)
		}
	}
	vec.Dots(r.Summit[:p.dim-1], p.axes, g.weights)
	vec.Normalize(r.Summit)
}
