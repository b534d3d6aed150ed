package field

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A row with |⟨aᵢ,e⟩| below minRecessive is parallel to the objective but for rounding. It counts as
// tilted down by this much, so that it shows in the floor wherever it is violated.
const minRecessive = 1e-12

// View is a polytope as seen from a point u. It holds all that an image may depend on. Imaging
// uses scratch space in it, so only one goroutine may use a View at a time.
type View struct {
	Polytope *lp.Polytope
	Frame    Frame
	// Slack holds bᵢ − ⟨aᵢ,u⟩ for every row, and exactly 0 for an active one.
	Slack []float64
	// Active lists the rows that u lies on, in ascending order.
	Active []int

	normal, lowest, values []float64
	owners                 []int32
	slopes                 []float32
}

// Recessive reports whether row i bounds the objective's direction: ⟨aᵢ,e⟩ > 0.
func (v *View) Recessive(i int) bool {
	return vec.Dot(v.Polytope.Row(i), v.Frame.E()) > minRecessive
}

// plane returns how the hyperplane of row i rises along each axis of the field, and ⟨aᵢ,e⟩, which is
// positive for a recessive row and otherwise negative. The slopes last until the next call.
func (v *View) plane(i int) (slopes []float64, height float64) {
	v.normal = vec.Resize(v.normal, v.Polytope.Dim())
	v.Frame.To(v.normal, v.Polytope.Row(i))
	slopes, height = v.normal[:len(v.normal)-1], v.normal[len(v.normal)-1]
	if height <= minRecessive {
		height = min(height, -minRecessive)
	}
	vec.Scale(slopes, -1/height)
	return slopes, height
}

// candidates counts the rows that can show at a radius, and candidate returns one of them with its
// slack in radii.
func (v *View) candidates(radius float64) int {
	if radius == 0 {
		return len(v.Active)
	}
	return len(v.Slack)
}

func (v *View) candidate(c int, radius float64) (row int, radii float64) {
	if radius == 0 {
		return v.Active[c], 0
	}
	return c, v.Slack[c] / radius
}
