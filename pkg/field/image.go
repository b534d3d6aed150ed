package field

import (
	"fmt"
	"slices"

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

	v.lowest = vec.Resize(v.lowest, f.pixels)
	if f.spec.Kind == Cross && f.spec.Radius == 0 {
		f.straightArms(v)
	} else {
		f.envelope(v)
	}
	dst = slices.Grow(dst, f.pixels)
	image := dst[len(dst):][:len(v.lowest)]
	for p, bias := range v.lowest {
		if bias < -MaxBias {
			bias = -MaxBias
		}
		image[p] = float32(bias)
	}
	return dst[:len(dst)+len(image)], nil
}

// slopes returns how the bias of row i grows along each axis of the field, and ⟨aᵢ,e⟩. The slopes
// are nil if the row is not recessive.
func (v *View) slopes(i int) (slopes []float64, height float64) {
	v.Frame.To(v.normal, v.Polytope.Row(i))
	slopes, height = v.normal[:len(v.normal)-1], v.normal[len(v.normal)-1]
	if height <= minRecessive {
		return nil, height
	}
	vec.Scale(slopes, -1/height)
	return slopes, height
}

// envelope sets each pixel to the least bias of the rows that show.
func (f *Field) envelope(v *View) {
	for p := range v.lowest {
		v.lowest[p] = MaxBias
	}
	lower := func(i int, radii float64) {
		if slopes, height := v.slopes(i); slopes != nil {
			v.biases = vec.Zeros(v.biases, f.pixels)
			vec.Combine(v.biases, slopes, f.axes)
			vec.Lower(v.lowest, v.biases, radii/height)
		}
	}
	if f.spec.Radius == 0 {
		for _, i := range v.Active {
			lower(i, 0)
		}
		return
	}
	for i, slack := range v.Slack {
		lower(i, slack/f.spec.Radius)
	}
}

// straightArms is envelope for a cross at radius 0. Each arm is then the line of one row: that with
// the least slope along it.
func (f *Field) straightArms(v *View) {
	axes, half := f.spec.Dim-1, f.spec.Density/2
	v.biases = vec.Resize(v.biases, 2*axes)
	least, most := v.biases[:axes], v.biases[axes:]
	shown := false
	for _, i := range v.Active {
		slopes, _ := v.slopes(i)
		if !shown {
			shown = copy(least, slopes) > 0
			copy(most, slopes)
			continue
		}
		for j, slope := range slopes {
			least[j], most[j] = min(least[j], slope), max(most[j], slope)
		}
	}
	if !shown {
		f.envelope(v)
		return
	}
	v.lowest[0] = 0
	ticks := f.axes[1:][:2*half] // of the first axis
	for j := range axes {
		arms := v.lowest[1+2*half*j:][:len(ticks)]
		for p, tick := range ticks {
			slope := least[j]
			if p < half {
				slope = most[j]
			}
			if arms[p] = float64(tick*slope) + 0; arms[p] > MaxBias { // adding zero turns −0 into 0
				arms[p] = MaxBias
			}
		}
	}
}
