package surface

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

// An image holds float32 values, so the normals read from it are off by about 1e-7.
const (
	// A rate below imageRateTol, or a distance from the span of other rows below imageSpanTol, is
	// that rounding. Rows that depend on each other in the polytope must do so in the image too.
	imageRateTol = 3e-7
	imageSpanTol = 2e-6
	// A row with |⟨aᵢ,e⟩| below steepHeight magnifies that rounding in a tile, enough to hide others.
	steepHeight = 1e-2
	// siteMargin is how far inside each such row a look is taken, and marginSweeps bounds the search.
	siteMargin   = 2e-7
	marginSweeps = 32
)

// imageReader chooses a direction from pixels alone: nothing in this file can reach a polytope.
// Its vectors are in the frame.
type imageReader struct {
	ranker   Ranker
	maxLooks int

	// image holds the pixels seen at this point, and normals the rows that they show.
	image   []float32
	normals []float64

	scores, direction, site, shifts []float64
	order                           []int
	face                            vec.Basis
}

// choose sets the direction, and returns the number of looks that it took.
func (r *imageReader) choose(n int, appendTile func(dst []float32, site []float64) []float32) (looks int, err error) {
	for {
		if err := r.rank(n); err != nil {
			return looks, err
		}
		moves := r.firstFace(n)
		if looks == r.maxLooks || !moves {
			return looks, nil
		}
		looks++
		pixels, known := len(r.image), len(r.normals)
		r.image = appendTile(r.image, r.nextSite(n))
		r.normals = field.AppendTileNormals(r.normals, r.image[pixels:], n)
		if len(r.normals) == known {
			return looks, nil
		}
	}
}

func (r *imageReader) rank(n int) error {
	r.scores, r.order = vec.Zeros(r.scores, len(r.normals)/n), r.order[:0]
	if len(r.scores) == 0 {
		return nil
	}
	if err := r.ranker.Rank(r.scores, r.normals); err != nil {
		return err
	}
	if slices.ContainsFunc(r.scores, math.IsNaN) {
		return errNaNScore
	}
	r.order = byFallingScore(r.order, r.scores)
	return nil
}

// firstFace is the Faces decoding among the rows seen. It reports false if the direction is zero.
func (r *imageReader) firstFace(n int) bool {
	r.face.Reset(n)
	r.direction = vec.Zeros(r.direction, n)
	d, length := r.direction, 1.0
	d[n-1] = 1
	violated := func(i int) bool { return vec.Dot(r.normals[i*n:][:n], d) > imageRateTol*length }
	for rest := r.order; slices.ContainsFunc(rest, violated); rest = rest[1:] {
		if !r.extendFace(r.normals[rest[0]*n:][:n]) {
			continue
		}
		axis := r.face.Axis(r.face.Len() - 1)
		vec.AddScaled(d, -vec.Dot(axis, d), axis)
		length = vec.Norm(d)
		if length <= zeroLength {
			clear(d)
			return false
		}
	}
	return true
}

// nextSite returns the point of the objective hyperplane under the direction d = (p, t).
//
// A row is violated just if its bias at p is below t, or its floor above t. No row seen so far is
// violated, so the tile at p shows a violated one wherever there is any. But d lies on the rows of
// its face, and rounding could put it outside a steep one, whose value would then hide all others.
// So d is first moved inside those, by the shortest step that does it.
func (r *imageReader) nextSite(n int) []float64 {
	r.site = append(r.site[:0], r.direction...)
	vec.Normalize(r.site)
	r.face.Reset(n)
	r.shifts = r.shifts[:0]
	for row := range slices.Chunk(r.normals, n) {
		rate := vec.Dot(row, r.site)
		if math.Abs(row[n-1]) < steepHeight && rate > -siteMargin && r.extendFace(row) {
			r.shifts = append(r.shifts, -siteMargin-rate)
		}
	}
	r.face.Shift(r.site, r.shifts)
	r.enterDependentRows(n)
	return r.site[:n-1]
}

// enterDependentRows moves the site inside each steep row in turn. At a degenerate corner, the one
// step of nextSite cannot account for all of them.
func (r *imageReader) enterDependentRows(n int) {
	for sweep, moved := 0, true; moved && sweep < marginSweeps; sweep++ {
		moved = false
		for row := range slices.Chunk(r.normals, n) {
			if rate := vec.Dot(row, r.site); math.Abs(row[n-1]) < steepHeight && rate > -siteMargin/2 {
				vec.AddScaled(r.site, -rate-2*siteMargin, row)
				moved = true
			}
		}
	}
}

// extendFace adds a row to the face, unless it depends on the others, and reports whether it did.
func (r *imageReader) extendFace(row []float64) bool {
	k := r.face.Len()
	if r.face.Add(k, row) && vec.Dot(row, r.face.Axis(k)) >= imageSpanTol {
		return true
	}
	r.face.Truncate(k)
	return false
}
