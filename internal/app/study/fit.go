package study

import (
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// fit returns the model as it reads the design's images, or nil for a design without a network.
func (d Design) fit(model *net.Model) (*net.Model, error) {
	switch {
	case !d.HasNetwork():
		return nil, nil
	case sameImages(model.Field(), d.Spec) && d.Looks == 0:
		return model, nil
	}
	return model.WithField(d.Spec, d.Looks)
}

// sameImages reports whether a model's field gives the images of a cell's. The model's has no
// dimension if it serves all.
func sameImages(model, cell field.Spec) bool {
	if model.Dim == 0 || model.AnyDim() {
		model.Dim = cell.Dim
	}
	return model == cell
}
