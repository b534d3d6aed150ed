package vec

import (
	"math"
	"slices"
	"testing"
)

func TestAnglesAreArcTangents(t *testing.T) {
	heights := []float32{0}
	for size := float32(1e-9); size < 2e12; size *= 1.01 {
		heights = append(heights, size, -size)
	}
	lengths, got, portable := slices.Repeat([]float32{1.5}, len(heights)), make([]float32, len(heights)), make([]float32, len(heights))
	Angles(got, heights, lengths)
	anglesGo(portable, heights, lengths)
	for i, height := range heights {
		if want := math.Atan2(float64(height), 1.5); math.Abs(float64(got[i])-want) > 1e-6 || got[i] != portable[i] {
			t.Fatalf("the angle of %g is %g, or %g in portable Go, and not %g", height, got[i], portable[i], want)
		}
	}
}
