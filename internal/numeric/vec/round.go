package vec

import "slices"

// AppendRounded appends each x[i], rounded to a float32.
func AppendRounded(dst []float32, x []float64) []float32 {
	all := slices.Grow(dst, len(x))[:len(dst)+len(x)]
	round(all[len(dst):], x)
	return all
}

func roundGo(dst []float32, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = float32(v)
	}
}
