package evaluate

import (
	"errors"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

func newVisible(o *Options) (func() surface.Policy, error) {
	switch {
	case o.Field.Kind == "":
		return nil, errors.New("it needs the field that the policy reads")
	case o.Field.HasNormals():
		return rankOnField(o, func() surface.Ranker { return new(exactRanker) })
	}
	fields, err := field.NewSet(o.Field)
	return func() surface.Policy { return rollout.LocalAt(o.Field, &visibleRows{fields: fields}) }, err
}

// exactRanker scores each row by its product with the exact direction d. That is zero for the rows
// of d's face and negative for the others.
type exactRanker struct {
	projector alfamove.Projector
	e         []float64
}

func (r *exactRanker) Rank(scores, normals []float64) error {
	r.e = control.LastAxis(r.e, len(normals)/len(scores))
	d, _, err := r.projector.Project(r.e, normals)
	if err != nil {
		return err
	}
	vec.Dots(scores, normals, d)
	return nil
}

// visibleRows is the control "visible" for an image that does not tell rows apart. It is told
// which rows give the pixels their values.
type visibleRows struct {
	fields    *field.Set
	projector alfamove.Projector
	rows      []int
	normals   []float64
}

func (v *visibleRows) Advise(at *surface.Point, advice *surface.Advice) error {
	if at.Polytope.Dim() < 2 { // a line has no image, and only one way up
		copy(advice.Direction, at.Frame.E())
		return nil
	}
	f, err := v.fields.For(at.Polytope.Dim())
	if err != nil {
		return err
	}
	v.rows, err = f.AppendVisible(v.rows[:0], &at.View)
	if err != nil {
		return err
	}
	v.normals = at.Polytope.AppendRows(v.normals[:0], v.rows)
	d, _, err := v.projector.Project(at.Frame.E(), v.normals)
	copy(advice.Direction, d)
	advice.Pixels = f.ImageLen()
	return err
}
