package evaluation

import (
	"errors"

	"github.com/surfmove/surfmove/pkg/field"
)

// UsualDensity is that of an image for which neither the user nor the model names one.
const UsualDensity = 5

// ErrNoPoints refuses a density, a floor or looks for a field that has no use for them.
var ErrNoPoints = errors.New("the field shows every active row")

// View is what a user wants a model to see. What it leaves empty stays as the model learned it.
type View struct {
	Kind field.Kind
	// Table holds the points of the kind custom.
	Table   field.Table
	Density *int
	Floor   *bool
	Looks   int
}

// Over returns a model's own field with the view's settings. A setting that only points have turns
// facets into a mosaic.
func (v View) Over(own field.Spec) (field.Spec, error) {
	spec, needsPoints := own, v.Density != nil || v.Floor != nil || v.Looks != 0
	if v.Kind == "" {
		v.Kind = own.Kind
		if needsPoints && !own.HasPoints() {
			v.Kind = field.Mosaic
		}
	}
	switch {
	case !v.Kind.HasPoints() && needsPoints:
		return own, ErrNoPoints
	case !v.Kind.HasPoints():
		return field.Spec{Kind: v.Kind}, nil
	case v.Kind != own.Kind:
		spec = field.Spec{Kind: v.Kind, Density: UsualDensity, Floor: v.Kind.DefaultFloor()}
	}
	if v.Table.Len() > 0 {
		spec.Density, spec.Table = 0, v.Table
	}
	if v.Density != nil {
		spec.Density = *v.Density
	}
	if v.Floor != nil {
		spec.Floor = *v.Floor
	}
	return spec, nil
}
