package evaluate

import "math"

// samePointRelTol times the exact path's length is the distance within which two points are the same.
const samePointRelTol = 1e-7

// path is the exact walk, as a polyline.
type path struct {
	dim, count int
	points     []float64
	length     float64
}

func (p *path) reset(dim int) { *p = path{dim: dim, points: p.points[:0]} }

func (p *path) point(i int) []float64 { return p.points[i*p.dim:][:p.dim] }

func (p *path) add(u []float64) {
	if p.count > 0 {
		p.length += distance(u, p.point(p.count-1))
	}
	p.points = append(p.points, u...)
	p.count++
}

// pathComparer compares a walk with a path, point by point.
type pathComparer struct {
	path     *path
	visited  int // of the path's points, in their order
	nearest  int // the segment that the last search ended on
	furthest float64
}

// visit takes the walk's next points, one after another.
func (f *pathComparer) visit(points []float64) {
	p := f.path
	if p.length == 0 {
		return
	}
	for ; len(points) > 0; points = points[p.dim:] {
		u, before := points[:p.dim], f.visited
		for f.visited < p.count && distance(u, p.point(f.visited)) <= samePointRelTol*p.length {
			f.visited++
		}
		if f.visited == before {
			f.measure(u)
		}
	}
}

// measure raises furthest to u's distance from the path. The search ends at the first segment that
// shows that u is no further than an earlier point, which keeps long walks from taking quadratic time.
func (f *pathComparer) measure(u []float64) {
	segments, least := f.path.count-1, math.Inf(1)
	for i, from := 0, f.nearest; i < segments && least > f.furthest; i++ {
		s := (from + i) % segments
		if d := distanceToSegment(u, f.path.point(s), f.path.point(s+1)); d < least {
			least, f.nearest = d, s
		}
	}
	f.furthest = max(f.furthest, least)
}

func (f *pathComparer) matches() bool { return f.path.length == 0 || f.visited == f.path.count }

func (f *pathComparer) deviation() float64 {
	if f.path.length == 0 {
		return 0
	}
	return f.furthest / f.path.length
}

func distance(x, y []float64) float64 { return distanceToPointAt(x, y, y, 0) }

func distanceToSegment(u, from, to []float64) float64 {
	along, span := 0.0, 0.0
	for j := range u {
		along += (u[j] - from[j]) * (to[j] - from[j])
		span += (to[j] - from[j]) * (to[j] - from[j])
	}
	if along <= 0 {
		return distance(u, from)
	}
	return distanceToPointAt(u, from, to, min(along/span, 1))
}

// distanceToPointAt returns the distance from u to from + t·(to − from).
func distanceToPointAt(u, from, to []float64, t float64) float64 {
	sum := 0.0
	for j := range u {
		d := u[j] - from[j] - t*(to[j]-from[j])
		sum += d * d
	}
	return math.Sqrt(sum)
}
