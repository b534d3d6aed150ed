package env

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// mostPoints bounds what a walk keeps of its exact path.
const mostPoints = 64

// A path is the beginning of a problem's exact walk, which the reward needs anyway. A good policy
// mostly keeps to it, and then its steps and labels are known.
type path struct {
	dim    int
	points []pathPoint
	// These hold the values of one point after another. A row binds if its multiplier is positive.
	rows       []int
	binds      []bool
	us, slacks []float64
	directions []float32
	// withSlacks is for a field with a radius. No other image depends on them.
	withSlacks bool
}

type pathPoint struct {
	// Its active rows are those from one place up to another.
	from, to  int
	objective float64
	optimal   bool
}

func (p *path) reset(dim int) {
	p.dim, p.points, p.rows, p.binds = dim, p.points[:0], p.rows[:0], p.binds[:0]
	p.us, p.slacks, p.directions = p.us[:0], p.slacks[:0], p.directions[:0]
}

func (p *path) add(at *surface.Point, label *alfamove.Label) {
	if len(p.points) == mostPoints {
		return
	}
	p.points = append(p.points, pathPoint{len(p.rows), len(p.rows) + len(at.Active), at.Polytope.Objective(at.U), label.Optimal})
	p.rows, p.us, p.directions = append(p.rows, at.Active...), append(p.us, at.U...), vec.AppendRounded(p.directions, label.Direction)
	for _, multiplier := range label.Multipliers {
		p.binds = append(p.binds, multiplier > 0)
	}
	if p.withSlacks {
		p.slacks = append(p.slacks, at.Slack...)
	}
}

// visit makes at the point after so many steps. It then shares the path's slices.
func (p *path) visit(at *surface.Point, step int) {
	at.Step, at.U, at.Active = step, p.us[step*p.dim:][:p.dim], p.rows[p.points[step].from:p.points[step].to]
	if m := at.Polytope.Rows(); p.withSlacks {
		at.Slack = p.slacks[step*m:][:m]
	}
}

func (p *path) label(step int) (direction []float32, optimal bool) {
	return p.directions[step*p.dim:][:p.dim], p.points[step].optimal
}

// find returns the step whose point has these active rows, and so their label, or −1.
func (p *path) find(active []int) int {
	return slices.IndexFunc(p.points, func(q pathPoint) bool { return slices.Equal(p.rows[q.from:q.to], active) })
}

// continues reports whether the Faces decoding takes the advice, given at a point of the path, to the next
// one. It does if the binding rows rank first: the projection of e onto their face is the exact direction,
// and that onto the face of fewer of them is longer, so it violates a row unless it is the same.
func (p *path) continues(at *surface.Point, advice *surface.Advice) bool {
	if at.Step+1 == len(p.points) {
		return false
	}
	binds := p.binds[p.points[at.Step].from:]
	lowestBinding, highestOther := math.Inf(1), math.Inf(-1)
	for a, i := range at.Active {
		var score float64
		if advice.Ranked {
			score = advice.Scores[a]
		} else {
			score = vec.Dot(at.Polytope.Row(i), advice.Direction)
		}
		if binds[a] {
			lowestBinding = min(lowestBinding, score)
		} else {
			highestOther = max(highestOther, score)
		}
	}
	return lowestBinding > highestOther
}
