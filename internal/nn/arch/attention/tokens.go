package attention

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// A token's features. Those that do not apply to its kind are zero.
const (
	featureBias  = iota // 1 for a ray of the bias
	featureFloor        // 1 for a ray of the floor
	featureNormal
	featureGuess  // 1 for a row that planes has guessed
	featureHeight // its last coordinate
	featureAlpha
	featureGamma
	featureGap         // squash(4(α − γ))
	featureMerit       // squash z, where z is its merit less the best, in standard deviations
	featureNearBest    // exp 4z
	featureUnexplained // 1 if no row found gives this pixel
	featureOpposite    // the same for the point's other pixel
	featureMultiplier  // asinh λ
	featureBinds
	featureMisfit // squash(8⟨a,s⟩) for a ray, and the row a that is guessed for its boundary
	featureShare  // asinh μ for a row and its edge, where Σμa is nearest to e
	featureApart  // ln of the row's distance from the span of the others
	tokenFeatures
)

// An image's features.
const (
	imageSlope      = iota // ln‖d₀‖
	imageOpenBiases        // ln(1 + the unexplained biases over n)
	imageOpenFloors
	imageRows    // the rows found over n
	imageMissing // squash(n − the rows found)
	imageDensity // ln(points/n³)
	imageDim     // ln n
	imageHasFloor
	imageHasReader
	imageBestMerit
	imageFeatures
)

// An image's anchors, which are unit vectors or zero.
const (
	anchorPlanes = iota
	anchorFound  // d₀
	anchorPeak
	anchorSummit
	anchorObjective
	anchorCount
)

// The most tokens of each kind in dimension n. None grows with the density.
func mostBiases(n int) int  { return min(20+2*n, 64) }
func mostFloors(n int) int  { return min(6+n, 32) }
func mostTight(n int) int   { return min(n, 16) } // for each guess
func mostNormals(n int) int { return 8 + 2*n }

func mostTokens(n int) int {
	const guesses = 2
	return mostBiases(n) + mostFloors(n) + guesses*mostTight(n) + 2*(mostNormals(n)+guesses)
}

// The features of the size of a problem and of a field stay within what training covers.
const (
	leastDensity, mostDensity = -3.0, 1.0
	mostDim                   = 24
	leastSlope                = 1e-4
)

// An encoder turns images into a batch in the CPU's memory, which it reuses.
type encoder struct {
	reader planes.Reader
	// These are the parts of a [batch].
	table, tokens, features, context, anchors []float32

	chosen      []candidate
	keys        []float32
	unit, rates []float64
	rows, duals []float64
	gram        []float64
}

func (e *encoder) reset() {
	e.table, e.tokens, e.features, e.context, e.anchors = e.table[:0], e.tokens[:0], e.features[:0], e.context[:0], e.anchors[:0]
}

func (e *encoder) sizes() sizes {
	return sizes{images: len(e.table) / tableSize, tokens: len(e.features) / tokenFeatures, axes: len(e.anchors) / anchorCount}
}

// add appends an image. It is handed nothing else of the problem.
func (e *encoder) add(set *pointSet, image []float32, withReader bool) *planes.Reading {
	var r *planes.Reading
	if withReader {
		r = e.reader.Read(set.points, image, set.floor)
	} else {
		r = e.reader.Glance(set.points, image, set.floor)
	}
	n, before, offset := set.points.Dim(), e.sizes(), len(e.tokens)
	s := surveyOf(set, r)
	e.addRays(set, image, r, &s)
	e.addRows(r, n, s.open != [2]int{})
	e.table = append(e.table, []float32{
		tableFirstToken: float32(before.tokens), tableTokens: float32(e.sizes().tokens - before.tokens),
		tableFirstAxis: float32(before.axes), tableDim: float32(n), tableOffset: float32(offset),
	}...)

	dim, rows, slope := float64(n), float64(len(r.Multipliers)), vec.Norm(r.Direction)
	e.context = append(e.context, []float32{
		imageSlope:      float32(math.Log(max(slope, leastSlope)) / 3),
		imageOpenBiases: float32(math.Log1p(min(float64(s.open[0])/dim, dim)) / 2),
		imageOpenFloors: float32(math.Log1p(min(float64(s.open[1])/dim, dim)) / 2),
		imageRows:       float32(min(rows/dim, 2)),
		imageMissing:    squash(float32(dim-rows) / 2),
		imageDensity:    float32(min(max(math.Log(float64(len(set.distinct))/(dim*dim*dim)), leastDensity), mostDensity)),
		imageDim:        float32(math.Log(min(dim, mostDim) / 8)),
		imageHasFloor:   indicator(set.floor),
		imageHasReader:  indicator(withReader),
		imageBestMerit:  s.best,
	}...)
	for axis := range n {
		e.anchors = append(e.anchors, []float32{
			anchorPlanes: flushed(r.Answer[axis]), anchorFound: flushed(r.Direction[axis] / max(slope, 1e-9)),
			anchorPeak: flushed(r.Peak[axis]), anchorSummit: flushed(r.Summit[axis]), anchorObjective: indicator(axis == n-1),
		}...)
	}
	return r
}

// addToken appends a unit vector, and returns its features to fill in.
func (e *encoder) addToken(unit []float64) []float32 {
	for _, x := range unit {
		e.tokens = append(e.tokens, flushed(x))
	}
	e.tokens = append(e.tokens, 1)
	at := len(e.features)
	e.features = slices.Grow(e.features, tokenFeatures)[:at+tokenFeatures]
	x := e.features[at:]
	clear(x)
	x[featureHeight] = flushed(unit[len(unit)-1])
	return x
}

// flushed drops what is left of a point beside a bias of field.MaxBias, whose products would be denormal.
func flushed(x float64) float32 {
	if math.Abs(x) < 1e-9 {
		return 0
	}
	return float32(x)
}

func squash(x float32) float32 { return x / float32(math.Sqrt(float64(1+x*x))) }

func indicator(holds bool) float32 {
	if holds {
		return 1
	}
	return 0
}
