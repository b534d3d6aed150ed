package field

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Frame is the orthonormal basis in which images and labels are written. Its last axis is the unit
// objective e, and the others span the objective hyperplane. It is a Householder reflection, with
// the sign that avoids cancellation. The sign bit of e's last coordinate decides it, so −0 counts as
// negative and +0 as positive. Datasets and models depend on this rule.
type Frame struct {
	e, mirror []float64 // the reflection is I − mirror·mirrorᵀ
	sign      float64   // of the last axis
}

// Set makes f the frame of the objective c. A zero c gives the standard basis, with e = 0.
func (f *Frame) Set(c []float64) {
	f.e, f.mirror, f.sign = append(f.e[:0], c...), vec.Zeros(f.mirror, len(c)), 1
	if vec.Normalize(f.e) == 0 {
		return
	}
	last := len(c) - 1
	f.sign = -math.Copysign(1, f.e[last])
	copy(f.mirror, f.e)
	f.mirror[last] -= f.sign
	vec.Scale(f.mirror, 1/math.Sqrt(math.Abs(f.mirror[last])))
}

// E returns the unit objective, in the problem's coordinates. Do not change it.
func (f *Frame) E() []float64 { return f.e }

// To sets dst to the frame's coordinates of x. dst may be x.
func (f *Frame) To(dst, x []float64) {
	f.reflect(dst, x)
	dst[len(x)-1] *= f.sign
}

// From sets dst to the problem's coordinates of y, which is in the frame. dst may be y.
func (f *Frame) From(dst, y []float64) {
	copy(dst, y)
	dst[len(y)-1] *= f.sign
	f.reflect(dst, dst)
}

func (f *Frame) reflect(dst, x []float64) {
	along := vec.Dot(f.mirror, x)
	for j, m := range f.mirror {
		dst[j] = x[j] - float64(along*m)
	}
}
