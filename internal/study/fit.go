package study

import (
	"fmt"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// fit returns the model as it reads the design's images, or nil for a design without a network.
func (d Design) fit(model *net.Model) (*net.Model, error) {
	switch {
	case !d.HasNetwork():
		return nil, nil
	case sameImages(model.Info().Field, d.Spec) && d.Looks == 0:
		return model, nil
	}
	return nil, fmt.Errorf("the model reads only the field %v", model.Info().Field)
}

func sameImages(a, b field.Spec) bool { return a == b || a.AnyDim() && a.Kind == b.Kind }

func defaultArch(spec field.Spec) string {
	info, _ := net.Options{}.Network(spec)
	return info.Arch
}

func takesLayers(string) bool { return false }
func takesLooks(string) bool  { return false }
