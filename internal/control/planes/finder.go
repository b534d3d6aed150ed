package planes

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	// The search for a row gets one LP for every pointsPerTry·n points of the field, within these
	// limits, and fewer if few pixels are left to choose from.
	pointsPerTry       = 4
	minTries, maxTries = 16, 48
	triesPerPixel      = 2
	// No row is steeper than boundShare times the largest pixel, on any field that shows it.
	boundShare = 4.0
)

const (
	// A pixel that is clipped says only which side of it a plane is on, so it gets a depth that no
	// plane comes near.
	clipped      = float64(float32(field.MaxBias))
	ignoredDepth = 1e100
)

// finder works out the rows of one boundary.
//
// The bias is y = min ⟨gᵢ,p⟩ over the slopes gᵢ of the rows, and so is the floor with its sign turned.
// Each gᵢ therefore lies in Q = {g : ⟨g,p⟩ ≥ y at every pixel}, and it minimises ⟨g,q⟩ over Q exactly
// when q is in the cone of the points that it owns. So the finder takes q from a cluster of unexplained
// points, solves that LP, and has the judge say whether the answer is a row.
type finder struct {
	points            *Points
	reading           *Reading
	channel, channels int

	all   sample
	open  []int     // the unexplained points
	dips  []float64 // how far each pixel is below the rows found, or below 0 before the first
	rows  int       // found so far
	bound float64   // on ⟨g,p⟩

	cluster cluster
	lp      simplex
	judge   judge
	cover   cover // kept on a lattice
}

// find appends the rows of a boundary to the reading, and marks the pixels that they explain.
func (f *finder) find(reading *Reading, p *Points, image []float32, channel, channels int) {
	f.points, f.reading, f.channel, f.channels, f.rows = p, reading, channel, channels, 0
	f.load(image)
	// In general position a row needs n pixels of its own. On a lattice it can share them.
	least := p.dim
	if p.lattice {
		least = 1
		f.cover.reset(p.count)
	}
	for len(f.open) >= least && f.findRow() {
		f.rows++
	}
	if p.lattice {
		reading.Normals = f.cover.prune(reading.Normals, p.dim)
	}
}

func (f *finder) load(image []float32) {
	f.all.axes = f.points.axes
	f.all.resize(f.points.count)
	f.open = f.reading.appendOpen(f.open[:0], f.channel, f.channels)
	if len(f.open) == 0 {
		return
	}
	depths, channels, sign := f.all.depths, f.channels, float64(2*f.channel-1)
	image = image[f.channel:]
	for j := range depths {
		depths[j] = sign * float64(image[j*channels])
	}
	largest := vec.MaxAbs(depths)
	f.bound = boundShare * f.points.reach * max(largest, 1)
	if largest >= clipped {
		for j, depth := range depths {
			if math.Abs(depth) >= clipped {
				depths[j] = ignoredDepth
			}
		}
	}
	f.dips = append(f.dips[:0], depths...)
}

// findRow reports whether it found one more row. Every second try goes on from the plane that the
// try before has given.
func (f *finder) findRow() bool {
	n, c, lp := f.points.dim, &f.cluster, &f.lp
	lp.reset(n-1, f.points.reach)
	c.reset(&f.all, f.open, f.dips, n)
	tries := min(max(f.points.count/(pointsPerTry*n), minTries), maxTries, 1+triesPerPixel*max(len(f.open)-n, 0))
	if f.points.cross {
		tries = 1 // Q is a box, and its corners are known to be rows only if it has no more than two
	}
	for try := range tries {
		if try%2 == 0 {
			c.move()
		} else {
			c.tighten(lp.near)
		}
		lp.aim(c.mean, f.bound)
		solved := lp.solve(&c.pixels)
		if solved && f.keep(&c.pixels) {
			return true
		}
		// On a lattice the cluster may lie in a subspace, or need explained pixels as witnesses.
		if solved && f.points.lattice && lp.solve(&f.all) && f.keep(&f.all) {
			return true
		}
		if !solved {
			lp.reset(n-1, f.points.reach)
		}
	}
	return false
}

// keep adds the plane that the simplex has found for some pixels to the reading, if the judge
// confirms it, it is below no pixel at all, and it explains a new one.
func (f *finder) keep(pixels *sample) bool {
	if !f.judge.confirm(&f.lp, pixels) {
		return false
	}
	slopes, all := f.judge.slopes, &f.all
	all.measure(slopes)
	if vec.Least(all.slack) < -f.lp.near {
		return false
	}
	if !f.explain() {
		return false
	}
	if f.points.lattice {
		f.cover.add(all, f.lp.near)
	}
	if f.rows == 0 {
		copy(f.dips, all.slack)
	}
	vec.Lower(f.dips, all.slack, 0)
	for _, g := range slopes {
		f.reading.Normals = append(f.reading.Normals, -g)
	}
	f.reading.Normals = append(f.reading.Normals, float64(1-2*f.channel))
	vec.Normalize(f.reading.Normals[len(f.reading.Normals)-f.points.dim:])
	return true
}

// explain marks the open pixels on the plane that was measured last, and reports whether there were any.
func (f *finder) explain() bool {
	explained, channels, near := f.reading.Explained[f.channel:], f.channels, f.lp.near
	open, count, slack := f.open, 0, f.all.slack
	if near > valueShare {
		for _, j := range open {
			switch {
			case f.all.depths[j] == ignoredDepth:
				// A clipped pixel is explained if the plane is beyond the clip too.
				f.all.point(f.lp.point, j)
				if vec.Dot(f.judge.slopes, f.lp.point) <= near-clipped {
					slack[j] = 0
				}
			case !f.all.matches(j):
				slack[j] = max(slack[j], 2*near)
			}
		}
	}
	for _, j := range open {
		// This form compiles without a branch, which no processor could predict.
		var stays int
		if slack[j] > near {
			stays = 1
		}
		explained[j*channels], open[count] = stays == 0, j
		count += stays
	}
	f.open = open[:count]
	return count < len(open)
}
