package surface

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A row with |⟨aᵢ,e⟩| below steepHeight magnifies a tile's rounding, enough to hide others.
	steepHeight = 1e-2
	// siteMargin is how far inside each such row a look is taken, and marginSweeps bounds the search.
	siteMargin   = 2e-7
	marginSweeps = 32
)

// A sight chooses a direction and a look from pixels alone: nothing in this file can reach a polytope.
// Its vectors are in the frame.
type sight struct {
	// image holds the pixels seen at this point, and normals the rows that they show.
	image   []float32
	normals []float64

	scores, direction, site, shifts []float64
	faces                           faces
}

// firstFace is the Faces decoding among the rows seen. It reports false if the direction is zero.
func (r *sight) firstFace(n int) bool {
	f := &r.faces
	f.ranked = f.ranked[:0]
	for i, score := range r.scores {
		f.ranked = append(f.ranked, rankedRow{embedding.Row{Axis: -1, Values: r.normals[i*n:][:n]}, score})
	}
	f.span.Reset(n)
	r.direction = vec.Zeros(r.direction, n)
	r.direction[n-1] = 1
	return f.takeRows(r.direction, ofImage)
}

// nextSite returns the point of the objective hyperplane under the direction d = (p, t).
//
// A row is violated just if its bias at p is below t, or its floor above t. No row seen so far is
// violated, so the tile at p shows a violated one wherever there is any. But d lies on the rows of
// its face, and rounding could put it outside a steep one, whose value would then hide all others.
// So d is first moved inside those, by the shortest step that does it.
func (r *sight) nextSite(n int) []float64 {
	r.site = append(r.site[:0], r.direction...)
	vec.Normalize(r.site)
	face := &r.faces.span
	face.Reset(n)
	r.shifts = r.shifts[:0]
	for row := range slices.Chunk(r.normals, n) {
		if rate := vec.Dot(row, r.site); math.Abs(row[n-1]) < steepHeight && rate > -siteMargin {
			face.Add(0, row)
			r.shifts = append(r.shifts, -siteMargin-rate)[:face.Len()] // none for a dependent row
		}
	}
	face.Shift(r.site, r.shifts)
	r.enterDependentRows(n)
	return r.site[:n-1]
}

// enterDependentRows moves the site inside each steep row in turn. At a degenerate corner, the one
// step of nextSite cannot account for all of them.
func (r *sight) enterDependentRows(n int) {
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
