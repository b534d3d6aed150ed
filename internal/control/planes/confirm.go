package planes

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// Rounding to float32 moves a pixel by at most this share of its value.
	pixelRounding = 0x1p-24
	// A plane is refitted to about fittedPerAxis·(n−1) pixels at most.
	fittedPerAxis = 2
	// The pixels of the basis are on its plane to within this share of what counts as near.
	basisShare = 1e-6
	// A pixel can be near a true plane by chance. Up to maxStrays of those are set aside.
	maxStrays = 2
)

// judge tells a true row from a plane that merely passes through n−1 pixels, as every answer of the
// simplex does.
//
// A further pixel on the plane has a point Σcᵢpᵢ, and shows that one row owns all the pᵢ with cᵢ ≠ 0:
// two rows would agree there only by chance. That joins them in a group. On a star one pixel joins
// them all. On a lattice it may join just a line of points, and a plane through the lines of two
// rows is false however many pixels it has. So all must be in one group, apart from groups whose
// points add up to zero. The boundary is concave, so every row passes through those.
type judge struct {
	group     []int     // for each point of the basis
	sum       []float64 // of the coordinates of the pixels on the plane
	witnesses []int     // the pixels that are fitted

	fitted          sample
	columns         vec.Basis
	slopes, residue []float64
}

// confirm reports whether the plane that lp has just found for the pixels is a row's. If so, it sets
// slopes to the least squares fit.
func (j *judge) confirm(lp *simplex, pixels *sample) bool {
	if slices.Contains(lp.isPixel, false) {
		return false
	}
	on := pixels.within(lp.near)
	if len(on) <= lp.m && lp.m > 1 {
		return false
	}
	for range maxStrays + 1 {
		if !j.join(lp, pixels, on) {
			return false
		}
		stray, ok := j.refit(lp.m, pixels)
		if ok || stray < 0 {
			return ok
		}
		at := slices.Index(on, stray)
		on = slices.Delete(on, at, at+1)
	}
	return false
}

// join reports whether the pixels on the plane make one group, and chooses the witnesses.
func (j *judge) join(lp *simplex, pixels *sample, on []int) bool {
	j.group, j.sum, j.witnesses = vec.Resize(j.group, lp.m), vec.Zeros(j.sum, lp.width), j.witnesses[:0]
	for i := range j.group {
		j.group[i] = i
	}
	groups, spare := lp.m, (fittedPerAxis-1)*lp.m
	for _, pixel := range on {
		needed := math.Abs(pixels.slack[pixel]) <= basisShare*lp.near
		if groups > 1 {
			pixels.point(lp.point, pixel)
			lp.express(lp.coordinates, lp.point)
			vec.AddScaled(j.sum, 1, lp.coordinates)
			merged := j.merge(lp.coordinates[:lp.m])
			groups, needed = groups-merged, needed || merged > 0
		}
		if !needed {
			spare--
		}
		if needed || spare >= 0 {
			j.witnesses = append(j.witnesses, pixel)
		}
	}
	open := -1
	for i, group := range j.group {
		if math.Abs(j.sum[i]) > minCoordinate {
			if open >= 0 && group != open {
				return false
			}
			open = group
		}
	}
	return true
}

// merge joins the groups in which a point has coordinates, and returns how many fewer there are.
func (j *judge) merge(coordinates []float64) (merged int) {
	into := -1
	for i, c := range coordinates {
		switch from := j.group[i]; {
		case math.Abs(c) <= minCoordinate || from == into:
		case into < 0:
			into = from
		default:
			for k, group := range j.group {
				if group == from {
					j.group[k] = into
				}
			}
			merged++
		}
	}
	return merged
}

// refit fits the slopes to the witnesses. A true row misses them by no more than their rounding, and
// the fit by less. If it misses by more, refit names the pixel that is furthest off, or gives −1.
func (j *judge) refit(m int, pixels *sample) (stray int, ok bool) {
	j.fitted.gather(pixels, j.witnesses)
	size := len(j.witnesses)
	j.slopes, j.residue = vec.Resize(j.slopes, m), vec.Resize(j.residue, size)
	j.columns.Reset(size)
	for axis := range m {
		// The columns are near enough to unit length for the tolerances of a Basis.
		if !j.columns.Add(axis, j.fitted.axes[axis*size:][:size]) {
			return -1, false
		}
	}
	miss := j.columns.Split(j.fitted.depths, j.slopes, j.residue)
	if miss > pixelRounding*vec.Norm(j.fitted.depths) {
		worst := vec.MaxAbs(j.residue)
		return j.witnesses[slices.IndexFunc(j.residue, func(r float64) bool { return math.Abs(r) == worst })], false
	}
	j.columns.Multipliers(j.slopes)
	vec.Scale(j.slopes, -1)
	return -1, true
}
