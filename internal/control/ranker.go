package control

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Pooled makes one ranker that is safe for concurrent use from rankers that hold scratch space.
func Pooled(newRanker func() surface.Ranker) surface.Ranker {
	return surface.RankerFunc(parallel.Pooled(func() func(scores, normals []float64) error { return newRanker().Rank }))
}

// LastAxis returns e as it is in a frame of dimension n, in dst if that has the room.
func LastAxis(dst []float64, n int) []float64 {
	dst = vec.Zeros(dst, n)
	dst[n-1] = 1
	return dst
}
