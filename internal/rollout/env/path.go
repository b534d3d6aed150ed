package env

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// mostPoints bounds what a walk keeps of its exact path.
	mostPoints = 64
	// An image of up to mostPixels costs less to make while the scout has the rows in the cache, than to
	// fetch them again with a thousand other walks in between.
	mostPixels = 128
)

// A path is the beginning of a problem's exact walk, which the reward needs anyway. A good policy
// mostly keeps to it, and then its steps and labels are known.
type path struct {
	dim    int
	points []pathPoint
	// These hold the values of one point after another. A row binds if its multiplier is not 0.
	rows               []int
	binds              []bool
	us, slacks         []float64
	directions, images []float32
	// The path keeps the images of field, if that is set. Otherwise it is withSlacks if an image depends on them.
	field      *field.Field
	withSlacks bool
}

// newPath returns an empty one for an environment that shows this field, as normals if it takes scores.
func newPath(spec field.Spec, scores bool) (p path, err error) {
	if scores || spec.ImageLen() > mostPixels {
		return path{withSlacks: spec.Radius != 0}, nil
	}
	p.field, err = field.New(spec)
	return p, err
}

type pathPoint struct {
	// Its active rows are those from one place up to another.
	from, to  int
	objective float64
	optimal   bool
	// allBind says that every active row binds, so that any ranking leads on.
	allBind bool
}

func (p *path) reset(dim int) {
	p.dim, p.points, p.rows, p.binds = dim, p.points[:0], p.rows[:0], p.binds[:0]
	p.us, p.slacks, p.directions, p.images = p.us[:0], p.slacks[:0], p.directions[:0], p.images[:0]
}

func (p *path) add(at *surface.Point, label *alfamove.Label) (err error) {
	if len(p.points) == mostPoints {
		return nil
	}
	p.points = append(p.points, pathPoint{len(p.rows), len(p.rows) + len(at.Active), at.Polytope.Objective(at.U), label.Optimal, !slices.Contains(label.Multipliers, 0)})
	p.rows, p.us, p.directions = append(p.rows, at.Active...), append(p.us, at.U...), vec.AppendRounded(p.directions, label.Direction)
	for _, multiplier := range label.Multipliers {
		p.binds = append(p.binds, multiplier != 0)
	}
	if p.withSlacks {
		p.slacks = append(p.slacks, at.Slack...)
	}
	if p.field != nil {
		p.images, err = p.field.AppendImage(p.images, &at.View)
	}
	return err
}

// visit makes at the point after so many steps. It then shares the path's slices.
func (p *path) visit(at *surface.Point, step int) {
	at.Step, at.U, at.Active = step, p.us[step*p.dim:][:p.dim], p.rows[p.points[step].from:p.points[step].to]
	if p.withSlacks {
		m := at.Polytope.Rows()
		at.Slack = p.slacks[step*m:][:m]
	}
}

func (p *path) label(step int) (direction []float32, optimal bool) {
	return p.directions[step*p.dim:][:p.dim], p.points[step].optimal
}

func (p *path) image(step int) []float32 {
	pixels := len(p.images) / len(p.points)
	return p.images[step*pixels:][:pixels]
}

// find returns the step whose point has these active rows, and so their label, or −1.
func (p *path) find(active []int) int {
	return slices.IndexFunc(p.points, func(q pathPoint) bool { return slices.Equal(p.rows[q.from:q.to], active) })
}

// continues reports whether the Faces decoding takes the advice, given at a point of the path, to the next
// point. It does if the binding rows rank first: the projection of e onto their face is the exact direction,
// and that onto the face of fewer of them is longer, so it violates a row unless it is the same.
func (p *path) continues(at *surface.Point, advice *surface.Advice) bool {
	point := &p.points[at.Step]
	if point.allBind {
		return true
	}
	if !advice.Ranked {
		for a, i := range at.Active {
			advice.Scores[a] = vec.Dot(at.Polytope.Row(i), advice.Direction)
		}
	}
	lowestBinding, highestOther := math.Inf(1), math.Inf(-1)
	for a, binds := range p.binds[point.from:point.to] {
		if binds {
			lowestBinding = min(lowestBinding, advice.Scores[a])
		} else {
			highestOther = max(highestOther, advice.Scores[a])
		}
	}
	return lowestBinding > highestOther
}
