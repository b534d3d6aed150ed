package dataset

import (
	"cmp"
	"fmt"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Labeller names the method whose direction is the label. It never changes the points.
type Labeller string

// The labellers.
const (
	// Exact is the projection of the objective on the cone of the active rows.
	Exact Labeller = "exact"
	// Apex is the apex method's pseudoprojection, which is feasible but not the steepest direction.
	// Multipliers and Slope, which can be negative, are its own too. It cannot tell an optimum, so Optimal stays
	// exact, and so does the whole label of an optimum.
	Apex Labeller = "apex"
)

func (l Labeller) orExact() Labeller { return cmp.Or(l, Exact) }

// Validate reports a name that is no labeller's.
func (l Labeller) Validate() error {
	if l.orExact() != Exact && l != Apex {
		return fmt.Errorf("unknown labeller %q: choose %s or %s", string(l), Exact, Apex)
	}
	return nil
}

// apexLabeller keeps its buffers from point to point.
type apexLabeller struct {
	method control.Apex
	label  alfamove.Label
}

// at returns the label of a point that is not an optimum. It lasts until the next call.
func (a *apexLabeller) at(point *surface.Point) *alfamove.Label {
	d, lambda := a.method.At(point)
	a.label.Direction, a.label.Multipliers = vec.Resize(a.label.Direction, len(d)), lambda
	point.Frame.To(a.label.Direction, d)
	vec.Normalize(a.label.Direction)
	return &a.label
}
