package field

import (
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// MaxBias bounds the magnitude of a bias and of a floor. Where no row shows, the bias is MaxBias
// and the floor is −MaxBias.
const MaxBias = 1e12

// The two boundaries that the line through a point along e meets, in the order of their channels.
// The floor is the greatest of its rows' values. Its negative is a least value like the bias, so
// one loop finds both, and boundarySign turns that back.
const (
	bias = iota
	floor
)

var boundarySign = [...]float64{bias: 1, floor: -1}

func boundaryOf(height float64) int {
	if height > 0 {
		return bias
	}
	return floor
}

func pixel(value float64) float32 {
	switch {
	case value < -MaxBias:
		return -MaxBias
	case value > MaxBias:
		return MaxBias
	}
	return float32(value)
}

// extend lengthens dst by count values, and also returns those.
func extend(dst []float32, count int) (all, added []float32) {
	all = slices.Grow(dst, count)[:len(dst)+count]
	return all, all[len(dst):]
}

func (f *Field) resetLowest(v *View) {
	v.lowest = vec.Resize(v.lowest, f.spec.boundaries()*f.points)
	for p := range v.lowest {
		v.lowest[p] = MaxBias
	}
}

// sample sets v.values + shift to a row's signed value at each point, given its plane.
func (f *Field) sample(v *View, slopes []float64, height, radii float64) (shift float64) {
	v.values = vec.Zeros(v.values, f.points)
	if height < 0 {
		vec.Scale(slopes, -1)
		height = -height
	}
	vec.Combine(v.values, slopes, f.axes)
	return radii / height
}

// appendBiases appends the bias of each point and, if the field has it, the floor.
func (f *Field) appendBiases(dst []float32, v *View) []float32 {
	channels := f.spec.boundaries()
	f.resetLowest(v)
	for c := range v.candidates(f.spec.Radius) {
		i, radii := v.candidate(c, f.spec.Radius)
		slopes, height := v.plane(i)
		if b := boundaryOf(height); b < channels {
			shift := f.sample(v, slopes, height, radii)
			vec.Lower(v.lowest[b*f.points:][:f.points], v.values, shift)
		}
	}
	if channels == 1 && vec.Least(v.lowest) >= -MaxBias {
		return vec.AppendRounded(dst, v.lowest) // no pixel is cut off
	}
	dst, image := extend(dst, len(v.lowest))
	for p, value := range v.lowest[:f.points] {
		image[p*channels] = pixel(value)
	}
	for p, value := range v.lowest[f.points:] {
		image[p*channels+floor] = pixel(0 - value)
	}
	return dst
}

// findOwners sets v.lowest as appendBiases does, v.owners to the candidate that gives each of those
// values, or −1, and v.slopes to every candidate's slopes. The first of equal rows wins.
func (f *Field) findOwners(v *View) {
	f.resetLowest(v)
	v.owners, v.slopes = vec.Resize(v.owners, len(v.lowest)), v.slopes[:0]
	for p := range v.owners {
		v.owners[p] = -1
	}
	for c := range v.candidates(f.spec.Radius) {
		i, radii := v.candidate(c, f.spec.Radius)
		slopes, height := v.plane(i)
		v.slopes = vec.AppendRounded(v.slopes, slopes)
		b := boundaryOf(height)
		if b >= f.spec.boundaries() {
			continue
		}
		shift := f.sample(v, slopes, height, radii)
		lowest, owners := v.lowest[b*f.points:][:len(v.values)], v.owners[b*f.points:][:len(v.values)]
		for p, value := range v.values {
			// This form compiles without a branch, which no processor could predict.
			owner := owners[p]
			if value+shift < lowest[p] {
				owner = int32(c)
			}
			owners[p] = owner
		}
		vec.Lower(lowest, v.values, shift)
	}
}

// AppendVisible appends to dst, in ascending order, the active rows that give some pixel of the
// image at v its value. The centre does not count, since every active row passes through it.
func (f *Field) AppendVisible(dst []int, v *View) ([]int, error) {
	if err := f.fits(v); err != nil {
		return dst, err
	}
	if f.points == 0 {
		return append(dst, v.Active...), nil
	}
	f.findOwners(v)
	shown := make([]bool, v.candidates(f.spec.Radius))
	for at, owner := range v.owners {
		if owner >= 0 && !shown[owner] && !f.isCentre(at%f.points) {
			shown[owner] = true
		}
	}
	for c := range shown {
		if i, radii := v.candidate(c, f.spec.Radius); shown[c] && radii == 0 {
			dst = append(dst, i)
		}
	}
	return dst, nil
}

func (f *Field) isCentre(point int) bool {
	for at := point; at < len(f.axes); at += f.points {
		if f.axes[at] != 0 {
			return false
		}
	}
	return true
}
