package field

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// MaxBias bounds the magnitude of a pixel. It stands for the infinite bias where no recessive
	// row shows.
	MaxBias = 1e12
	// A row with ⟨aᵢ,e⟩ below minRecessive is parallel to the objective but for rounding.
	minRecessive = 1e-12
)

// View is a polytope as seen from a point u. It holds all that an image may depend on. Imaging
// uses scratch space in it, so only one goroutine may use a View at a time.
type View struct {
	Polytope *lp.Polytope
	Frame    Frame
	// Slack holds bᵢ − ⟨aᵢ,u⟩ for every row, and exactly 0 for an active one.
	Slack []float64
	// Active lists the rows that u lies on, in ascending order.
	Active []int

	normal, lowest, biases []float64
}

// Recessive reports whether row i bounds the objective's direction: ⟨aᵢ,e⟩ > 0.
func (v *View) Recessive(i int) bool {
	return vec.Dot(v.Polytope.Row(i), v.Frame.E()) > minRecessive
}

// AppendImage appends the image at v to dst. A bias image holds β̂(u + r·p)/r for each point p of
// the field, where β̂ is the distance along e to the boundary of the recessive polytope. The
// Facets image holds k × n values. It is an error if the field is for another dimension.
func (f *Field) AppendImage(dst []float32, v *View) ([]float32, error) {
	n := v.Polytope.Dim()
	v.normal = vec.Resize(v.normal, n)
	if f.spec.Kind == Facets {
		for _, i := range v.Active {
			v.Frame.To(v.normal, v.Polytope.Row(i))
			for _, x := range v.normal {
				dst = append(dst, float32(x))
			}
		}
		return dst, nil
	}
	if n != f.spec.Dim {
		return dst, fmt.Errorf("the field %v does not fit a problem of dimension %d", f.spec, n)
	}

	v.lowest, v.biases = vec.Resize(v.lowest, f.pixels), vec.Resize(v.biases, f.pixels)
	for p := range v.lowest {
		v.lowest[p] = MaxBias
	}
	if f.spec.Radius == 0 {
		for _, i := range v.Active {
			f.lower(v, i, 0)
		}
	} else {
		for i, slack := range v.Slack {
			f.lower(v, i, slack/f.spec.Radius)
		}
	}
	for _, bias := range v.lowest {
		if bias < -MaxBias {
			bias = -MaxBias
		}
		dst = append(dst, float32(bias))
	}
	return dst, nil
}

// lower brings each pixel down to the bias of row i, if that is recessive. The slack is in radii.
func (f *Field) lower(v *View, i int, slack float64) {
	if !v.Recessive(i) {
		return
	}
	v.Frame.To(v.normal, v.Polytope.Row(i))
	slopes, height := v.normal[:len(v.normal)-1], v.normal[len(v.normal)-1]
	vec.Scale(slopes, -1/height)
	clear(v.biases)
	vec.Combine(v.biases, slopes, f.axes)
	centre, lowest := slack/height, v.lowest[:len(v.biases)]
	for p, bias := range v.biases {
		lowest[p] = min(lowest[p], centre+bias)
	}
}
